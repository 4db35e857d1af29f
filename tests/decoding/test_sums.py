import math

import pytest
import torch
from hypothesis import given
from torch.testing import assert_close

from span_parser.decoding import entropy, log_partition, marginals
from tests.decoding.oracles import all_trees, batches, log_sum, noise, probabilities, span_probabilities


def test_log_partition_and_marginals_are_brute_forces(run):
    @run.for_all(batches())
    def _(batch):
        scores, lengths, empty_label = batch
        totals = run(log_partition, scores, lengths, empty_label=empty_label)
        found = run(marginals, scores, lengths, empty_label=empty_label)
        for b, length in enumerate(lengths):
            trees = all_trees(scores[b], length, empty_label)
            assert totals[b].item() == pytest.approx(log_sum(trees), abs=1e-4)
            assert_close(found[b], span_probabilities(trees, scores[b].shape).float())


@given(batches())
def test_entropy_is_brute_forces(batch):
    scores, lengths, empty_label = batch
    found = entropy(scores, lengths, empty_label=empty_label)
    for b, length in enumerate(lengths):
        chances = probabilities(all_trees(scores[b], length, empty_label)).values()
        assert found[b].item() == pytest.approx(-sum(p * math.log(p) for p in chances if p), abs=1e-4)


@pytest.mark.parametrize(("labels", "empty_label"), [((), None), ((2,), 0)])
def test_gradcheck(run, labels, empty_label):
    scores = noise(2, 4, 4, *labels, dtype=torch.float64).requires_grad_()
    assert torch.autograd.gradcheck(
        lambda scores: run(log_partition, scores, [3, 2], empty_label=empty_label),
        scores,
        fast_mode=run.backend == "triton",
    )


@pytest.mark.parametrize("backend", ["pytorch", "cpu"])
def test_counts_of_trees_are_catalan_numbers_even_past_float64s_range(backend):
    lengths = [1, 2, 5, 20, 600 if backend == "cpu" else 50]
    fence = max(lengths) + 1
    totals = log_partition(torch.zeros(5, fence, fence, dtype=torch.float64), lengths, backend)
    assert totals.tolist() == pytest.approx([math.log(math.comb(2 * n - 2, n - 1) // n) for n in lengths])


@pytest.mark.parametrize("scale", [1, 1000])
def test_longer_sentences_agree_and_keep_the_invariants(scale):
    lengths = [70, 8, 9, 10, 17, 32, 33, 34]
    scores = scale * noise(len(lengths), 71, 71, dtype=torch.float64)
    found = marginals(scores, lengths, "cpu")
    assert_close(found, marginals(scores, lengths, "pytorch"))
    assert found.sum((1, 2)).tolist() == pytest.approx([2 * n - 1 for n in lengths])
    assert found[range(len(lengths)), 0, lengths].eq(1).all()
    assert found.max() <= 1


def test_a_sentence_with_no_tree_has_no_weight_and_no_gradient(run):
    scores = noise(2, 4, 4)
    scores[0, 0, 2] = scores[0, 1, 3] = -math.inf
    totals = run(log_partition, scores.requires_grad_(), [3, 3])
    totals.backward(torch.ones(2))
    assert totals[0] == -math.inf
    assert scores.grad.sum((1, 2)).tolist() == pytest.approx([0, 5])


@pytest.mark.parametrize("mask", [-1e9, torch.finfo(torch.float32).min])
def test_a_huge_negative_score_forbids_a_span_like_minus_infinity(run, mask):
    scores, exact = noise(1, 5, 5), noise(1, 5, 5)
    scores[0, [0, 2], [2, 4]], exact[0, [0, 2], [2, 4]] = mask, -math.inf
    assert_close(run(marginals, scores, [4]), marginals(exact, [4], "pytorch"))
