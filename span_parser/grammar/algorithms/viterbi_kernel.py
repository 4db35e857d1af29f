"""The compiled loops of Viterbi CKY. Importing this imports numba."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Ints = NDArray[np.int32]

SMALLEST_GAIN = 1e-4  # above rounding error, which could otherwise drive a cycle of weight one


@njit(cache=True, nogil=True)
def fill(
    chart: Floats,
    size: int,
    first_rule: Ints,
    pairs: Ints,
    pair_weights: Floats,
    units: Ints,
    unit_weights: Floats,
    penalties: Floats,
    penalty_of: Ints,
) -> bool:
    """Complete `chart[cell, symbol]` from its words. False if a cycle of unit rules gains without end.

    Span `[i, j)` is cell `j (j + 1) / 2 + i`. Rows of `pairs` are (parent, right child), grouped by left
    child as `first_rule` says; rows of `units` are (parent, child). `penalties[cell, penalty_of[symbol]]` is
    added wherever a symbol is built.
    """
    for end in range(1, size + 1):
        column = end * (end + 1) // 2
        for start in range(end - 1, -1, -1):
            best, penalty = chart[column + start], penalties[column + start]
            for middle in range(start + 1, end):
                lefts, rights = chart[middle * (middle + 1) // 2 + start], chart[column + middle]
                for left in range(len(first_rule) - 1):
                    left_score = lefts[left]
                    if left_score > -np.inf:
                        for rule in range(np.uint32(first_rule[left]), np.uint32(first_rule[left + 1])):
                            parent = np.uint32(pairs[rule, 0])
                            score = left_score + rights[np.uint32(pairs[rule, 1])] + pair_weights[rule]
                            best[parent] = max(best[parent], score)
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
