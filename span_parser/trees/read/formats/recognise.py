"""Tells a treebank's format from its first lines, and says what a file with no trees seems to be."""

import codecs
import re
import warnings
from collections.abc import Iterator
from enum import Enum, auto

from span_parser.errors import SpanParserWarning

_MOST_LINES = 5_000
_XML_TREES = re.compile(r"""<(?:\w+:)?(?:alpino_ds|graph|terminals|annotation)\b|<!ENTITY|\swd\s*=\s*["']""")
_EXPORT = re.compile(r"#(?:BOS|BOT|FORMAT)\s+\w")
_BRACKETS = re.compile(r"\((?:$|[^()]*\()")
_DECLARED = re.compile(rb"""\s*<\?xml\s[^<>]*?encoding\s*=\s*["']([\w.:-]+)["']""")

_PARSE_IT = "To get trees for it, use `span-parser parse`"
_KINDS = [
    (r"\A\s*\Z", "empty"),
    (r"[\0\udfff]|\A%PDF", "a binary file, and not text"),
    (r"(?i)\A\s*(?:<!--.*?-->\s*)*<(?:!doctype html|html|head|body|p|div)\b", f"HTML. {_PARSE_IT}"),
    (r"\A\s*<[?!\w]", "XML or SGML, but not that of AnCora, Alpino or TIGER"),
    (r"(?m)^\d+\t(?:[^\t\n]*\t){5}", "CoNLL-U or CoNLL-X, which holds dependencies and not constituents"),
    (r"(?m)^\S+[ \t]+\S+[ \t]+[BI]-\w+$", "IOB columns, which hold chunks and not trees"),
    (r'\A\s*(?:\[\s*)?\{\s*["}]', 'JSON. If it has a "tree" field, put those in a file of their own'),
    (r"\A\s*(?:\\Tree\s*)?\[", "in square brackets. Replace them with round ones"),
    (r"(?m)^\s*\S+\s*(?:->|-->|→)", "a grammar. To parse with it, use `span-parser grammar parse`"),
    (r"\A(?>(?:\s*+(?:[#;%*]|//).*+)+)\s*\Z", "nothing but comments"),
    (r"\A(?![\s\S]*\([^()]*\()", f"plain text. {_PARSE_IT}"),
]


class Format(Enum):
    BRACKETS = auto()
    XML = auto()
    EXPORT = auto()


def recognise(blocks: Iterator[list[str]]) -> tuple[Format, list[list[str]]]:
    """The format, and the blocks that were taken to tell it: no more than needed, as a pipe may be slow."""
    taken = []
    lines = 0
    in_markup = False
    for block in blocks:
        taken.append(block)
        for line in filter(None, map(str.strip, block)):
            in_markup = in_markup or line.startswith("<")
            if in_markup and _BRACKETS.match(line):  # as in the Chinese Treebank
                return Format.BRACKETS, taken
            if in_markup and _XML_TREES.search(line):
                return Format.XML, taken
            if _EXPORT.match(line):
                return Format.EXPORT, taken
            lines += 1
            if lines > _MOST_LINES or not (in_markup or line.startswith(("%", "#"))):
                return Format.BRACKETS, taken
    return Format.BRACKETS, taken


def declared_encoding(head: bytes, name: str) -> str | None:
    """The code page that an XML declaration names. Unicode is left to detection: editors change it freely."""
    if not (found := _DECLARED.match(head)):
        return None
    declared = found[1].decode()
    try:
        b"<".decode(declared, "ignore")
        if codecs.lookup(declared).name.startswith(("utf", "ascii")):
            return None
    except (LookupError, ValueError):
        return None
    try:
        if codecs.getincrementaldecoder("utf-8")().decode(head).isascii():
            return declared
    except UnicodeDecodeError:
        return declared
    message = f"{name}: this XML declares {declared}, but is UTF-8 and is read so. If not, pass --encoding."
    warnings.warn(message, SpanParserWarning, stacklevel=1)
    return "utf-8"


def seeming_kind(head: str) -> str | None:
    """What follows "it seems to be", for a file that starts with this text and is no treebank."""
    if re.search(r"\A\s*\(|(?m:^[ \t]*\([^()]*\()", head):
        return None
    return next((kind for pattern, kind in _KINDS if re.search(pattern, head)), None)
