"""What a forest is made of: items, and the edges that derive each from others."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from span_parser.grammar.graphs import components, derivable
from span_parser.grammar.limits import Budget
from span_parser.grammar.rules import Grammar, Rule, Word, rules_from_lhs

Item = tuple[Any, ...]
"""`(what, start, end, …)`. `what` is a non-terminal, a `Word`, or any other object for a part of a rule."""

Step = tuple[Rule | None, float, tuple[Item, ...]]
"""One way to derive an item: a rule, a log-weight, and the items that it is made of.

A constituent's rule stands on its own step, or on a step of one of its parts.
"""

Edge = tuple[Rule | None, float, tuple[int, ...]]
"""A step, with its items numbered."""

LEAF: tuple[Step, ...] = ((None, 0.0, ()),)


@dataclass(frozen=True, eq=False)
class Hypergraph:
    """Node 0 is the root. Every node is part of some derivation of it; with no derivation, there are none."""

    items: list[Item]
    edges: list[list[Edge]]

    @cached_property
    def components(self) -> list[tuple[list[int], bool]]:
        """The nodes from the leaves up, with those of a cycle together."""
        return components([{child for edge in edges for child in edge[2]} for edges in self.edges])


EMPTY = Hypergraph([], [])


def unfold(root: Item, steps_of: Callable[[Item], Iterable[Step]], limit: int) -> Hypergraph:
    """The items below `root`. `steps_of` offers only derivable items, and is not asked about words."""
    budget = Budget(limit, "the forest", "edges")
    items, numbers = [root], {root: 0}
    edges: list[list[Edge]] = []
    for item in items:
        packed: list[Edge] = []
        for rule, log_weight, parts in LEAF if type(item[0]) is Word else steps_of(item):
            children = []
            for part in parts:
                number = numbers.get(part)
                if number is None:
                    number = numbers[part] = len(items)
                    items.append(part)
                children.append(number)
            packed.append((rule, log_weight, tuple(children)))
        budget.spend(len(packed))
        edges.append(packed)
    return Hypergraph(items, edges) if edges[0] else EMPTY


def unfold_and_trim(root: Item, steps_of: Callable[[Item], Iterable[Step]], limit: int) -> Hypergraph:
    """As `unfold`, where some of the items on offer may turn out to have no derivation."""
    graph = unfold(root, steps_of, limit)
    alive = derivable((node, edge[2]) for node, edges in enumerate(graph.edges) for edge in edges)
    if len(alive) == len(graph.items):
        return graph
    if 0 not in alive:
        return EMPTY
    edges_from_item = dict(zip(graph.items, graph.edges, strict=True))

    def live_steps(item: Item) -> Iterable[Step]:
        for rule, log_weight, children in edges_from_item[item]:
            if alive.issuperset(children):
                yield rule, log_weight, tuple(graph.items[child] for child in children)

    return unfold(root, live_steps, limit)


def grammar_graph(grammar: Grammar) -> Hypergraph:
    """A reduced grammar as the forest of all its trees, with an item `(symbol, 0, 0)` for each symbol."""
    groups = grammar.derived(rules_from_lhs)

    def steps_of(item: Item) -> Iterable[Step]:
        for rule in groups.get(item[0], ()):
            yield rule, rule.log_weight, tuple((symbol, 0, 0) for symbol in rule.rhs)

    return unfold((grammar.start, 0, 0), steps_of, len(grammar.rules) + len(grammar.words))
