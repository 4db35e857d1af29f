"""One line of brackets as EVALB sees it: more forgiving than our tree reader, and with nothing normalised."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from span_parser.scoring.evalb.parameters import SPACE, Parameters

UNCLOSED = -1

_NAME = f"[^(){SPACE}]*+"
_ITEM = re.compile(
    rf"\((?P<label>{_NAME})(?:[{SPACE}]++(?P<word>{_NAME})\)|(?P<crowded>(?=[{SPACE}]++{_NAME}(?!\())))?"
    rf"|(?P<close>\))|[^{SPACE}]"
)
_QUOTES = ("'", '"', "/")


class Unreadable(Exception):
    """Text outside any leaf, which EVALB cannot get past."""


@dataclass(slots=True)
class OpenedBracket:
    start: int
    end: int
    label: str


@dataclass(slots=True)
class Quote:
    """A word that may be a quotation mark or not, with what is needed to put it back if it was deleted."""

    position: int
    tag: str
    word: str
    brackets_before: int
    enclosing: list[OpenedBracket]


@dataclass
class Line:
    """The words that survive deletion, and every bracket in opening order."""

    length: int = 0
    words: list[str] = field(default_factory=list)
    tags: list[str] = field(default_factory=list)
    brackets: list[OpenedBracket] = field(default_factory=list)
    quotes: list[Quote] = field(default_factory=list)


def read_line(text: str, parameters: Parameters, error: Callable[[str], None]) -> Line:
    """Read a line, passing each fault in its bracketing to `error` in EVALB's words."""
    line = Line()
    stack: list[OpenedBracket] = []
    surplus = 0
    for item in _ITEM.finditer(text):
        label, word, crowded, close = item.groups()
        position = len(line.words)
        if word is not None:
            line.length += label not in parameters.deleted_for_length
            if word in _QUOTES and label in parameters.quote_tags:
                line.quotes.append(Quote(position, label, word, len(line.brackets), stack.copy()))
            if label not in parameters.deleted:
                line.words.append(word)
                line.tags.append(label)
        elif label is not None:
            if crowded is not None:
                error("More than two elements in a bracket")
            stack.append(OpenedBracket(position, UNCLOSED, label))
            line.brackets.append(stack[-1])
        elif close is None:
            raise Unreadable
        elif stack:
            stack.pop().end = position
        else:
            # EVALB notices only the second surplus ")". The first it reports below, as one "(" too many.
            if surplus:
                error("Bracketing unbalance (too many close bracket)")
            surplus += 1
    if len(stack) != surplus:
        error("Bracketing is unbalanced (too many open bracket)")
    return line


def repair_quotes(gold: Line, test: Line, deleted: set[str]) -> None:
    """Where both lines have a possible quote at one position and just one deleted it, put it back."""
    for test_index, test_quote in enumerate(test.quotes):
        position = test_quote.position
        for gold_index, gold_quote in enumerate(gold.quotes):
            if gold_quote.position == position and (gold_quote.tag in deleted) != (test_quote.tag in deleted):
                if gold_quote.tag in deleted:
                    _put_back(gold, gold_index)
                else:
                    _put_back(test, test_index)


def _put_back(line: Line, index: int) -> None:
    quote = line.quotes[index]
    line.words.insert(quote.position, quote.word)
    line.tags.insert(quote.position, quote.tag)
    later = line.brackets[quote.brackets_before :]
    for bracket in later:
        bracket.start += 1
    for bracket in later + quote.enclosing:
        bracket.end += bracket.end != UNCLOSED
    for moved in line.quotes[index:]:
        moved.position += 1
