"""From the text of a record to trees, in one pass that also normalises them.

The text is split at each `(`. A piece is then either a label, or a leaf with the `)`s that follow it.
Treebanks repeat their pieces endlessly, so each is analysed once and then looked up.
"""

import re
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

from span_parser.errors import MAX_DEPTH
from span_parser.text.output import printable
from span_parser.trees.escape import unescape_token
from span_parser.trees.normalise import (
    BRACKETS_UNDER_CODE,
    MASC_BRACKET_NAMES,
    METADATA_LABELS,
    ROOT_LABELS,
    category,
    is_trace,
    without_indices,
)
from span_parser.trees.tree import Span, Tree

MAX_TOKEN_LENGTH = 100_000

_CACHE_SIZE = 200_000
_ID = re.compile(r"\(\s*ID\s+[^()\s]+\s*\)")
_SPACES = re.compile(r"[ \t\n\v\f\r]+")
_WORD, _CODE_BRACKET, _TRACE, _METADATA, _IDENTIFIER = range(5)
# Stand-ins for labels: a bracket that makes no span, and one that is removed with all that it holds.
_UNSEEN: tuple[str, ...] = ("(unseen)",)
_DISCARDED: tuple[str, ...] = ("(discarded)",)

# How many brackets a piece closes; then a leaf's kind, tag and token. A label is 0, 0, itself and its chain.
_Piece = tuple[int, int, str, Any]


class Malformed(Exception):
    """What is wrong with a record, and how many lines into it."""

    def __init__(self, cause: str, line: int = 0, is_limit: bool = False) -> None:
        super().__init__(cause)
        self.line = line
        self.is_limit = is_limit


class Parsed(NamedTuple):
    """A tree, which may have no words, and what normalising took out of it."""

    tree: Tree
    line: int
    traces: int
    metadata: int


