import random
from collections import Counter

import pytest

from span_parser import Tree
from span_parser.training.config import Config
from span_parser.training.data.augment import augmented, with_hyphens_joined, without_full_stop
from span_parser.training.data.corpus import Corpus, Plan
from span_parser.training.distil.text import shares
from span_parser.trees.binarise import binarise
from span_parser.trees.read import read_trees
from tests.tiny import SAMPLE

TREES = list(read_trees(SAMPLE / "train.mrg"))


def seen(plan, epoch):
    return [tree for step in plan.steps(epoch) for batch in step for tree in batch]


def test_an_epoch_sees_each_tree_once_and_its_share_of_a_mix():
    plan = Plan(
        Corpus([(TREES[:100], 1.0), (TREES[100:140], 0.5)], []), Config(epochs=2.5, accumulate=3), len
    )
    assert Counter(seen(plan, 0) + seen(plan, 1)) == Counter(TREES[:100] * 2 + TREES[100:140])
    assert len(seen(plan, 2)) == 60
    assert seen(plan, 0) == seen(plan, 0) != seen(plan, 1)


@pytest.mark.parametrize(
    ("rewrite", "before", "after"),
    [
        (
            with_hyphens_joined,
            "(NP (DT a) (ADJP (RB well) (HYPH -) (VBN known)) (NN owl))",
            "(NP (DT a) (JJ well-known) (NN owl))",
        ),
        (
            with_hyphens_joined,
            "(NP (ADJP (NML (NNP New) (NNP York)) (HYPH -) (VBN based)) (NNS firms))",
            "(NP (ADJP (NNP New) (VBN York-based)) (NNS firms))",
        ),
        (
            with_hyphens_joined,
            "(NP (NP (NN face)) (HYPH -) (PP (IN to) (HYPH -) (NP (NN face))))",
            "(NP (NN face-to-face))",
        ),
        (without_full_stop, "(S (VP (VB Go) (RB away)) (. .))", "(S (VP (VB Go) (RB away)))"),
        (without_full_stop, "(NP (NP (NNS Owls)) (. .))", "(NP (NNS Owls))"),
    ],
)
def test_rewrites(rewrite, before, after):
    assert rewrite(Tree.from_string(before)) == Tree.from_string(after)


def test_rewritten_trees_are_trees():
    for tree in TREES:
        rewritten = augmented(tree, 1.0, random.Random(0))
        assert Tree.from_string(str(rewritten)) == rewritten
        assert len(binarise(rewritten).spans) == 2 * len(rewritten.tokens) - 1


def test_text_is_drawn_by_the_root_of_each_files_size():
    assert shares([10_000, 0, 40_000], 300) == pytest.approx([0.01, 1, 0.005])
    assert shares([100, 10_000], 5_100) == pytest.approx([1, 0.5])
    assert shares([100, 10_000], None) == pytest.approx([1, 1])


def test_rates_rise_stay_level_and_fall():
    from span_parser.training.optim.optimiser import rate_factor

    assert [rate_factor(step, 8, 0.25, 0.5) for step in range(8)] == [0.5, 1, 1, 1, 1, 0.75, 0.5, 0.25]
    assert [rate_factor(step, 4, 0.5, 0) for step in range(4)] == [0.5, 1, 1, 1]
    assert [rate_factor(step, 5, 0.2) for step in range(5)] == [1, 1, 0.75, 0.5, 0.25]
