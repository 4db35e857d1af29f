"""Rules and grammars. A non-terminal is a string, and a terminal is a `Word`."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar, cast

from span_parser.errors import InputError
from span_parser.grammar.names import unescape

T = TypeVar("T")


class Word(NamedTuple):
    """A terminal symbol."""

    text: str

    def __str__(self) -> str:
        return f'"{self.text}"' if "'" in self.text else f"'{self.text}'"


Symbol = str | Word


def weight_from_log(log_weight: float) -> float:
    try:
        return math.exp(log_weight)
    except OverflowError:
        return math.inf


@dataclass(frozen=True, slots=True)
class Rule:
    """`lhs -> rhs`. A tree's weight is the product of its rules' weights."""

    lhs: str
    rhs: tuple[Symbol, ...]
    weight: float = 1.0
    head: int | None = None
    """The position in `rhs` where head-driven parsing starts, if the grammar marks one."""
    line: int = field(default=0, compare=False, repr=False)
    log_weight: float = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        if not 0 <= self.weight < math.inf:
            raise InputError(f"{self} has the weight {self.weight}. A weight is finite and not negative.")
        object.__setattr__(self, "log_weight", math.log(self.weight) if self.weight else -math.inf)

    def __str__(self) -> str:
        return " ".join([self.lhs, "->", *map(str, self.rhs)])

    def dotted(self, *dots: int) -> str:
        """The rule with a dot before each of these positions, given in ascending order."""
        parts = list(map(str, self.rhs))
        for dot in reversed(dots):
            parts.insert(dot, "•")
        return " ".join([self.lhs, "->", *parts])


@dataclass(frozen=True, repr=False)
class Grammar:
    """A context-free grammar: any rules at all, empty, cyclic or left-recursive."""

    rules: tuple[Rule, ...]
    start: str
    weighted: bool = False
    annotated: bool = False
    """Whether symbols carry the parents and siblings that `induce` adds, and that parses leave out."""
    _derived: dict[Any, Any] = field(default_factory=dict, init=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "rules", tuple(self.rules))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self.rules):,} rules, starting from {self.start}>"

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_derived": {}}

    def derived(self, build: Callable[..., T], *arguments: Hashable) -> T:
        """`build(self, *arguments)`, made once: the place for tables that are kept between sentences."""
        if (key := (build, arguments)) not in self._derived:
            self._derived[key] = build(self, *arguments)
        return self._derived[key]

    def label(self, symbol: str) -> str:
        """What a tree calls this non-terminal: itself without annotation, or "" if the tree leaves it out."""
        if not self.annotated:
            return symbol
        return "" if "<" in symbol else unescape(symbol.partition("^")[0])

    @property
    def words(self) -> frozenset[str]:
        """The terminals' texts."""
        return self.derived(_words)

    @property
    def nonterminals(self) -> tuple[str, ...]:
        """The non-terminals, with or without rules, in order of appearance after the start symbol."""
        return self.derived(_nonterminals)


@dataclass(frozen=True, slots=True)
class SynchronousRule(Rule):
    """A rule with a second right-hand side, in the output language."""

    output: tuple[int | Word, ...] = ()
    """Words, and the positions in `rhs` of its non-terminals, each once."""

    def inverted(self) -> "SynchronousRule":
        """The rule that translates the other way."""
        rhs = tuple(self.rhs[part] if isinstance(part, int) else part for part in self.output)
        output = tuple(s if isinstance(s, Word) else self.output.index(at) for at, s in enumerate(self.rhs))
        return SynchronousRule(self.lhs, rhs, self.weight, None, self.line, output)


class SynchronousGrammar(Grammar):
    """A grammar of `SynchronousRule`s. As a `Grammar`, it describes the input language."""

    def inverted(self) -> "SynchronousGrammar":
        """The grammar that translates the other way."""
        return self.derived(_inverted)


def _inverted(grammar: Grammar) -> SynchronousGrammar:
    rules = tuple(cast(SynchronousRule, rule).inverted() for rule in grammar.rules)
    return SynchronousGrammar(rules, grammar.start, grammar.weighted)


def _words(grammar: Grammar) -> frozenset[str]:
    return frozenset(symbol.text for rule in grammar.rules for symbol in rule.rhs if isinstance(symbol, Word))


def _nonterminals(grammar: Grammar) -> tuple[str, ...]:
    symbols = (symbol for rule in grammar.rules for symbol in (rule.lhs, *rule.rhs))
    return tuple(dict.fromkeys([grammar.start, *(symbol for symbol in symbols if isinstance(symbol, str))]))


def rules_from_lhs(grammar: Grammar) -> dict[str, list[Rule]]:
    """Each defined non-terminal's rules."""
    groups: dict[str, list[Rule]] = {}
    for rule in grammar.rules:
        groups.setdefault(rule.lhs, []).append(rule)
    return groups
