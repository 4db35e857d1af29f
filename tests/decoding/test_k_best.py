import math

import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

from span_parser.decoding import best_trees, k_best_trees
from tests.decoding.oracles import all_trees, batches, nodes_of, noise, printed, probabilities


@given(batches(), st.sampled_from([7, 1, 2, 60]))
def test_k_best_is_the_head_of_brute_forces_ranking(batch, k):
    scores, lengths, empty_label = batch
    found = k_best_trees(scores, lengths, k, empty_label=empty_label)
    for b, length in enumerate(lengths):
        trees = all_trees(scores[b], length, empty_label)
        count, chances = min(k, len(trees)), probabilities(trees)
        listed = [nodes_of(found, length, b, rank) for rank in range(count)]
        assert found.counts[b] == count == len({printed(tree, empty_label) for tree in listed})
        ranking = pytest.approx(sorted(trees.values(), reverse=True)[:k], abs=1e-4)
        assert [trees[tree] for tree in listed] == ranking
        assert found.scores[b, :count].tolist() == ranking
        assert found.probabilities[b, :count].tolist() == pytest.approx(
            [chances[t] for t in listed], rel=1e-5
        )
        assert found.scores[b, count:].eq(-math.inf).all()
        assert not found.probabilities[b, count:].any()
        assert not found.spans[b, count:].any()


def test_all_printed_trees_come_once_and_their_probabilities_sum_to_one():
    found = k_best_trees(noise(1, 5, 5, 2), [4], 10**30, empty_label=0)
    # Four words have 11 bracketings of any arity; the root and each word may have the label or not.
    assert len({printed(nodes_of(found, 4, 0, rank), 0) for rank in range(found.counts[0])}) == 11 * 2**5
    assert found.counts.tolist() == [11 * 2**5]
    assert found.probabilities.sum().item() == pytest.approx(1)


@pytest.mark.parametrize("empty_label", [None, 0])
def test_the_first_of_tied_trees_is_the_best_tree(empty_label):
    scores, lengths = noise(3, 21, 21, 3).round(), [20, 7, 13]
    found = k_best_trees(scores, lengths, 3, empty_label=empty_label)
    best = best_trees(scores, lengths, empty_label=empty_label)
    assert torch.equal(found.spans[:, 0], best.spans)
    assert torch.equal(found.labels[:, 0], best.labels)