class BracketParser:
    """Parses records with one choice of normalisation."""

    def __init__(self, normalise: bool = True, function_tags: bool = False) -> None:
        self._normalise = normalise
        self._clean_label: Callable[[str], str] = str
        if normalise:
            self._clean_label = without_indices if function_tags else category
        self._penn_pieces: dict[str, _Piece] = {}
        self._corpus_search_pieces: dict[str, _Piece] = {}

    def parse(self, text: str) -> list[Parsed]:
        """The trees of a record. Raises `Malformed` unless all of it is sound."""
        before, *pieces = text.split("(")
        if before.strip():
            raise Malformed(f'"{_excerpt(before)}" is outside any tree')
        if missing := len(pieces) - text.count(")"):
            if missing > 0:
                raise Malformed(f'this tree is never closed ({missing} ")" missing)')
            raise Malformed(f'this tree has {-missing} ")" too many')

        corpus_search = "ID" in text and _ID.search(text) is not None
        known = self._corpus_search_pieces if corpus_search else self._penn_pieces
        if len(known) > _CACHE_SIZE:
            known.clear()
        parsed = []
        position = line = 0
        while position < len(pieces):
            start = position
            tree, position, traces, metadata = self._parse_tree(pieces, start, known, corpus_search)
            parsed.append(Parsed(tree, line, traces, metadata))
            if position < len(pieces):
                line += "".join(pieces[start:position]).count("\n")
        return parsed

    def _parse_tree(
        self, pieces: list[str], first: int, known: dict[str, _Piece], corpus_search: bool
    ) -> tuple[Tree, int, int, int]:
        """The tree that starts at piece `first`, the piece after it, and its counts of traces and metadata.

        This loop is nearly all of the time that reading takes, so it calls nothing for a known piece.
        """
        tokens: list[str] = []
        tags: list[str] = []
        spans: list[Any] = []  # a slot for each opened bracket, filled when it closes
        chains: dict[int, list[str]] = {}  # the labels above a span's own, innermost first
        stack: list[tuple[int, int, tuple[str, ...]]] = []
        length = traces = metadata = code_brackets = discarding = 0
        last_start = last_end = last_slot = -1
        new_tuple = tuple.__new__  # quicker than Span's own constructor
        may_be_too_deep = len(pieces) - first > MAX_DEPTH

        for position in range(first, len(pieces)):
            piece = pieces[position].rstrip()
            if (analysis := known.get(piece)) is None:
                try:
                    analysis = known[piece] = self._analyse(piece, corpus_search)
                except Malformed as error:
                    error.line = _line_of(pieces, position)
                    raise
            closes, kind, label, value = analysis

            if not closes:
                if not stack:
                    value = _UNSEEN if label in ROOT_LABELS else value
                elif may_be_too_deep and len(stack) > MAX_DEPTH:
                    raise Malformed(
                        f"this tree is nested past the limit of {MAX_DEPTH:,} levels", is_limit=True
                    )
                if value is _DISCARDED:
                    discarding += 1
                stack.append((len(spans), length, value))
                spans.append(None)
                continue

            if kind == _TRACE:
                traces += 1
            elif discarding or (kind and (kind == _METADATA or (kind == _IDENTIFIER and len(stack) <= 1))):
                metadata += 1
            else:
                tags.append(label)
                tokens.append(value)
                length += 1
                if kind == _CODE_BRACKET:
                    code_brackets += 1

            if closes > 1:
                if closes > len(stack) + 1:
                    raise Malformed('a ")" here closes nothing', _line_of(pieces, position))
                while closes > 1:
                    closes -= 1
                    slot, start, labels = stack.pop()
                    if start == length or labels is _UNSEEN:
                        discarding -= labels is _DISCARDED
                    elif start == last_start and length == last_end:
                        chains.setdefault(last_slot, []).extend(labels)
                    else:
                        spans[slot] = new_tuple(Span, (start, length, labels))
                        last_start, last_end, last_slot = start, length, slot
            if not stack:
                break

        for slot, above in chains.items():
            start, end, labels = spans[slot]
            spans[slot] = Span(start, end, (*reversed(above), *labels))
        if code_brackets and code_brackets == length:
            return Tree((), (), ()), position + 1, traces, metadata + length
        return Tree(tuple(tokens), tuple(tags), tuple(filter(None, spans))), position + 1, traces, metadata

    def _analyse(self, piece: str, corpus_search: bool) -> _Piece:
        content, closed, after = piece.partition(")")
        fields = content.split()
        if len(content) > MAX_TOKEN_LENGTH and max(map(len, fields), default=0) > MAX_TOKEN_LENGTH:
            raise Malformed(f"a token is over the limit of {MAX_TOKEN_LENGTH:,} characters", is_limit=True)
        if not closed:
            if len(fields) > 1:
                raise Malformed(f'"{_excerpt(fields[1])}" in "({_excerpt(content)} (" has no tag')
            if not fields:  # a bracket with no label says nothing, wherever it is
                return 0, 0, "", _UNSEEN
            label = fields[0]
            if self._normalise and (label in METADATA_LABELS or label == "-NONE-"):
                return 0, 0, label, _DISCARDED
            return 0, 0, label, (sys.intern(self._clean_label(label)),)

        if after and (stray := after.replace(")", " ").strip()):
            raise Malformed(f'"{_excerpt(stray)}" after "({_excerpt(content)})" has no tag')
        tag, token = fields if len(fields) == 2 else _tag_and_token(content)
        closes = 1 + after.count(")")
        token = unescape_token(token)
        if not self._normalise:
            return closes, _WORD, tag, token
        if tag in METADATA_LABELS:
            token = MASC_BRACKET_NAMES.get(token, token)
            if token in BRACKETS_UNDER_CODE:
                return closes, _CODE_BRACKET, BRACKETS_UNDER_CODE[token], token
            return closes, _METADATA, tag, token
        if tag == "ID":
            return closes, _IDENTIFIER, tag, token
        kind = _TRACE if is_trace(tag, token, corpus_search) else _WORD
        return closes, kind, sys.intern(without_indices(tag)), token


def _tag_and_token(content: str) -> list[str]:
    """Split a leaf whose token has a Unicode space inside it, or say what is wrong with the leaf."""
    fields = [field for field in _SPACES.split(content) if field]
    if len(fields) > 2:
        fields = [field for field in fields if field.strip()]
    if len(fields) == 2 and len(fields[0].split()) == 1:
        return [fields[0].strip(), fields[1].strip() or fields[1]]
    if len(fields) < 2:
        raise Malformed(f'"({_excerpt(content)})" has no word' if fields else 'the bracket "()" is empty')
    raise Malformed(f'"({_excerpt(content)})" has several words where one tag and one word belong')


def _line_of(pieces: list[str], position: int) -> int:
    return "".join(pieces[:position]).count("\n")


def _excerpt(text: str) -> str:
    return printable(" ".join(text[:1000].split()), 50)
