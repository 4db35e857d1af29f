import math

import pytest
import torch
from hypothesis import given

from span_parser.decoding import best_trees, minimum_risk_trees
from tests.decoding.oracles import (
    all_trees,
    batches,
    dictionary_cky,
    nodes_of,
    noise,
    printed,
    span_probabilities,
)


def test_the_best_tree_is_brute_forces_and_ties_break_alike(run):
    @run.for_all(batches())
    def _(batch):
        scores, lengths, empty_label = batch
        best = run(best_trees, scores, lengths, empty_label=empty_label)
        for b, length in enumerate(lengths):
            trees = all_trees(scores[b], length, empty_label)
            top = pytest.approx(max(trees.values()), abs=1e-4)
            assert best.scores[b].item() == top
            assert trees[nodes_of(best, length, b)] == top
        reference = best_trees(scores, lengths, "pytorch", empty_label=empty_label)
        assert all(a is b or torch.equal(a, b) for a, b in zip(best, reference, strict=True))


@pytest.mark.parametrize("backend", ["pytorch", "cpu"])
@pytest.mark.parametrize("dtype", [torch.float32, torch.float64])
def test_lengths_around_a_vector_and_a_band_match_a_dictionary_cky(backend, dtype):
    lengths = [2, 70, 8, 9, 10, 16, 17, 18, 33, 64, 65]
    scores = (2 * noise(len(lengths), 72, 72, dtype=dtype)).round()
    best = best_trees(scores, lengths, backend)
    assert best.scores.dtype == dtype
    for b, length in enumerate(lengths):
        found = (best.scores[b].item(), best.spans[b, : 2 * length - 1].tolist())
        assert found == dictionary_cky(scores[b], length)


def test_ties_go_to_the_leftmost_split_and_the_lowest_label(run):
    best = run(best_trees, torch.zeros(1, 4, 4, 3), [3])
    assert best.spans.tolist() == [[[0, 3], [0, 1], [1, 3], [1, 2], [2, 3]]]
    assert best.labels.tolist() == [[0] * 5]


@pytest.mark.parametrize("labels", [(), (3,)])
def test_the_gradient_is_one_at_each_span_of_the_best_tree(run, labels):
    scores = noise(2, 5, 5, *labels)
    scores[:, 0, 0] = math.nan
    best = run(best_trees, scores.requires_grad_(), [4, 2])
    best.scores.sum().backward()
    expected = torch.zeros_like(scores).view(2, 5, 5, -1)
    for b, length in enumerate([4, 2]):
        for node in nodes_of(best, length, b):
            expected[b][node] = 1
    assert torch.equal(scores.grad, expected.view_as(scores))
    assert torch.equal(best.scores, run(best_trees, scores.detach(), [4, 2]).scores)


@given(batches())
def test_minimum_risk_maximises_expected_correct_minus_wrong(batch):
    scores, lengths, empty_label = batch
    found = minimum_risk_trees(scores, lengths, empty_label=empty_label)
    for b, length in enumerate(lengths):
        trees = all_trees(scores[b], length, empty_label)
        chance = span_probabilities(trees, scores[b].shape).view(*scores.shape[1:3], -1).numpy()
        gains = {tree: sum(2 * chance[node] - 1 for node in printed(tree, empty_label)) for tree in trees}
        top = pytest.approx(max(gains.values()), abs=1e-4)
        assert found.scores[b].item() == top
        assert gains[nodes_of(found, length, b)] == top


def test_two_thousand_words_in_a_tree_as_deep():
    scores = torch.zeros(1, 2001, 2001)
    scores[0, 0] = 1
    best = best_trees(scores, [2000], "cpu")
    assert best.scores.item() == 2000
    assert best.spans[0, :2000].tolist() == [[0, end] for end in range(2000, 0, -1)]
