import math
from collections import Counter

import pytest
import torch
from hypothesis import given

from span_parser.decoding import sample_trees
from tests.decoding.oracles import all_trees, batches, nodes_of, noise, probabilities


def seeded(seed=0):
    return torch.Generator().manual_seed(seed)


@pytest.mark.parametrize(
    ("labels", "empty_label", "lengths"), [((), None, [3, 5]), ((2,), None, [3, 1]), ((2,), 1, [2, 3])]
)
def test_trees_come_up_as_often_as_they_should(labels, empty_label, lengths):
    scores, draws = noise(2, 6, 6, *labels), 2000
    found = sample_trees(scores, lengths, draws, empty_label=empty_label, generator=seeded())
    for b, length in enumerate(lengths):
        chances = probabilities(all_trees(scores[b], length, empty_label))
        counts = Counter(nodes_of(found, length, b, draw) for draw in range(draws))
        assert set(counts) <= set(chances)
        for tree, chance in chances.items():
            assert abs(counts[tree] - draws * chance) <= 1 + 4.5 * math.sqrt(draws * chance)


@given(batches())
def test_samples_are_allowed_trees_with_their_own_probabilities(batch):
    scores, lengths, empty_label = batch
    found = sample_trees(scores, lengths, 4, empty_label=empty_label, generator=seeded())
    assert found.counts.eq(4).all()
    for b, length in enumerate(lengths):
        chances = probabilities(all_trees(scores[b], length, empty_label))
        expected = [chances[nodes_of(found, length, b, draw)] for draw in range(4)]
        assert found.probabilities[b].tolist() == pytest.approx(expected, rel=1e-5)


def test_every_back_end_draws_the_same_trees(run):
    scores, options = noise(2, 6, 6, 2), {"k": 20, "empty_label": 0}
    expected = sample_trees(scores, [5, 2], backend="pytorch", generator=seeded(), **options)
    torch.testing.assert_close(run(sample_trees, scores, [5, 2], generator=seeded(), **options), expected)


def test_a_seed_repeats_the_samples_on_any_back_end():
    first, again, other = (
        sample_trees(noise(1, 41, 41), [40], 3, backend, generator=seeded(seed)).spans
        for backend, seed in [("cpu", 1), ("pytorch", 1), ("cpu", 2)]
    )
    assert torch.equal(first, again)
    assert not torch.equal(first, other)
