"""Weighted finite automata: lattices from a speech recogniser, patterns, and sentences in doubt."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher, get_close_matches
from os import PathLike
from typing import NamedTuple

from span_parser.errors import InputError
from span_parser.grammar.treebank.unknown import is_class
from span_parser.text.files import read_text, source_name
from span_parser.text.output import printable
from span_parser.text.strings import split_lines

ANY = "<any>"
_EPSILONS = ("<eps>", "<epsilon>")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|(?i:inf(inity)?)")
_COST_OF_A_GUESS = 10.0
_CLOSE_WORDS = 20


class Arc(NamedTuple):
    """Reads `word`: nothing if it is None, and any of the grammar's words if it is `<any>`."""

    source: int
    target: int
    word: str | None
    cost: float = 0.0
    """Minus the natural log of the weight, as in OpenFst."""


@dataclass(frozen=True)
class Automaton:
    """Any arcs at all, with cycles or without. `finals` gives the cost of stopping at each final state."""

    arcs: tuple[Arc, ...]
    finals: Mapping[int, float]
    start: int = 0

    @staticmethod
    def from_tokens(tokens: Sequence[str], vocabulary: Collection[str]) -> "Automaton":
        """Each token outside `vocabulary` may be any word in it: the more alike, the cheaper."""
        arcs: list[Arc] = []
        for position, token in enumerate(tokens):
            costs = {token: 0.0}
            if token not in vocabulary:
                lowered = {word: word.lower() for word in sorted(vocabulary) if not is_class(word)}
                close = get_close_matches(token.lower(), set(lowered.values()), _CLOSE_WORDS, 0.5)
                likeness = {word: SequenceMatcher(None, token.lower(), word).ratio() for word in close}
                costs = {word: _COST_OF_A_GUESS * (1 - likeness.get(low, 0)) for word, low in lowered.items()}
            arcs += (Arc(position, position + 1, word, cost) for word, cost in costs.items())
        return Automaton(tuple(arcs), {len(tokens): 0.0})


def read_automaton(
    path: str | PathLike[str],
    *,
    symbols: str | PathLike[str] | None = None,
    acceptor: bool | None = None,
    encoding: str | None = None,
) -> Automaton:
    """A file in OpenFst's text format. Of a transducer, the output labels are read.

    `symbols` is a table for labels that are numbers. `acceptor` settles what a fourth column is, if need be.
    """
    source, rows = source_name(path), _rows(path, encoding)
    if not rows:
        raise InputError(f"{source}: there are no states. Write an arc a line, as in: 0 1 owls")
    table = _symbol_table(symbols, encoding) if symbols is not None else None
    if acceptor is None:
        acceptor = _is_acceptor(rows, source)
    label_column = 2 if acceptor else 3
    arcs, finals = [], {}
    for line, fields in rows.items():
        is_arc = len(fields) > 2
        cost_column = label_column + 1 if is_arc else 1
        states, costs = fields[: 1 + is_arc], fields[cost_column:]
        if not all(map(_is_integer, states)) or len(fields) - cost_column not in (0, 1):
            arc = "SOURCE TARGET WORD [COST]" if acceptor else "SOURCE TARGET INPUT OUTPUT [COST]"
            raise InputError(f'{source}:{line}: expected "{arc}" or "STATE [COST]", with states as numbers.')
        if costs and (not _NUMBER.fullmatch(costs[0]) or float(costs[0]) < -1e300):
            raise InputError(f"{source}:{line}: the cost {printable(costs[0], 40)} is not a number.")
        cost = float(costs[0]) if costs else 0.0
        if not is_arc:
            finals[int(fields[0])] = cost
            continue
        label = fields[label_column]
        if table is not None and _is_integer(label):
            if int(label) not in table:
                raise InputError(f"{source}:{line}: the label {label} is not in the symbol table. Add it.")
            label = table[int(label)]
        arcs.append(Arc(int(fields[0]), int(fields[1]), None if label in _EPSILONS else label, cost))
    if not finals:
        raise InputError(f"{source}: no state is final. Add a line that holds only a state's number.")
    # OpenFst writes an infinite cost for what is absent.
    arcs = [arc for arc in arcs if arc.cost < math.inf]
    finals = {state: cost for state, cost in finals.items() if cost < math.inf}
    return Automaton(tuple(arcs), finals, int(next(iter(rows.values()))[0]))


def _is_integer(field: str) -> bool:
    return field.isascii() and field.isdigit() and len(field) < 20


def _rows(path: str | PathLike[str], encoding: str | None) -> dict[int, list[str]]:
    lines = enumerate(split_lines(read_text(path, encoding)), start=1)
    return {number: line.split() for number, line in lines if line.strip()}


def _symbol_table(path: str | PathLike[str], encoding: str | None) -> dict[int, str]:
    table = {}
    for line, fields in _rows(path, encoding).items():
        if len(fields) != 2 or not _is_integer(fields[1]):
            raise InputError(f'{source_name(path)}:{line}: expected "SYMBOL NUMBER".')
        table[int(fields[1])] = fields[0]
    return table | {0: _EPSILONS[0]}


def _is_acceptor(rows: dict[int, list[str]], source: str) -> bool:
    widths = {len(fields) for fields in rows.values()}
    if 3 in widths or 5 in widths or 4 not in widths:
        return 3 in widths or 5 not in widths
    arcs = {line: fields for line, fields in rows.items() if len(fields) == 4}
    if all(_is_integer(fields[2]) and _is_integer(fields[3]) for fields in arcs.values()):
        raise InputError(
            f"{source}:{min(arcs)}: the fourth column could hold costs or output labels. "
            "Pass --acceptor or --transducer."
        )
    # A slip in one cost, or a decimal comma, must be reported, and not turn the costs into words.
    return any(
        _NUMBER.fullmatch(f[3].replace(",", ".")) and not _NUMBER.fullmatch(f[2]) for f in arcs.values()
    )
