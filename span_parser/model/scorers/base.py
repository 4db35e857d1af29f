"""The interface of a span scorer: word vectors in; a loss, a best tree or any span's scores out."""

from abc import ABC, abstractmethod
from typing import ClassVar, NamedTuple

import torch
from jaxtyping import Float, Int
from torch import Tensor, nn

Words = Float[Tensor, "batch word width"]
Lengths = Int[Tensor, "batch"]
Features = dict[str, Tensor]
"""What a scorer keeps of a batch to score its spans, by fencepost."""


class SpanIndex(NamedTuple):
    """Any number of spans from a batch. It indexes a chart directly: `chart[index]`."""

    sentences: Int[Tensor, "span"]
    starts: Int[Tensor, "span"]
    ends: Int[Tensor, "span"]


class LabelledSpans(NamedTuple):
    """Binary trees, sentence after sentence, each as its 2n-1 spans in preorder.

    To a probabilistic `loss`, they may be the spans of many trees, weighted by `confidences`.
    """

    spans: SpanIndex
    labels: Int[Tensor, "span"]
    confidences: Float[Tensor, "span"] | None = None


class SpanScorer(nn.Module, ABC):
    probabilistic: ClassVar[bool]
    """Whether a tree's exponentiated score is proportional to its probability."""
    label_output: nn.Linear

    def __init__(self, word_width: int) -> None:
        super().__init__()
        self.edges = nn.Parameter(torch.zeros(2, word_width))

    @abstractmethod
    def loss(self, words: Words, lengths: Lengths, gold: LabelledSpans, margin: float) -> Float[Tensor, ""]:
        """Summed over the batch. `margin` is what each wrong span costs."""

    @abstractmethod
    def features(self, words: Words, lengths: Lengths) -> Features:
        """A factored scorer's include `brackets`, the score of each span whatever its label."""

    @abstractmethod
    def label_scores(self, features: Features, spans: SpanIndex) -> Float[Tensor, "span label"]:
        """What each label adds to its span's score in `brackets`, if there are any."""

    @abstractmethod
    def best(self, words: Words, lengths: Lengths, confidence: bool = False) -> LabelledSpans: ...

    def neighbours(self, words: Words, lengths: Lengths) -> tuple[Tensor, Tensor]:
        """For each fencepost, the word before it and the word after it, with learnt vectors at the edges."""
        batch, longest, width = words.shape
        opening, closing = self.edges.to(words.dtype)
        padded = torch.cat([opening.expand(batch, 1, width), words, closing.expand(batch, 1, width)], 1)
        at_end = torch.arange(longest + 1, device=words.device) == lengths[:, None]
        return padded[:, :-1], torch.where(at_end[..., None], closing, padded[:, 1:])


def argmax(scores: Float[Tensor, "*item choice"]) -> Int[Tensor, "*item"]:
    """`scores.argmax(-1)`, which numpy does several times as fast on a CPU."""
    return torch.from_numpy(scores.detach().numpy().argmax(-1)) if scores.is_cpu else scores.argmax(-1)


def flattened(spans: Int[Tensor, "batch node 2"]) -> SpanIndex:
    """The decoder's padded trees, without the padding."""
    sentences, nodes = spans[..., 1].nonzero(as_tuple=True)
    return SpanIndex(sentences, *spans[sentences, nodes].unbind(1))


def gather_fenceposts(
    fenceposts: Float[Tensor, "batch fence width"], sentences: Tensor, places: Tensor
) -> Tensor:
    """`fenceposts[sentences, places]`, but quicker, and with a gradient that is summed in a fixed order."""
    return fenceposts.flatten(0, 1).index_select(0, sentences * fenceposts.shape[1] + places)
