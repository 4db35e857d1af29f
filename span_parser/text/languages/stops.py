"""Sentence ends by punctuation and rule, for languages that have no trained model."""

import re
from collections.abc import Callable, Collection, Container
from typing import NamedTuple

from span_parser.text.languages.language import CERTAIN

LIST_NUMBER = re.compile(r"\d{1,2}(?:\.\d{1,2}){0,3}|[a-hA-H]|[ivx]{1,4}|[IVX]{2,4}")
CITATION = (
    r"\[(?:\d[\d,;– -]{0,30}|[a-z]|note[ -]\d\d?|citation[ -]needed)\]|[⁰¹²³⁴-⁹†‡][⁰¹²³⁴-⁹†‡,⁻–]{0,20}+"
)
"""A note's mark, which stays with the sentence before it."""
IDEOGRAPHIC_STOP = re.compile(r"[。！？]++[」』”’）]*+")

_STOP = re.compile(
    rf"""
    (?P<stop>[.?!…।؟](?<![.?!…].)[.?!…]*+|(?:—|--)(?=["”]))
    (?P<closers>(?>(?:["'”“’‘»«›‹)\]}}*_]|{CITATION}){{0,12}}))
    [\u200b-\u200f\ufeff]{{0,4}}(?!\S)
    """,
    re.VERBOSE,
)
_TRAILING_MARK = re.compile(
    r"""
    (?: \s(?:''|[”»)\]]|(?P<straight>"))
      | [ ]\[\d[\d,– -]{0,30}\](?=\s+[A-Z]|\s*\Z)
      | \s(?:[:;=]-?[()DP]|\^_\^|[\u2600-\u27bf\ufe0f\u200d\U0001f1e6-\U0001faff]{1,20})
    )(?!\S)
    """,
    re.VERBOSE,
)
_LAST_WORD = re.compile(r"(?:[^\W_]|(?<=\w)[.'’](?=\w))+")
_NEXT_WORD = re.compile(r"""\s*+(?P<openers>["'“„‘«»`(\[*_¿¡]{0,4})(?P<word>\w{1,40}|\S)""")
_FIRST_LETTER = re.compile(r"\W{0,12}+(\w)")
LONGEST_GUESSED = 4
"""How long a word may be, and be taken for an abbreviation because lower case follows its stop."""
_LONGEST_WORD = 40
_LONGEST_QUOTATION = 2_000
_MOST_TRAILING_MARKS = 6


class StopRules(NamedTuple):
    """A language's abbreviations. Its `end_odds` is what a `Language` needs."""

    leads_on: Callable[[str], bool]
    """Whether a word and a full stop make an abbreviation that ends no sentence, as a title does."""
    is_abbreviation: Callable[[str, str], bool]
    """Whether the stop between a word and the next is part of the first."""
    openers: Container[str] = frozenset()
    """Capitalised words that start a sentence even after an abbreviation."""
    needs_capital: bool = False
    """Whether lower case after a stop may carry on a sentence that began with a capital."""

    def end_odds(self, text: str, wanted: Collection[int] = ()) -> dict[int, float]:
        odds = {match.end(): CERTAIN for match in IDEOGRAPHIC_STOP.finditer(text)}
        start = 0
        for match in _STOP.finditer(text):
            end = past_trailing_marks(text, match.end())
            before = text[max(start, match.start() - _LONGEST_WORD) : match.start()]
            goes_on = self.needs_capital and _goes_on_in_lower_case(text, start, match, end)
            if not goes_on and self._ends_a_sentence(before, match, _NEXT_WORD.match(text, end)):
                odds[end], start = CERTAIN, end
            else:
                odds[end] = -CERTAIN
        return odds

    def _ends_a_sentence(self, before: str, match: re.Match[str], following: re.Match[str] | None) -> bool:
        stop = match["stop"]
        backwards = _LAST_WORD.match(before[::-1])
        word = backwards.group()[::-1] if backwards else ""
        if stop == "." and not match["closers"]:
            starts_a_line = before.rpartition("\n")[2].lstrip() == word and len(word) < _LONGEST_WORD
            if self.leads_on(word) or (starts_a_line and LIST_NUMBER.fullmatch(word)):
                return False
        if following is None:
            return True
        next_word = following["word"]
        if next_word in ".,;:?!…" and not following["openers"]:
            return False
        if stop in ("…", "—", "--") or stop.startswith("..") or before.endswith(". "):
            return next_word[0].isupper() and next_word != "I"
        if stop == "." and self.is_abbreviation(word, next_word):
            is_initial = len(next_word) == 1 and match.string.startswith(".", following.end())
            return next_word in self.openers and not is_initial
        if match["closers"]:
            return bool(following["openers"]) or not (next_word[0].islower() or next_word in "-–—")
        return stop == "." or not (next_word[0].islower() and word.istitle())


def _goes_on_in_lower_case(text: str, start: int, stop: re.Match[str], end: int) -> bool:
    """As in `« Viens ! » dit-il`, or after an unlisted abbreviation. Chat with no capitals does not."""
    before = text[max(start, stop.start() - LONGEST_GUESSED - 1) : stop.start()]
    if stop.group() == "." and end == stop.end() and len(before) > LONGEST_GUESSED and before.isalpha():
        return False
    first, following = _FIRST_LETTER.match(text, start), _FIRST_LETTER.match(text, end)
    return bool(first and following and not first[1].islower() and following[1].islower())


def past_trailing_marks(text: str, end: int) -> int:
    """The place after any closing quotes, brackets or emoticons that a space parts from a stop at `end`."""
    for _ in range(_MOST_TRAILING_MARKS):
        mark = _TRAILING_MARK.match(text, end)
        if not mark or (mark["straight"] and text.count('"', max(0, end - _LONGEST_QUOTATION), end) % 2 == 0):
            break
        end = mark.end()
    return end
