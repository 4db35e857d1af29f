"""The summed weight of the infinitely many derivations that go round a cycle."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from span_parser.errors import LimitError
from span_parser.grammar.graphs import components, derivable

Term = tuple[int, float, list[int]]
"""In the equation for an unknown: the log of a coefficient, and the unknowns that it multiplies."""

MAX_ROUNDS = 10_000
_MOST_UNKNOWNS_FOR_NEWTON = 1_000
_PRECISION = 1e-14


def least_solution(size: int, terms: list[Term]) -> list[float]:
    """The logs of the least `x` in which each `x[i]` is the sum of its terms. They may be infinite."""
    terms = [term for term in terms if term[1] > -math.inf]
    positive = derivable((unknown, factors) for unknown, _, factors in terms)
    terms_of = defaultdict(list)
    for term in terms:
        if positive.issuperset(term[2]):
            terms_of[term[0]].append(term)
    # Weights of zero may have cut the cycle, and only some of its pieces may diverge.
    needs = {unknown: {f for term in terms_of[unknown] for f in term[2]} for unknown in range(size)}
    solution = [-math.inf] * size
    for members, _ in components(list(needs.values())):
        if members[0] in positive:
            place = {member: at for at, member in enumerate(members)}
            piece = [
                (
                    place[unknown],
                    coefficient + sum(solution[f] for f in factors if f not in place),
                    [place[f] for f in factors if f in place],
                )
                for member in members
                for unknown, coefficient, factors in terms_of[member]
            ]
            for member, value in zip(members, _solve(len(members), piece), strict=True):
                solution[member] = value
    return solution


def _solve(size: int, terms: list[Term]) -> list[float]:
    """One strongly connected system with a positive solution."""
    diverged = [math.inf] * size
    rows = np.array([term[0] for term in terms])
    log_coefficients = np.array([term[1] for term in terms])
    if np.isinf(log_coefficients).any():
        return diverged
    width = max(len(term[2]) for term in terms)
    # Short terms are padded with one more unknown, which is fixed at 1.
    factors = np.array([term[2] + [size] * (width - len(term[2])) for term in terms], dtype=np.intp)

    # Each unknown is measured in units of its best derivation, so that nothing underflows.
    scale = np.append(np.full(size, -np.inf), 0.0)
    for _ in range(size + 1):
        before = scale.copy()
        np.maximum.at(scale, rows, log_coefficients + scale[factors].sum(axis=1))
        if (scale <= before + 1e-9).all():
            break
    else:
        return diverged
    coefficients = np.exp(log_coefficients + scale[factors].sum(axis=1) - scale[rows])

    x = np.append(np.zeros(size), 1.0)
    with np.errstate(over="ignore", invalid="ignore"):
        for _ in range(MAX_ROUNDS):
            step: NDArray[np.floating[Any]] = (
                np.bincount(rows, coefficients * x[factors].prod(axis=1), size) - x[:-1]
            )
            if not np.isfinite(step).all():
                return diverged
            if (np.abs(step) <= _PRECISION * x[:-1]).all():
                return (np.log(x) + scale)[:-1].tolist()
            if size <= _MOST_UNKNOWNS_FOR_NEWTON:
                jacobian = np.zeros((size, size + 1))
                for column in range(width):
                    others = np.delete(x[factors], column, axis=1).prod(axis=1)
                    np.add.at(jacobian, (rows, factors[:, column]), coefficients * others)
                # I + J + J² + … converges exactly when (I - J)⁻¹ keeps a positive vector positive.
                try:
                    solved = np.linalg.solve(np.eye(size) - jacobian[:, :-1], np.stack([step, x[:-1] + 1], 1))
                except np.linalg.LinAlgError:
                    return diverged
                if not ((solved[:, 1] > 0) & (solved[:, 1] < 1e13 * (x[:-1].max() + 1))).all():
                    return diverged
                step = solved[:, 0]
            x[:-1] += step
    raise LimitError(
        f"the sum over a cycle of {size:,} items has not settled within the limit of {MAX_ROUNDS:,} rounds. "
        "Lower the weights on the cycle."
    )
