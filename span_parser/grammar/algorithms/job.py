"""What every algorithm is given."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from span_parser.grammar.forests.hypergraph import Item
from span_parser.grammar.limits import DEFAULT_LIMIT, Budget
from span_parser.grammar.rules import Grammar, Word

T = TypeVar("T")

Trace = Callable[[str], None]
"""Takes one line of an algorithm's chart or steps."""


@dataclass(frozen=True)
class Job:
    grammar: Grammar
    words: tuple[Word, ...]
    limit: int = DEFAULT_LIMIT
    trace: Trace | None = None
    _derived: dict[Any, Any] = field(default_factory=dict, init=False, compare=False)

    def derived(self, build: Callable[["Job"], T]) -> T:
        """`build(self)`, made once, so that a failure is explained from the chart that was filled."""
        if build not in self._derived:
            self._derived[build] = build(self)
        return self._derived[build]

    @property
    def goal(self) -> Item:
        return self.grammar.start, 0, len(self.words)

    @property
    def next_words(self) -> list[Word | None]:
        """The word after each fencepost, which for the last is None."""
        return [*self.words, None]

    def budget(self) -> Budget:
        return Budget(self.limit, "the chart", "entries")
