import math
import re

import pytest
import torch
from hypothesis import given, settings
from hypothesis import strategies as st

from span_parser.decoding import (
    best_trees,
    constrain,
    k_best_trees,
    marginals,
    minimum_risk_trees,
    sample_trees,
)
from span_parser.errors import InputError
from tests.decoding.oracles import all_trees, nodes_of, noise, printed


@st.composite
def problems(draw):
    labels, length = draw(st.sampled_from([(2, 4), (3, 3), (None, 6)]))
    spans = st.sampled_from([(i, i + w) for w in [*range(2, length + 1), 1] for i in range(length - w + 1)])
    named = st.none() if labels is None else st.none() | st.lists(st.integers(1, labels - 1), min_size=1)
    rules = st.lists(st.builds(lambda span, names: (*span, names), spans, named), max_size=3)
    empty_label = draw(st.sampled_from([0, None])) if labels else None
    scores = noise(1, length + 1, length + 1, *([labels] if labels else []))
    return scores, length, empty_label, draw(rules), draw(rules)


def has(constituents, rule):
    return any((i, j) == rule[:2] and (rule[2] is None or label in rule[2]) for i, j, label in constituents)


@settings(max_examples=60)
@given(problems())
def test_exactly_the_trees_that_meet_the_constraints_remain(problem):
    scores, length, empty_label, required, forbidden = problem
    expected = {
        tree: score
        for tree, score in all_trees(scores[0], length, empty_label).items()
        if all(has(printed(tree, empty_label), rule) for rule in required)
        and not any(has(printed(tree, empty_label), rule) for rule in forbidden)
    }
    try:
        masked = constrain(scores, [length], [required], [forbidden], empty_label=empty_label)
        best = best_trees(masked, [length], empty_label=empty_label)
    except InputError:
        assert not expected
    else:
        assert all_trees(masked[0], length, empty_label) == expected
        assert nodes_of(best, length, 0) == max(expected, key=expected.get)


def test_constraints_compose_with_every_decoder():
    scores = noise(2, 7, 7, 3)
    masked = constrain(scores, [3, 6], [[], [(1, 4, 2), (4, 6)]], [[], [(1, 3)]], empty_label=0)
    assert torch.equal(masked[0], scores[0])
    assert scores.isfinite().all()
    chances = marginals(masked, [3, 6], empty_label=0)[1]
    assert [chances[1, 4, 2], chances[4, 6, 1:].sum(), chances[1, 3, 1:].sum()] == pytest.approx([1, 1, 0])
    trees = [nodes_of(minimum_risk_trees(masked, [3, 6], empty_label=0), 6, 1)]
    for decode in [k_best_trees, sample_trees]:
        found = decode(masked, [3, 6], 20, empty_label=0)
        trees += [nodes_of(found, 6, 1, rank) for rank in range(20)]
    for tree in (printed(tree, 0) for tree in trees):
        assert has(tree, (1, 4, [2])) and has(tree, (4, 6, None)) and not has(tree, (1, 3, None))


def test_a_flat_tree_meets_a_ban_on_every_span():
    every = [(i, j) for j in range(5) for i in range(j)]
    masked = constrain(noise(1, 5, 5, 2), [4], forbidden=[every], empty_label=0)
    assert not best_trees(masked, [4], empty_label=0).labels.any()


def test_spans_may_come_as_a_tensor():
    masked = constrain(torch.zeros(1, 4, 4), [3], torch.tensor([[[0, 2]]]))
    assert (masked == -math.inf).nonzero().tolist() == [[0, 1, 3]]


@pytest.mark.parametrize(
    ("required", "forbidden", "message"),
    [
        ([[(2, 4), (0, 4), (1, 2), (0, 3)]], None, "(0, 3) and (2, 4) of sentence 0 cross"),
        ([[(0, 2)]], [[(0, 2)]], "(0, 2) of sentence 0 is required, but"),
        ([[(0, 2, 1), (0, 2, 2)]], None, "(0, 2) of sentence 0 is required, but"),
        ([[(0, 5)]], None, "required[0] holds (0, 5), which is no span"),
        (None, [[(2, 2)]], "forbidden[0] holds (2, 2), which is no span"),
        ([[(-1, 2)]], None, "no span"),
        ([[(0, 2, 3)]], None, "index from 0 to 2"),
        ([[(0, 2, "NP")]], None, "index from 0 to 2"),
        ([[(0, 2, 0)]], None, "the empty label marks no constituent"),
        ([[(0.0, 2.5)]], None, "whole numbers"),
        ([(0, 2)], None, "required[0] holds 0. Write a span as"),
        ([[], []], None, "one list of spans for each sentence"),
        (3, None, "one list of spans for each sentence"),
    ],
)
def test_bad_constraints_are_named(required, forbidden, message):
    with pytest.raises(InputError, match=re.escape(message)):
        constrain(torch.zeros(1, 6, 6, 3), [4], required, forbidden, empty_label=0)


def test_what_unlabelled_scores_cannot_express_is_refused():
    with pytest.raises(InputError, match="no label axis"):
        constrain(torch.zeros(1, 4, 4), [3], [[(0, 2, 1)]])
    with pytest.raises(InputError, match="every tree has it"):
        constrain(torch.zeros(1, 4, 4), [3], forbidden=[[(1, 2)]])
