"""The factored scorer: a tree CRF over unlabelled brackets, then a label for each chosen span.

This is the two-stage parser of Zhang, Zhou and Li (2020), with the biaffine of Dozat and Manning (2017).
"""

import torch
from jaxtyping import Float
from torch import Tensor, nn
from torch.nn.functional import cross_entropy, pad

from span_parser.decoding import best_trees, log_partition, marginals
from span_parser.model.gelu import gelu
from span_parser.model.scorers.base import (
    Features,
    LabelledSpans,
    Lengths,
    SpanIndex,
    SpanScorer,
    Words,
    argmax,
    flattened,
    gather_fenceposts,
)

WIDTHS = 32
"""Spans at least this wide share one width embedding."""
BRACKET_SCALE = 0.25
"""Damps the bilinear product, a sum over the whole width, so that early updates do not saturate the CRF."""


class BiaffineScorer(SpanScorer):
    probabilistic = True

    def __init__(self, word_width: int, labels: int, width: int) -> None:
        super().__init__(word_width)
        self.fencepost = nn.Linear(2 * word_width, 4 * width)
        self.bilinear = nn.Linear(width, width)
        self.start_bias = nn.Linear(width, 1)
        self.width_bias = nn.Embedding(WIDTHS + 1, 1)
        self.content = nn.Linear(word_width, width, bias=False)
        self.width_embedding = nn.Embedding(WIDTHS + 1, width)
        self.label_output = nn.Linear(width, labels)
        self.dropout = nn.Dropout(0.0)
        for weight in (self.bilinear.weight, self.width_bias.weight, self.width_embedding.weight):
            nn.init.zeros_(weight)

    def loss(self, words: Words, lengths: Lengths, gold: LabelledSpans, margin: float) -> Float[Tensor, ""]:
        features = self.features(words, lengths)
        brackets = features["brackets"]
        weights = brackets.new_ones(len(gold.labels)) if gold.confidences is None else gold.confidences
        wanted = torch.zeros_like(brackets).index_put_(gold.spans, weights, accumulate=True)
        cost = margin * (1 - wanted)
        cost.diagonal(1, 1, 2).zero_()
        bracket_loss = log_partition(brackets + cost, lengths).sum() - (brackets * wanted).sum()
        label_losses = cross_entropy(self._labels(features, gold.spans), gold.labels, reduction="none")
        return bracket_loss + (label_losses * weights).sum()

    def best(self, words: Words, lengths: Lengths, confidence: bool = False) -> LabelledSpans:
        features = self.features(words, lengths)
        brackets = features["brackets"]
        spans = flattened(best_trees(brackets, lengths).spans)
        label_scores = self._labels(features, spans)
        if not confidence:
            return LabelledSpans(spans, argmax(label_scores))
        label_probabilities, labels = label_scores.softmax(-1).max(-1)
        return LabelledSpans(spans, labels, marginals(brackets, lengths)[spans] * label_probabilities)

    def label_scores(self, features: Features, spans: SpanIndex) -> Float[Tensor, "span label"]:
        return self._labels(features, spans).log_softmax(-1)

    def features(self, words: Words, lengths: Lengths) -> Features:
        fenceposts = self.fencepost(torch.cat(self.neighbours(words, lengths), -1))
        start, end, label_start, label_end = fenceposts.split(self.bilinear.in_features, -1)
        start, end = self.dropout(gelu(start)), self.dropout(gelu(end))
        query, start_bias = self.bilinear(start), self.start_bias(start)
        running_sum = pad(self.content(words).float().cumsum(1), (0, 0, 1, 0))
        fence = torch.arange(words.shape[1] + 1, device=words.device)
        width_bias = self.width_bias((fence - fence[:, None]).clamp(0, WIDTHS))[..., 0]
        with torch.autocast(words.device.type, enabled=False):
            brackets = torch.baddbmm(
                width_bias + start_bias, query.float() * BRACKET_SCALE, end.float().transpose(1, 2)
            )
        return {
            "brackets": brackets,
            "as_start": label_start.contiguous(),
            "as_end": label_end.contiguous(),
            "running_sum": running_sum,
        }

    def _labels(self, features: Features, spans: SpanIndex) -> Float[Tensor, "span label"]:
        sentences, starts, ends = spans
        widths = ends - starts
        sums = features["running_sum"]
        total = gather_fenceposts(sums, sentences, ends) - gather_fenceposts(sums, sentences, starts)
        hidden = total.div_(widths[:, None])
        hidden += gather_fenceposts(features["as_start"], sentences, starts)
        hidden += gather_fenceposts(features["as_end"], sentences, ends)
        hidden += self.width_embedding(widths.clamp(max=WIDTHS))
        return self.label_output(self.dropout(gelu(hidden))).float()
