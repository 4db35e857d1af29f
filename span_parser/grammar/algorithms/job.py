"""What every algorithm is given."""

from collections.abc import Callable
from dataclasses import dataclass

from span_parser.grammar.forests.hypergraph import Item
from span_parser.grammar.limits import DEFAULT_LIMIT, Budget
from span_parser.grammar.rules import Grammar, Word

Trace = Callable[[str], None]
"""Takes one line of an algorithm's chart or steps."""


@dataclass(frozen=True)
class Job:
    grammar: Grammar
    words: tuple[Word, ...]
    limit: int = DEFAULT_LIMIT
    trace: Trace | None = None

    @property
    def goal(self) -> Item:
        return self.grammar.start, 0, len(self.words)

    @property
    def next_words(self) -> list[Word | None]:
        """The word after each fencepost, which for the last is None."""
        return [*self.words, None]

    def budget(self) -> Budget:
        return Budget(self.limit, "the chart", "entries")
