"""EVALB's settings, and its parameter files."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from span_parser.errors import InputError
from span_parser.text.output import printable

BUILT_IN = {
    "collins": [
        "MAX_ERROR 10",
        "CUTOFF_LEN 40",
        "LABELED 1",
        *(f"DELETE_LABEL {label}" for label in ("TOP", "-NONE-", ",", ":", "``", "''", ".")),
        "DELETE_LABEL_FOR_LENGTH -NONE-",
        "EQ_LABEL ADVP PRT",
    ],
    "spmrl": [
        "MAX_ERROR 10000",
        "CUTOFF_LEN 70",
        "LABELED 1",
        *(f"DELETE_LABEL {label}" for label in ("TOP", "ROOT", "S1", "VROOT", "-NONE-")),
        "DELETE_LABEL_FOR_LENGTH -NONE-",
    ],
}

SPACE = " \t\n\v\f\r"
"""What C counts as white space. To EVALB any other space is part of a word."""

_SPACES = re.compile(f"[{SPACE}]+")
_LEADING_NUMBER = re.compile(r"[-+]?[0-9]{1,18}")
_NUMBERS = {"DEBUG": "debug", "MAX_ERROR": "max_errors", "CUTOFF_LEN": "cutoff", "LABELED": "labelled"}
_LISTS = {
    "DELETE_LABEL": "deleted",
    "DELETE_LABEL_FOR_LENGTH": "deleted_for_length",
    "QUOTE_LABEL": "quote_tags",
}
_PAIRS = {"EQ_LABEL": "labels", "EQ_WORD": "words"}


class Equivalence:
    """Pairs of strings that count as equal. The relation is symmetric but not transitive."""

    def __init__(self) -> None:
        self._equals: dict[str, set[str]] = {}

    def add(self, first: str, second: str) -> None:
        self._equals.setdefault(first, {first}).add(second)
        self._equals.setdefault(second, {second}).add(first)

    def of(self, string: str) -> set[str]:
        """The strings that equal this one, itself among them."""
        return self._equals.get(string) or {string}

    def holds(self, first: str, second: str) -> bool:
        return first == second or second in self._equals.get(first, ())


@dataclass
class Parameters:
    """The settings of a run. The defaults are EVALB's: labelled scoring, with nothing deleted."""

    debug: int = 0
    max_errors: int = 10
    cutoff: int = 40
    labelled: int = 1
    deleted: set[str] = field(default_factory=set)
    deleted_for_length: set[str] = field(default_factory=set)
    quote_tags: set[str] = field(default_factory=set)
    labels: Equivalence = field(default_factory=Equivalence)
    words: Equivalence = field(default_factory=Equivalence)

    def update(self, lines: Iterable[str], name: str, complain: Callable[[str], None]) -> None:
        """Apply a parameter file: single values replace what was set before, and lists add to it."""
        for number, line in enumerate(lines, 1):
            line = line.rstrip(SPACE)
            if line.startswith("#") or len(line) < 3:
                continue
            key, value, *_ = *_SPACES.split(line, maxsplit=1), ""
            if not value:
                complain(f"Empty value in parameter file ({number})")
            if key in _NUMBERS:
                setattr(self, _NUMBERS[key], _number(value, f"{name}:{number}: {key}"))
            elif key in _LISTS:
                getattr(self, _LISTS[key]).add(value)
            elif key not in _PAIRS:
                shown = "\t".join(map(printable, line.split("\t")))
                complain(f"Unknown keyword ({shown}) in parameter file")
            elif len(pair := _SPACES.split(value)) == 2:
                getattr(self, _PAIRS[key]).add(*pair)
            else:
                complain(f"{key} requires two values")


def _number(value: str, place: str) -> int:
    """EVALB ignores what follows the digits. It also takes no digits for 0, which only ever hides a slip."""
    if digits := _LEADING_NUMBER.match(value):
        return int(digits[0])
    raise InputError(f'{place} needs a whole number, not "{printable(value, 40)}". Fix the line.')
