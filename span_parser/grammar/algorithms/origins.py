"""The chart that Earley's algorithm and CKY fill, and the forest that is read back from it.

It keeps no back-pointers, so only the entries that are part of a parse ever cost more than a bit.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

from span_parser.grammar.algorithms.job import Job
from span_parser.grammar.forests.hypergraph import Hypergraph, Item, Step, unfold
from span_parser.grammar.index import Prefix
from span_parser.grammar.rules import Symbol

Column = dict[Prefix | Symbol, int]
"""For one end: each entry's starts, as the bits of an integer."""

_MANY = 30


def positions(bits: int) -> Iterator[int]:
    """The set bits, from the highest down."""
    while bits:
        yield (position := bits.bit_length() - 1)
        bits ^= 1 << position


def read_back(job: Job, chart: list[Column]) -> Hypergraph:
    @cache
    def finished(end: int) -> dict[str, list[Prefix]]:
        prefixes = defaultdict(list)
        for prefix in sorted(entry for entry in chart[end] if isinstance(entry, Prefix) and entry.rules):
            prefixes[prefix.lhs].append(prefix)
        return prefixes

    @cache
    def ends_from_start(prefix: Prefix) -> dict[int, int]:
        ends: dict[int, int] = defaultdict(int)
        for end, column in enumerate(chart):
            for start in positions(column.get(prefix, 0)):
                ends[start] |= 1 << end
        return ends

    def splits(prefix: Prefix, start: int, end: int) -> list[tuple[Item, ...]]:
        parent, last = prefix.parent, prefix.last
        if prefix.length < 2:
            return [((last, start, end),) * prefix.length]
        before = parent if parent.length > 1 else parent.last
        middles = chart[end].get(last, 0) >> start << start
        if middles.bit_count() > _MANY:  # as in right recursion, which would otherwise take quadratic time
            middles &= ends_from_start(parent)[start]
        return [
            ((before, start, middle), (last, middle, end))
            for middle in positions(middles)
            if chart[middle].get(parent, 0) >> start & 1
        ]

    def steps_of(item: Item) -> Iterable[Step]:
        what, start, end = item
        if isinstance(what, Prefix):
            return [(None, 0.0, parts) for parts in splits(what, start, end)]
        return [
            (rule, rule.log_weight, parts)
            for prefix in finished(end).get(what, ())
            if chart[end][prefix] >> start & 1
            for parts in splits(prefix, start, end)
            for rule in prefix.rules
        ]

    return unfold(job.goal, steps_of, job.limit)
