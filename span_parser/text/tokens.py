"""A sentence's tokens, as a treebank would write them, with their places in the original text."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from span_parser.errors import UsageError
from span_parser.text.abbreviations import is_abbreviation
from span_parser.text.pieces import FUSED_WORDS, piece_ends

CONVENTIONS = ("revised", "penn", "whitespace")
LIST_NUMBER = re.compile(r"\d{1,2}(?:\.\d{1,2}){0,3}|[a-hA-H]|[ivx]{1,4}|[IVX]{2,4}")

_RUN = re.compile(r"\S+")
_APOSTROPHES = ("'", "’")
_CLOSERS = frozenset("\"'”’»)]}") | {"''"}
_CLIPPED = re.compile(r"[A-Za-z]{2,}in|o|an|ol")


class Sentence(NamedTuple):
    """Tokens in their original characters, where each starts and ends, and the text that they cover."""

    tokens: tuple[str, ...]
    offsets: tuple[tuple[int, int], ...]
    text: str


def tokenise(text: str, convention: str = "revised", *, start: int = 0) -> Sentence:
    """The tokens of one sentence. Offsets count from `start`, the place of `text` in a longer one."""
    check_convention(convention)
    if convention == "whitespace":
        offsets = [run.span() for run in _RUN.finditer(text)]
    else:
        offsets = _rejoined(text, _pieces(text, split_hyphens=convention == "revised"))
    if not offsets:
        return Sentence((), (), "")
    return Sentence(
        tuple([text[left:right] for left, right in offsets]),
        tuple([(start + left, start + right) for left, right in offsets] if start else offsets),
        text[offsets[0][0] : offsets[-1][1]],
    )


def check_convention(convention: str) -> None:
    if convention not in CONVENTIONS:
        raise UsageError(f"{convention!r} is no tokenising convention. Use one of: {', '.join(CONVENTIONS)}.")


def guess_convention(sentences: Iterable[tuple[Sequence[str], Sequence[str]]]) -> str:
    """The convention that a treebank follows, from each sentence's tokens and tags.

    Words that keep their commas, or that are mostly not in the Latin script, mean `whitespace`: our
    rules would not match them. Otherwise the hyphens decide.
    """
    words = other_script = split_hyphens = whole_hyphens = split_commas = attached_commas = 0
    for tokens, tags in sentences:
        split_hyphens += tags.count("HYPH")
        split_commas += tokens.count(",")
        for token in tokens:
            if token[:1].isalpha():
                words += 1
                other_script += "\u0370" <= token[0] < "\u1e00" or token[0] > "\u1eff"
                attached_commas += token[-1] == ","
                whole_hyphens += "-" in token and len(piece_ends(token, True)) > 2
    if 2 * other_script > words or attached_commas > split_commas:
        return "whitespace"
    return "penn" if whole_hyphens > 4 * split_hyphens else "revised"


def _pieces(text: str, split_hyphens: bool) -> list[tuple[int, int]]:
    pieces = []
    for match in _RUN.finditer(text):
        run = match.group()
        if run.isalpha() and run.lower() not in FUSED_WORDS:
            pieces.append(match.span())
            continue
        left = origin = match.start()
        for end in piece_ends(run, split_hyphens):
            pieces.append((left, origin + end))
            left = origin + end
    return pieces


def _rejoined(text: str, pieces: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """The pieces, with the stops of abbreviations and the apostrophes of clipped words put back."""
    last = len(pieces) - 1
    while last > 0 and text[slice(*pieces[last])] in _CLOSERS:
        last -= 1
    joined: list[tuple[int, int]] = []
    in_single_quotes = False
    for index, (left, right) in enumerate(pieces):
        if right - left == 1 and (mark := text[left]) in ".'’‘`":
            word = text[joined[-1][0] : left] if joined and joined[-1][1] == left else ""
            if mark != ".":
                belongs = mark in _APOSTROPHES and not in_single_quotes and bool(_CLIPPED.fullmatch(word))
                in_single_quotes = not word[-1:].isalnum() and text[right : right + 1].isalnum()
            elif index >= last:
                # The last stop is the sentence's own, as in the treebanks, but `U.S.` is not cut in two.
                belongs = "." in word and is_abbreviation(word, "")
            else:
                numbers_an_item = index == 1 and bool(LIST_NUMBER.fullmatch(word))
                belongs = numbers_an_item or is_abbreviation(word, text[slice(*pieces[index + 1])])
            if belongs:
                left = joined.pop()[0]
        joined.append((left, right))
    return joined
