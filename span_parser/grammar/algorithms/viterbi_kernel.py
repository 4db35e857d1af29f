"""The compiled loops of Viterbi CKY. Importing this imports numba."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Ints = NDArray[np.uint32]  # unsigned, so that numba need not test each index for a sign

SMALLEST_GAIN = 1e-4  # above rounding error, which could otherwise drive a cycle of weight one


def _compiled(function: Callable[..., bool]) -> Any:
    try:
        return njit(function, cache=True, nogil=True)
    except RuntimeError:  # no cache folder can be written, so each process compiles its own
        return njit(function, nogil=True)


@_compiled
def fill(
    chart: Floats,
    size: int,
    groups: Ints,
    pairs: Ints,
    pair_weights: Floats,
    units: Ints,
    unit_weights: Floats,
    penalties: Floats,
    penalty_of: Ints,
) -> bool:
    """Complete `chart[cell, symbol]` from its words. False if a cycle of unit rules gains without end.

    Span `[i, j)` is cell `j (j + 1) / 2 + i`. A row of `groups` is a right child and its range of `pairs`,
    whose rows are (parent, left child). Rows of `units` are (parent, child).
    `penalties[cell, penalty_of[symbol]]` is added wherever a symbol is built.
    """
    for end in range(1, size + 1):
        column = end * (end + 1) // 2
        for start in range(end - 1, -1, -1):
            best, penalty = chart[column + start], penalties[column + start]
            for middle in range(start + 1, end):
                lefts, rights = chart[middle * (middle + 1) // 2 + start], chart[column + middle]
                for group in range(len(groups)):
                    right_score = rights[groups[group, 0]]
                    if right_score > -np.inf:  # most right children are tags, which only one split can have
                        for rule in range(groups[group, 1], groups[group, 2]):
                            parent, left = pairs[rule, 0], pairs[rule, 1]
                            best[parent] = max(best[parent], lefts[left] + right_score + pair_weights[rule])
            for symbol in range(len(best)):
                best[symbol] += penalty[penalty_of[symbol]]
            for _ in range(len(units) + 1):
                improved = False
                for rule in range(len(units)):
                    above = units[rule, 0]
                    score = best[units[rule, 1]] + unit_weights[rule] + penalty[penalty_of[above]]
                    if score > best[above] + SMALLEST_GAIN:
                        best[above], improved = score, True
                if not improved:
                    break
            else:
                return False
    return True
