"""What decoding returns. Spans are in preorder; rows past a tree's end hold span (0, 0) and label 0."""

import math
from typing import NamedTuple

import torch
from jaxtyping import Float, Int
from torch import Tensor


class Trees(NamedTuple):
    """One tree for each sentence. `labels` is None if the scores had no label axis."""

    scores: Float[Tensor, "batch"]
    spans: Int[Tensor, "batch node 2"]
    labels: Int[Tensor, "batch node"] | None


class Candidates(NamedTuple):
    """Several trees for each sentence. Those past a sentence's count are padding, and score -inf."""

    scores: Float[Tensor, "batch tree"]
    spans: Int[Tensor, "batch tree node 2"]
    labels: Int[Tensor, "batch tree node"] | None
    log_probabilities: Float[Tensor, "batch tree"]
    counts: Int[Tensor, "batch"]

    @property
    def probabilities(self) -> Float[Tensor, "batch tree"]:
        return self.log_probabilities.exp()


def candidates(
    scores: Tensor,
    spans: Tensor,
    labels: Tensor | None,
    log_partitions: Tensor,
    dtype: torch.dtype,
    device: torch.device,
) -> Candidates:
    """Gather trees on a device. Their log-probabilities stay in float64 wherever it exists."""
    log_probabilities = (scores - log_partitions.to(scores.device)[:, None]).clamp_(max=0)
    return Candidates(
        scores.to(dtype).to(device),
        spans.to(device),
        None if labels is None else labels.to(device),
        (log_probabilities.float() if device.type == "mps" else log_probabilities).to(device),
        (scores > -math.inf).sum(1).to(device),
    )
