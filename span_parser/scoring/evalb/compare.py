"""One line of the gold file against one of the test file."""

import re
from dataclasses import dataclass, field
from enum import IntEnum

from span_parser.scoring.evalb.lines import UNCLOSED, Line, repair_quotes
from span_parser.scoring.evalb.parameters import Parameters
from span_parser.scoring.matching import Bracket, count_crossing, match_brackets
from span_parser.text.output import printable

_SUFFIX = re.compile("[-=].*", re.DOTALL)


class Status(IntEnum):
    VALID = 0
    ERROR = 1
    SKIPPED = 2


class Outcome(IntEnum):
    """What became of a word or bracket, as the debugging table shows it."""

    WRONG = 0
    RIGHT = 1
    DELETED = 5
    UNSCORED = 9


@dataclass
class Counts:
    """Numbers of words and of brackets."""

    words: int = 0
    correct_tags: int = 0
    matched: int = 0
    gold: int = 0
    test: int = 0
    crossing: int = 0


@dataclass
class Comparison(Counts):
    """One sentence's counts, and the outcome of each tag and bracket. Empty if it was not scored."""

    tag_outcomes: list[Outcome] = field(default_factory=list)
    gold_outcomes: list[Outcome] = field(default_factory=list)
    test_outcomes: list[Outcome] = field(default_factory=list)


def align(gold: Line, test: Line, parameters: Parameters) -> str | None:
    """Repair quotes if need be. If the words still differ, return EVALB's complaint."""
    if len(gold.words) != len(test.words):
        repair_quotes(gold, test, parameters.deleted)
    if len(gold.words) != len(test.words):
        return f"Length unmatch ({len(gold.words)}|{len(test.words)})"
    for gold_word, test_word in zip(gold.words, test.words, strict=True):
        if not parameters.words.holds(gold_word, test_word):
            return f"Words unmatch ({printable(gold_word)}|{printable(test_word)})"
    return None


def compare(gold: Line, test: Line, parameters: Parameters) -> Comparison:
    """Score two lines that have the same words."""
    gold_brackets, test_brackets = _counted_brackets(gold, parameters), _counted_brackets(test, parameters)
    gold_matched, test_matched = match_brackets(
        list(gold_brackets.values()), list(test_brackets.values()), parameters.labels.of
    )
    right_tags = list(map(parameters.labels.holds, gold.tags, test.tags))
    return Comparison(
        words=len(gold.words),
        correct_tags=sum(right_tags),
        matched=sum(gold_matched),
        gold=len(gold_brackets),
        test=len(test_brackets),
        crossing=count_crossing(_closed(gold_brackets), _closed(test_brackets), len(gold.words)),
        tag_outcomes=[Outcome.RIGHT if right else Outcome.WRONG for right in right_tags],
        gold_outcomes=_outcomes(gold, gold_brackets, gold_matched),
        test_outcomes=_outcomes(test, test_brackets, test_matched),
    )


def _counted_brackets(line: Line, parameters: Parameters) -> dict[int, Bracket]:
    """Cut the line's labels short, and return the brackets that count, by their index."""
    counted = {}
    for index, bracket in enumerate(line.brackets):
        if bracket.start != bracket.end:
            bracket.label = _SUFFIX.sub("", bracket.label)
            if parameters.deleted.isdisjoint(parameters.labels.of(bracket.label)):
                counted[index] = (bracket.start, bracket.end, bracket.label if parameters.labelled else "")
    return counted


def _closed(brackets: dict[int, Bracket]) -> list[Bracket]:
    return [bracket for bracket in brackets.values() if bracket[1] != UNCLOSED]


def _outcomes(line: Line, counted: dict[int, Bracket], matched: list[bool]) -> list[Outcome]:
    outcomes = [Outcome.DELETED] * len(line.brackets)
    for index, hit in zip(counted, matched, strict=True):
        outcomes[index] = Outcome.RIGHT if hit else Outcome.WRONG
    return outcomes
