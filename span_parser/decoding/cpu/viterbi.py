"""The kernel for the best tree."""

import math

import numpy as np

from span_parser.decoding.cpu.chart import BAND, GAP, largest_split, mark_gaps
from span_parser.decoding.cpu.compiling import compiled, helper
from span_parser.decoding.cpu.lanes import (
    lane_count,
    load,
    maximum,
    repeat,
    store,
    where_greater,
)
from span_parser.decoding.cpu.threads import claim

# Up to this length a span has too few splits to fill a vector, so each lane takes a span instead.
SHORT = 64


@compiled
def best(
    queue: np.ndarray,
    counter: np.ndarray,
    lengths: np.ndarray,
    brackets: np.ndarray,
    totals: np.ndarray,
    spans: np.ndarray,
    charts: np.ndarray,
) -> None:
    """Fill `totals` and the zeroed `spans`. Short sentences use three of the charts, long ones the fourth."""
    by_width, chart = charts, charts[3]
    turn = claim(counter)
    while turn < len(queue):
        b = queue[turn]
        n, tree = lengths[b], spans[b]
        if n <= SHORT:
            totals[b] = _fill_short(brackets, b, n, by_width)
        else:
            totals[b] = _fill_long(brackets[0, b], brackets[-1, b], n, chart)
        # In preorder a parent can fill in its children's rows, so backtracking needs no stack.
        tree[0, 1] = n
        for row in range(2 * n - 1 if math.isfinite(totals[b]) else 0):
            i, j = tree[row, 0], tree[row, 1]
            if j - i > 1:
                k = i + int(by_width[2, j - i, i]) if n <= SHORT else _best_split(chart, i, j)
                right = row + 2 * (k - i)
                tree[row + 1, 0], tree[row + 1, 1] = i, k
                tree[right, 0], tree[right, 1] = k, j
        turn = claim(counter)


@helper
def _fill_short(brackets: np.ndarray, b: int, n: int, by_width: np.ndarray) -> float:
    """Fill charts indexed by width and start: left children, right children, and the best left width.

    Lanes past the sentence's end compute rubbish that no span of the sentence reads.
    """
    for role in range(len(brackets)):
        scores, chart = brackets[role, b], by_width[role]
        for i in range(n):
            for width in range(1, n - i + 1):
                score = scores[np.uintp(i), np.uintp(i + width)]
                if not score < np.inf:
                    return np.nan
                chart[np.uintp(width), np.uintp(i)] = score
    lefts, rights, left_widths = by_width[0], by_width[len(brackets) - 1], by_width[2]
    one = repeat(lefts.dtype.type(1))
    for width in range(2, n + 1):
        for i in range(0, n - width + 1, lane_count(lefts)):
            tops, chosen, candidate = load(lefts, 1, i) + load(rights, width - 1, i + 1), one, one
            for left in range(2, width):
                splits = load(lefts, left, i) + load(rights, width - left, i + left)
                candidate = candidate + one
                chosen, tops = where_greater(splits, tops, candidate, chosen), maximum(splits, tops)
            as_left, as_right = tops + load(lefts, width, i), tops + load(rights, width, i)
            store(lefts, width, i, as_left)
            store(rights, width, i, as_right)
            store(left_widths, width, i, chosen)
    return lefts[n, 0]


@helper
def _fill_long(left_scores: np.ndarray, right_scores: np.ndarray, n: int, chart: np.ndarray) -> float:
    mark_gaps(chart, n)
    for band in range((n - 1) // BAND * BAND, -1, -BAND):
        for width in range(1, n - band + 1):
            for i in range(band, min(band + BAND, n - width + 1)):
                j = i + width
                start, end = np.uintp(i), np.uintp(j)  # Unsigned indices skip the test for negative ones.
                as_left, as_right = left_scores[start, end], right_scores[start, end]
                if width > 1:
                    subtrees = largest_split(chart, i, j)
                    as_left += subtrees
                    as_right += subtrees
                if not (as_left < np.inf and as_right < np.inf):
                    return np.nan
                chart[start, np.uintp(j + GAP)], chart[end, start] = as_left, as_right
    return chart[0, n + GAP]


@helper
def _best_split(chart: np.ndarray, i: int, j: int) -> int:
    top, k = largest_split(chart, i, j), i + 1
    while chart[i, k + GAP] + chart[j, k] < top:
        k += 1
    return k
