"""Paragraphs with a label after each word: from gold sentences, or by safe rules from edited text."""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

from span_parser.text.languages.english.abbreviations import (
    SENTENCE_OPENERS,
    abbreviation_kind,
    is_abbreviation,
    is_no_initial,
)
from span_parser.text.languages.english.words import GLUED, parts, words_and_ends
from span_parser.training.splitter.gold import Document

GOES_ON, ENDS, UNKNOWN = 0, 1, -1

_PARAGRAPH = re.compile(r"(?>(?:[^\n]++|\n(?!\n))+)")
_STOP = re.compile(r"""[.?!]+["')\]]*☺?$""")
_USUALLY_A_NAME, _SELDOM_A_NAME = 0.25, 0.03


class Example(NamedTuple):
    words: list[str]
    labels: list[int]
    run_on: bool = False
    """Whether its ends were hidden on purpose. They stand for the ends of lines."""


def gold_examples(document: Document, *, exact: bool) -> Iterator[Example]:
    """Unless the sentences are `exact`, doubtful places in them are unknown: a tree may hold several."""
    sentence_ends = {sentence[-1].end for sentence in document.sentences}
    doubtful = set() if exact else set(_possible_ends(document))
    for paragraph in _PARAGRAPH.finditer(document.text):
        words, ends = words_and_ends(paragraph.group())
        labels = []
        for end in ends:
            end += paragraph.start()
            labels.append(ENDS if end in sentence_ends else UNKNOWN if end in doubtful else GOES_ON)
        if words:
            yield Example(words, labels)


def _possible_ends(document: Document) -> Iterator[int]:
    """After any stop; and before any capital or number in a fragment, such as the close of a letter."""
    for sentence in document.sentences:
        is_a_fragment = not any(token.tag.startswith("VB") or token.tag == "." for token in sentence)
        for token, following in pairwise(sentence):
            if token.tag == ".":
                yield from (token.end, token.end + 1)
            elif is_a_fragment and not document.text[following.start].islower():
                yield token.end


def edited_example(paragraph: str, capital_rate: Callable[[str], float]) -> Example:
    """`capital_rate` is how often a word has a capital in the middle of a sentence."""
    words, _ = words_and_ends(paragraph)
    labels = [
        GOES_ON if word[-1].isalpha() or word[-1] == "," else _assumed_label(words, place, capital_rate)
        for place, word in enumerate(words[:-1])
    ]
    return Example(words, [*labels, ENDS])


def _assumed_label(words: list[str], place: int, capital_rate: Callable[[str], float]) -> int:
    _, core, closing = parts(words[place])
    following = parts(words[place + 1]).core
    stop = _STOP.search(closing)
    if not stop or following[:1].islower():
        return GOES_ON
    if not (core and following) or ".." in closing or words[place].endswith(GLUED):
        return UNKNOWN
    kind = abbreviation_kind(core) if closing == "." else None
    if kind == "leading":
        return GOES_ON
    if following[0].isdigit():
        return GOES_ON if closing == "." and is_abbreviation(core, following) else UNKNOWN if kind else ENDS
    starts_a_sentence = following in SENTENCE_OPENERS and parts(words[place + 1]).closing != "."
    if "." not in stop.group() and closing[-1] not in "?!":
        return UNKNOWN
    if closing != "." or starts_a_sentence:
        return ENDS if place or core.isalpha() else UNKNOWN
    previous = parts(words[place - 1]).core if place else ""
    if kind == "letter" and is_no_initial(previous, core):
        return ENDS
    if kind == "letter" and core.isupper() and (previous.istitle() or len(following) == 1):
        return GOES_ON
    if kind in ("dotted", "listed", "letter"):
        rate = capital_rate(following)
        if rate < _SELDOM_A_NAME and following.istitle():
            return ENDS
        leads_to_names = kind != "listed" and core.isupper()
        return GOES_ON if rate > _USUALLY_A_NAME and (leads_to_names or core == "St") else UNKNOWN
    return ENDS if place and not (kind == "consonants" and core.istitle()) else UNKNOWN
