"""Telling a treebank from a text, for commands that take either."""

import os
import re
import sys
from pathlib import Path

from span_parser.documents.formats import format_from_name
from span_parser.errors import InputError
from span_parser.text import signatures
from span_parser.text.decode import preview
from span_parser.text.streams import STDIN, read_any_chunks
from span_parser.trees.read.formats.recognise import Format, recognise

_HEAD_BYTES = 1 << 16
# CoNLL files hold no trees, but the tree reader says so, and a parser would not.
_SUFFIXES = re.compile(r"\.(mrg|psd|ptb|penn|trees?|gld|export|negra|xml|conll[ux]?)(\.(gz|bz2|xz))?$", re.I)
_COMMENTS = re.compile(r"(?>(?:\s*+(?:\*x\*|[#%;]|//).*+)*)\s*+")
_FIRST_TREE = re.compile(r"\(\s*+(?:[^\s()]*+\s*+(?:\(|\Z)|[^\sa-z()]++\s[^()]++(?:\(|\)\s*+(?:\(|\Z)))")
_LATER_TREE = re.compile(r"^[ \t]*+(?>(?:\(\s*+[^\s()]*+\s*+){2,})[^\s()]++\s*+\)\s*+[()]", re.MULTILINE)
_COMPRESSED = (b"\x1f\x8b", b"\xfd7zXZ", b"BZh")


def holds_trees(path: Path) -> bool | None:
    """Whether a file or standard input is a treebank, by its name and first bytes; `None` if it is blank."""
    if _SUFFIXES.search(path.name):
        return True
    is_document = format_from_name(path) is not None
    try:
        head = _head(path)
    except (InputError, OSError, ValueError):
        return False  # the reader of documents names it, and goes on
    if head is None:
        return not is_document
    if signatures.identify(head):
        return False
    if not (start := preview(head)).strip():
        return None
    if starts_with_tree(start):
        return True
    if is_document:
        return False
    rest = _COMMENTS.sub("", start, count=1)
    return (
        not rest
        or bool(_LATER_TREE.search(rest))
        or recognise(iter([start.splitlines()]))[0] is not Format.BRACKETS
    )


def starts_with_tree(text: str) -> bool:
    return bool(_FIRST_TREE.match(_COMMENTS.sub("", text, count=1)))


def _head(path: Path) -> bytes | None:
    """`None` where looking would use the bytes up, as in a named pipe."""
    if str(path) != STDIN:
        return next(read_any_chunks(path), b"") if os.path.isfile(path) or os.path.isdir(path) else None
    stream = getattr(sys.stdin, "buffer", None)
    if stream is not None and stream.seekable():
        place, head = stream.tell(), stream.read(_HEAD_BYTES)
        stream.seek(place)
    elif stream is not None and hasattr(stream, "peek"):
        head = stream.peek(_HEAD_BYTES)
    else:
        return None
    return None if head.startswith(_COMPRESSED) else head
