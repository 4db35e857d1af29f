from itertools import product

import numpy as np
import pytest
import torch

from span_parser.inference.tag_viterbi import best_valid_tags
from span_parser.model.scorers.base import LabelledSpans, SpanIndex
from span_parser.model.scorers.biaffine import BiaffineScorer
from span_parser.model.scorers.span_mlp import SpanMlpScorer

GOLD = {(0, 3): 1, (0, 2): 0, (0, 1): 2, (1, 2): 0, (2, 3): 1}
BRACKETINGS = [[(0, 3), (0, 2), (0, 1), (1, 2), (2, 3)], [(0, 3), (0, 1), (1, 3), (1, 2), (2, 3)]]
TREES = [
    dict(zip(spans, labels, strict=True)) for spans in BRACKETINGS for labels in product(range(3), repeat=5)
]
LENGTHS = torch.tensor([3])


@torch.no_grad()
def chart_of(scorer, words):
    features = scorer.features(words, LENGTHS)
    starts, ends = torch.triu_indices(4, 4, 1)
    chart = torch.zeros(4, 4, 3)
    chart[starts, ends] = scorer.label_scores(features, SpanIndex(torch.zeros_like(starts), starts, ends))
    return chart + features["brackets"][0, ..., None] if "brackets" in features else chart


def setting(kind):
    torch.manual_seed(0)
    scorer = kind(8, 3, 6)
    for weight in scorer.parameters():
        torch.nn.init.normal_(weight)
    starts, ends = torch.tensor(list(GOLD)).T
    gold = LabelledSpans(
        SpanIndex(torch.zeros(5, dtype=torch.long), starts, ends), torch.tensor([*GOLD.values()])
    )
    words = torch.randn(1, 3, 8) / 3
    chart = chart_of(scorer, words)
    return (
        scorer,
        words,
        gold,
        lambda tree: sum(chart[start, end, label] for (start, end), label in tree.items()),
    )


def test_the_crf_loss_is_the_gold_trees_negative_log_probability():
    scorer, words, gold, score = setting(BiaffineScorer)
    expected = torch.stack([score(tree) for tree in TREES]).logsumexp(0) - score(GOLD)
    torch.testing.assert_close(scorer.loss(words, LENGTHS, gold, margin=0), expected, atol=1e-4, rtol=1e-4)


def test_the_margin_loss_is_the_worst_violation_under_hamming_cost():
    scorer, words, gold, score = setting(SpanMlpScorer)
    cost = lambda tree: sum(GOLD.get(span, 0) != label for span, label in tree.items())  # noqa: E731
    expected = max(score(tree) + cost(tree) for tree in TREES) - score(GOLD)
    torch.testing.assert_close(scorer.loss(words, LENGTHS, gold, margin=1), expected, atol=1e-4, rtol=1e-4)


def test_span_mlp_finds_the_best_tree_and_fixes_the_empty_label_at_zero():
    scorer, words, _, score = setting(SpanMlpScorer)
    (_, starts, ends), labels, _ = scorer.best(words, LENGTHS)
    found = dict(zip(zip(starts.tolist(), ends.tolist(), strict=True), labels.tolist(), strict=True))
    assert score(found) == pytest.approx(max(map(score, TREES)))
    assert not chart_of(scorer, words)[..., 0].any()


@pytest.mark.parametrize("seed", range(5))
def test_viterbi_equals_brute_force_over_valid_sequences(seed):
    scores = torch.randn(3, 4, 3, generator=torch.Generator().manual_seed(seed))
    lengths = [4, 1, 3]
    may_start = torch.tensor([True, True, False])  # O, B, I
    may_follow = torch.tensor([[True, True, False], [True, True, True], [True, True, True]])
    found = best_valid_tags(scores.numpy(), np.array(lengths), may_start.numpy(), may_follow.numpy())
    for row, tags, length in zip(scores, found.tolist(), lengths, strict=True):
        valid = [s for s in product(range(3), repeat=length) if "02" not in "0" + "".join(map(str, s))]
        assert tuple(tags[:length]) == max(valid, key=lambda s, row=row: row[range(len(s)), list(s)].sum())
