"""The chart parser of Stern et al. (2017) and Kitaev and Klein (2018)."""

from collections.abc import Callable

import torch
from jaxtyping import Float
from torch import Tensor, nn
from torch.nn.functional import pad

from span_parser.decoding import best_trees
from span_parser.decoding.numpy.labelled_chart import EMPTY
from span_parser.model.scorers.base import (
    Features,
    LabelledSpans,
    Lengths,
    SpanIndex,
    SpanScorer,
    Words,
    flattened,
    gather_fenceposts,
)

SPANS_PER_PASS = 8192


class SpanMlpScorer(SpanScorer):
    probabilistic = False

    def __init__(self, word_width: int, labels: int, width: int) -> None:
        super().__init__(word_width)
        self.hidden = nn.Linear(word_width, width, bias=False)
        self.norm = nn.LayerNorm(width)
        self.label_output = nn.Linear(width, labels - 1)
        self.dropout = nn.Dropout(0.0)

    def loss(self, words: Words, lengths: Lengths, gold: LabelledSpans, margin: float) -> Float[Tensor, ""]:
        fenceposts = self._fenceposts(words, lengths)
        fences = fenceposts.shape[1]
        gold_chart = lengths.new_full((len(lengths), fences, fences), EMPTY)
        gold_chart[gold.spans] = gold.labels

        def with_hamming_cost(spans: SpanIndex) -> Tensor:
            scores = self._labels(fenceposts, spans)
            is_wrong = torch.arange(scores.shape[1], device=scores.device) != gold_chart[spans][:, None]
            return scores + margin * is_wrong

        # The search needs no gradient: only the rival's 2n-1 spans are scored again with one.
        with torch.no_grad():
            chart = _dense(lambda spans: with_hamming_cost(spans).amax(-1), lengths, fences)
        rival = flattened(best_trees(chart, lengths).spans)
        rival_score = with_hamming_cost(rival).amax(-1).sum()
        # The gold tree is among the candidates, so the difference needs no hinge.
        return rival_score - self._labels(fenceposts, gold.spans).gather(1, gold.labels[:, None]).sum()

    def best(self, words: Words, lengths: Lengths, confidence: bool = False) -> LabelledSpans:
        fenceposts = self._fenceposts(words, lengths)
        chart = _dense(lambda s: self._labels(fenceposts, s).amax(-1), lengths, fenceposts.shape[1])
        spans = flattened(best_trees(chart, lengths).spans)
        return LabelledSpans(spans, self._labels(fenceposts, spans).argmax(-1))

    def features(self, words: Words, lengths: Lengths) -> Features:
        return {"fenceposts": self._fenceposts(words, lengths)}

    def label_scores(self, features: Features, spans: SpanIndex) -> Float[Tensor, "span label"]:
        return self._labels(features["fenceposts"], spans)

    def _fenceposts(self, words: Words, lengths: Lengths) -> Float[Tensor, "batch fence width"]:
        before, after = self.neighbours(words, lengths)
        half = words.shape[-1] // 2
        # The first layer is linear, so it is applied to n fenceposts rather than to n² differences.
        return self.dropout(self.hidden(torch.cat([before[..., :half], after[..., half:]], -1)))

    def _labels(self, fenceposts: Tensor, spans: SpanIndex) -> Float[Tensor, "span label"]:
        difference = gather_fenceposts(fenceposts, spans.sentences, spans.ends) - gather_fenceposts(
            fenceposts, spans.sentences, spans.starts
        )
        return pad(self.label_output(self.norm(difference).relu()).float(), (1, 0))


def _dense(score: Callable[[SpanIndex], Tensor], lengths: Lengths, fences: int) -> Tensor:
    """A chart of `score` over all spans, a slice at a time to bound the hidden layer's memory."""
    fence = torch.arange(fences, device=lengths.device)
    inside = (fence[:, None] < fence) & (fence <= lengths[:, None, None])
    chart = None
    for some in inside.nonzero().split(SPANS_PER_PASS if lengths.is_cpu else 32 * SPANS_PER_PASS):
        spans = SpanIndex(*some.unbind(1))
        scores = score(spans)
        if chart is None:
            chart = scores.new_zeros(*inside.shape, *scores.shape[1:])
        chart[spans] = scores
    assert chart is not None
    return chart
