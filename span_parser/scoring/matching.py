"""One sentence's brackets against another's: the matching that `evaluate` and `evalb` share."""

from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import accumulate

Bracket = tuple[int, int, str]
"""Start, end and label."""


def over_kept_words(brackets: Iterable[Bracket], kept: Sequence[bool]) -> list[Bracket]:
    """Renumber the brackets as if only the kept words existed. Those left with no words are dropped."""
    before = [0, *accumulate(kept)]
    return [
        (before[start], before[end], label) for start, end, label in brackets if before[start] < before[end]
    ]


def match_brackets(
    gold: Sequence[Bracket],
    test: Sequence[Bracket],
    equivalents: Callable[[str], Collection[str]] = lambda label: (label,),
) -> tuple[list[bool], list[bool]]:
    """Which gold and which test brackets found a partner.

    Each gold bracket in turn takes the first unused test bracket with its span and an equivalent label.
    """
    unused: dict[Bracket, list[int]] = {}
    for index in range(len(test) - 1, -1, -1):
        unused.setdefault(test[index], []).append(index)
    gold_matched, test_matched = [], [False] * len(test)
    for start, end, label in gold:
        first = None
        for other in equivalents(label):
            if (indices := unused.get((start, end, other))) and (first is None or indices[-1] < first[-1]):
                first = indices
        if first:
            test_matched[first.pop()] = True
        gold_matched.append(first is not None)
    return gold_matched, test_matched


def count_crossing(gold: Iterable[Bracket], test: Iterable[Bracket], length: int) -> int:
    """How many test brackets cross a gold bracket. `gold` is in opening order, and crosses nothing itself."""
    # A gold bracket crosses [i, j) when it has one of i and j strictly inside it and the other strictly
    # outside. If any does so, the narrowest around that fencepost does, which makes this linear.
    around = [(0, length)] * (length + 1)
    opening = [(start, end) for start, end, _ in gold][::-1]
    stack = [(0, length + 1)]
    for fencepost in range(length + 1):
        while stack[-1][1] <= fencepost:
            stack.pop()
        around[fencepost] = stack[-1]
        while opening and opening[-1][0] == fencepost:
            stack.append(opening.pop())
    return sum(around[start][1] < end or around[end][0] > start for start, end, _ in test)


def percent(part: float, whole: float) -> float:
    """`part` as a percentage of `whole`, and 0 of nothing."""
    return 100.0 * part / whole if whole else 0.0
