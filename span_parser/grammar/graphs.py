"""Linear-time searches of graphs and hypergraphs, none of which recurses."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def closure(seeds: Iterable[Node], successors: Mapping[Node, Iterable[Node]]) -> set[Node]:
    """The seeds, and all that can be reached from them."""
    reached = set(seeds)
    frontier = reached
    while frontier:
        frontier = set().union(*filter(None, map(successors.get, frontier))) - reached
        reached |= frontier
    return reached


def derivable(steps: Iterable[tuple[Node, Collection[Node]]]) -> set[Node]:
    """What follows from steps `(conclusion, premises)`. Each step counts down its missing premises."""
    conclusions: list[Node] = []
    missing: list[int] = []
    steps_from_premise: dict[Node, list[int]] = defaultdict(list)
    pending = []
    for step, (conclusion, premises) in enumerate(steps):
        conclusions.append(conclusion)
        missing.append(len(premises))
        for premise in premises:
            steps_from_premise[premise].append(step)
        if not premises:
            pending.append(conclusion)
    derived: set[Node] = set()
    while pending:
        node = pending.pop()
        if node not in derived:
            derived.add(node)
            for step in steps_from_premise.get(node, ()):
                missing[step] -= 1
                if not missing[step]:
                    pending.append(conclusions[step])
    return derived


def components(successors: Sequence[Collection[int]]) -> list[tuple[list[int], bool]]:
    """Tarjan's strongly connected components, each after those it leads to, with whether it has a cycle."""
    unseen, finished = 0, len(successors) + 1
    lowest = [unseen] * len(successors)
    found: list[tuple[list[int], bool]] = []
    open_nodes: list[int] = []
    for root in range(len(successors)):
        if lowest[root] != unseen:
            continue
        open_nodes.append(root)
        lowest[root] = 1
        path = [(root, 1, iter(successors[root]))]
        while path:
            node, height, remaining = path[-1]
            for successor in remaining:
                if lowest[successor] == unseen:
                    open_nodes.append(successor)
                    lowest[successor] = len(open_nodes)
                    path.append((successor, len(open_nodes), iter(successors[successor])))
                    break
                if lowest[successor] < lowest[node]:
                    lowest[node] = lowest[successor]
            else:
                path.pop()
                if lowest[node] == height:
                    members = open_nodes[height - 1 :]
                    del open_nodes[height - 1 :]
                    for member in members:
                        lowest[member] = finished
                    found.append((members, len(members) > 1 or node in successors[node]))
                else:
                    parent = path[-1][0]
                    lowest[parent] = min(lowest[parent], lowest[node])
    return found
