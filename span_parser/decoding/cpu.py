"""The `cpu` back end: compiled loops, one sentence at a time."""

import math

import numpy as np
import torch
from numba import njit
from torch import Tensor


@njit(cache=True, nogil=True)
def _best(scores: np.ndarray, lengths: np.ndarray, spans: np.ndarray) -> None:
    chart = np.empty(scores.shape[1:], scores.dtype)
    for b, n in enumerate(lengths):
        for width in range(1, n + 1):
            for i in range(n - width + 1):
                j = i + width
                top = 0.0 if width == 1 else -np.inf
                for k in range(i + 1, j):
                    top = max(top, chart[i, k] + chart[j, k])
                chart[i, j] = chart[j, i] = top + scores[b, i, j]
        spans[b, 0, 1] = n
        for row in range(2 * n - 1):
            i, j = spans[b, row, 0], spans[b, row, 1]
            if j - i > 1:
                split = i + 1
                for k in range(i + 2, j):
                    if chart[i, k] + chart[j, k] > chart[i, split] + chart[j, split]:
                        split = k
                right = row + 2 * (split - i)
                spans[b, row + 1, 0], spans[b, row + 1, 1] = i, split
                spans[b, right, 0], spans[b, right, 1] = split, j


@njit(cache=True, nogil=True)
def _sum(scores: np.ndarray, lengths: np.ndarray, totals: np.ndarray, out: np.ndarray) -> None:
    size = scores.shape[1]
    mantissa, exponent = np.empty((size, size)), np.empty((size, size))
    sums, tops = np.empty((size, size)), np.empty((size, size))
    powers = 0.5 ** np.arange(101.0)
    for b, n in enumerate(lengths):
        for width in range(1, n + 1):
            for i in range(n - width + 1):
                j = i + width
                top, total = (0.0, 1.0) if width == 1 else (-np.inf, 0.0)
                for k in range(i + 1, j):
                    top = max(top, exponent[i, k] + exponent[j, k])
                if top > -np.inf:
                    for k in range(i + 1, j):
                        drop = int(min(top - (exponent[i, k] + exponent[j, k]), 100.0))
                        total += mantissa[i, k] * mantissa[j, k] * powers[drop]
                sums[i, j], tops[i, j] = total, top
                m, e = 0.0, -np.inf
                if top > -np.inf and scores[b, i, j] != -np.inf:
                    bits = scores[b, i, j] / math.log(2)
                    whole = np.floor(bits)
                    m, shift = math.frexp(total * 2.0 ** (bits - whole))
                    e = top + whole + shift
                mantissa[i, j] = mantissa[j, i] = m
                exponent[i, j] = exponent[j, i] = e
        totals[b] = exponent[0, n] * math.log(2) + np.log(mantissa[0, n])
        if out.shape[0] and mantissa[0, n] > 0:
            flow = np.zeros((n + 1, n + 1))
            flow[0, n] = 1
            for width in range(n, 0, -1):
                for i in range(n - width + 1):
                    j = i + width
                    mass = flow[i, j] + flow[j, i]
                    out[b, i, j] = min(mass, 1.0)
                    if mass > 0:
                        mass /= sums[i, j]
                        for k in range(i + 1, j):
                            drop = int(min(tops[i, j] - (exponent[i, k] + exponent[j, k]), 100.0))
                            share = mass * mantissa[i, k] * mantissa[j, k] * powers[drop]
                            flow[i, k] += share
                            flow[j, k] += share


def best_spans(scores: Tensor, lengths: Tensor) -> Tensor:
    spans = torch.zeros(len(scores), 2 * scores.shape[1] - 3, 2, dtype=torch.int64)
    _best(scores.cpu().contiguous().numpy(), lengths.cpu().numpy(), spans.numpy())
    return spans.to(scores.device)


def inside_outside(scores: Tensor, lengths: Tensor, outside: bool) -> tuple[Tensor, Tensor]:
    host = scores.cpu().contiguous()
    totals, out = host.new_empty(len(host)), torch.zeros_like(host if outside else host[:0])
    _sum(host.numpy(), lengths.cpu().numpy(), totals.numpy(), out.numpy())
    return totals.to(scores.device), out.to(scores.device)
