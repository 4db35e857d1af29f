"""The best tree, the partition function and the marginals."""

from typing import Any, NamedTuple

import torch
from torch import Tensor


class Trees(NamedTuple):
    scores: Tensor
    spans: Tensor
    labels: Tensor | None


def _prepare(scores: Tensor, lengths: Any) -> tuple[Tensor, Tensor]:
    scores = scores if scores.dtype == torch.float64 else scores.float()
    return scores, torch.as_tensor(lengths, dtype=torch.int64).contiguous()


def best_trees(scores: Tensor, lengths: Any, backend: str = "auto") -> Trees:
    """The highest-scoring binary tree of each sentence."""
    from span_parser.decoding import cpu

    scores, lengths = _prepare(scores, lengths)
    brackets = scores.detach().amax(-1) if scores.dim() == 4 else scores.detach()
    spans = cpu.best_spans(brackets, lengths)
    picked = scores[torch.arange(len(scores))[:, None], spans[..., 0], spans[..., 1]]
    real, labels = spans[..., 1] > 0, None
    if scores.dim() == 4:
        picked, labels = picked.max(-1)
        labels = labels * real
    return Trees(torch.where(real, picked, 0).sum(-1), spans, labels)


def _inside_outside(scores: Tensor, lengths: Tensor, outside: bool) -> tuple[Tensor, Tensor]:
    from span_parser.decoding import cpu

    if scores.dim() == 3:
        return cpu.inside_outside(scores, lengths, outside)
    totals, found = cpu.inside_outside(scores.logsumexp(-1), lengths, outside)
    return totals, (found[..., None] * scores.softmax(-1).nan_to_num(0) if outside else found)


class _LogPartition(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, scores: Tensor, lengths: Tensor) -> Tensor:
        totals, found = _inside_outside(scores.detach(), lengths, ctx.needs_input_grad[0])
        ctx.save_for_backward(found)
        return totals

    @staticmethod
    def backward(ctx: Any, grad: Tensor) -> tuple[Tensor, None]:
        (found,) = ctx.saved_tensors
        return found * grad.view(-1, *[1] * (found.dim() - 1)), None


def log_partition(scores: Tensor, lengths: Any, backend: str = "auto") -> Tensor:
    """Log of the summed exponentiated scores of all binary trees."""
    return _LogPartition.apply(*_prepare(scores, lengths))


def marginals(scores: Tensor, lengths: Any, backend: str = "auto") -> Tensor:
    """The probability that each span is in the tree."""
    return _inside_outside(*_prepare(scores.detach(), lengths), True)[1]
