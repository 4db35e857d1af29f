"""The `triton` back end: one launch for each pass over a whole ragged batch."""

from contextlib import nullcontext
from typing import Any

import numpy as np
import torch
import triton
from torch import Tensor

from span_parser.decoding import gpu_kernels, pytorch
from span_parser.decoding.pytorch import Charts, marginals_by_role
from span_parser.decoding.shapes import Brackets, Chart, HostLengths, Spans, Totals

INTERPRETED = not isinstance(gpu_kernels.best, triton.JITFunction)


def best(brackets: Brackets, lengths: HostLengths) -> tuple[Totals, Spans]:
    brackets, words = brackets.contiguous(), torch.from_numpy(lengths).to(brackets.device)
    chart, totals = torch.empty_like(brackets[0]), brackets.new_empty(len(words))
    splits = torch.empty_like(chart, dtype=torch.int32)
    spans = words.new_empty(len(words), 2 * brackets.shape[2] - 3, 2)
    _launch(gpu_kernels.best, brackets, words, chart, splits, totals, spans, *_sizes(brackets))
    return totals, spans


def inside(brackets: Brackets, lengths: HostLengths) -> tuple[Totals, Chart]:
    totals, _, subtrees = _inside(brackets, torch.from_numpy(lengths).to(brackets.device))
    return totals, subtrees.log() + subtrees.mT


def inside_outside(brackets: Brackets, lengths: HostLengths) -> tuple[Totals, Brackets]:
    if brackets.dtype == torch.float64 and not INTERPRETED:
        return pytorch.inside_outside(brackets, lengths)  # Triton 3.7 cannot compile `outside` for float64
    words = torch.from_numpy(lengths).to(brackets.device)
    totals, chart, subtrees = _inside(brackets, words)
    flow = brackets.new_zeros(chart.shape)
    _launch(gpu_kernels.outside, chart, words, subtrees, flow, brackets.shape[2])
    return totals, marginals_by_role(Charts(flow.triu(), flow.tril()), brackets)


def _inside(brackets: Brackets, words: Tensor) -> tuple[Totals, Chart, Chart]:
    brackets = brackets.contiguous()
    chart = brackets.new_empty(brackets.shape[1:], dtype=torch.float64)
    subtrees, totals = torch.empty_like(chart), chart.new_empty(len(words))
    _launch(gpu_kernels.inside, brackets, words, chart, subtrees, totals, *_sizes(brackets))
    return totals, chart, subtrees


def _sizes(brackets: Brackets) -> tuple[int, int]:
    """The kernels' `fence` and `to_right`."""
    return brackets.shape[2], (len(brackets) - 1) * brackets[0].numel()


def _launch(kernel: Any, first: Tensor, words: Tensor, *rest: Tensor | int) -> None:
    # Triton launches on the current device; its interpreter computes with numpy, which warns of infinities.
    with torch.cuda.device(words.device) if words.is_cuda else nullcontext(), np.errstate(all="ignore"):
        if len(words):
            kernel[(len(words),)](first, words, *rest, TILE=gpu_kernels.TILE_SIZE, **gpu_kernels.OPTIONS)
