"""The one result of every algorithm."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from span_parser.errors import InputError, UsageError
from span_parser.grammar.forests.derivation import Derivation
from span_parser.grammar.forests.export import export_graphviz, export_rules
from span_parser.grammar.forests.hypergraph import Hypergraph, Item, Step, unfold
from span_parser.grammar.forests.ranking import Ranking
from span_parser.grammar.forests.semirings import COUNT, INSIDE, evaluate
from span_parser.grammar.limits import DEFAULT_LIMIT
from span_parser.grammar.rules import Grammar, SynchronousGrammar, weight_from_log

SpanWeight = Callable[[str, int, int], float]
"""From a non-terminal, a start and an end, to a log-weight."""


@dataclass(frozen=True, eq=False, repr=False)
class Forest:
    """All parses of one input, packed. Iterating gives them lazily, best first; with none, it is false."""

    _graph: Hypergraph
    _grammar: Grammar
    weighted: bool
    _limit: int = DEFAULT_LIMIT
    _explain: Callable[[], str] | None = None
    _finish: Callable[[Derivation], Derivation] | None = None
    """Turns what the algorithm worked with into what the user asked about."""

    def __bool__(self) -> bool:
        return bool(self._graph.items)

    def __repr__(self) -> str:
        return f"<Forest of {len(self._graph.items):,} nodes and {sum(map(len, self._graph.edges)):,} edges>"

    def __iter__(self) -> Iterator[Derivation]:
        """Among equal weights the smaller tree comes first, so even an endless iteration reaches each."""
        for derivation in self._ranking:
            if self._finish:
                derivation = self._finish(derivation)
            yield derivation.relabelled(self._grammar.label) if self._grammar.annotated else derivation

    @cached_property
    def _ranking(self) -> Ranking:
        return Ranking(self._graph, self._limit)

    @cached_property
    def failure(self) -> str | None:
        """Why there is no parse, or None if there is one."""
        if self:
            return None
        return self._explain() if self._explain else "there is no parse."

    def count(self) -> int | float:
        """The exact number of parses, or `math.inf`."""
        if any(cyclic for _, cyclic in self._graph.components):
            return math.inf
        return evaluate(self._graph, COUNT)[0] if self else 0

    def best(self) -> Derivation:
        """The parse of the highest weight. With no parse, an `InputError` says why."""
        if not self:
            raise InputError(self.failure)
        return next(iter(self))

    def k_best(self, k: int) -> list[Derivation]:
        """The `k` parses of the highest weight, or all if there are fewer."""
        if k < 0:
            raise UsageError(f"k is {k}. It cannot be negative.")
        return list(islice(self, k))

    def log_inside(self) -> float:
        """The log of the summed weight of all parses, which never underflows."""
        return evaluate(self._graph, INSIDE)[0] if self else -math.inf

    def inside(self) -> float:
        """The summed weight of all parses: under a PCFG, the probability of the input."""
        return weight_from_log(self.log_inside())

    def reweighted(self, span_weight: SpanWeight) -> "Forest":
        """The same parses, with `span_weight(label, start, end)` added to the log-weight of each constituent.

        A positive log-weight counts once for a label and span, so that no cycle of unit rules can farm it.
        """
        if not self:
            return self
        graph = self._graph
        names = [self._grammar.label(item[0]) if isinstance(item[0], str) else "" for item in graph.items]
        weights = [
            span_weight(name, *at[1:3]) if name else 0.0 for name, at in zip(names, graph.items, strict=True)
        ]
        if any(math.isnan(weight) or weight == math.inf for weight in weights):
            raise InputError("a span's log-weight is NaN or +inf. Return a number, or -inf for the worst.")
        nothing: frozenset[str] = frozenset()

        def steps_of(item: Item) -> Iterable[Step]:
            *_, node, credited = item
            weight = weights[node]
            if weight > 0:
                weight, credited = (0.0 if names[node] in credited else weight), credited | {names[node]}
            for rule, log_weight, children in graph.edges[node]:
                parts = [(graph.items[child][:3], child) for child in children]
                yield (
                    rule,
                    log_weight + weight,
                    tuple((*at, child, credited if at[1:] == item[1:3] else nothing) for at, child in parts),
                )

        root = (*graph.items[0][:3], 0, nothing)
        return replace(self, _graph=unfold(root, steps_of, self._limit), weighted=True)

    def to_grammar(self) -> Grammar:
        """The reduced intersection grammar, whose trees are these parses over symbols such as `NP<0-2>`."""
        synchronous = isinstance(self._grammar, SynchronousGrammar)
        rules = export_rules(self._graph, synchronous, self._limit)
        kind = SynchronousGrammar if synchronous else Grammar
        return kind(tuple(rules), rules[0].lhs if rules else self._grammar.start, self.weighted)

    def to_graphviz(self) -> str:
        """The forest in Graphviz's DOT language."""
        return export_graphviz(self._graph, self.weighted, self._limit)
