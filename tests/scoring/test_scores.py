import itertools
import random
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given

from span_parser import InputError, Tree
from span_parser.scoring import COLLINS, SPMRL, Scores, score_trees
from span_parser.scoring.sentence import SentenceScore
from span_parser.scoring.significance import f1_interval, paired_difference
from tests.trees.random_trees import pairs_of_trees

GOLD = "(TOP (S (NP (NNS Owls)) (VP (VBP eat) (NP (NNS mice))) (. .)))"


def score(gold, predicted, conventions=COLLINS):
    gold, predicted = (Tree.from_string(text, function_tags=True) for text in (gold, predicted))
    return score_trees([gold], [predicted], conventions)


def test_punctuation_is_decided_by_the_gold_tags():
    for tag in (".", "NN"):
        scores = score(GOLD, f"(TOP (S (NP (NNS Owls)) (VP (VBP eat) (NN mice) ({tag} .))))")
        assert (scores.precision, scores.recall, round(scores.f1, 2)) == (100, 75, 85.71)
        assert (scores.exact_match, round(scores.tagging_accuracy, 2)) == (0, 66.67)


def test_conventions():
    gold = "(S (NP-SBJ (NML (A a) (B b)) (C c)) (PRT (D d)) (. .))"
    predicted = "(S (NP-TMP (A a) (B b) (C c)) (ADVP (D d) (. .)))"
    assert score(gold, predicted).brackets == (3, 4, 3)
    assert score(gold, predicted, COLLINS.ignoring(["NML"])).brackets == (3, 3, 3)
    assert score(gold, predicted, SPMRL).brackets == (2, 4, 3)
    assert score(gold, predicted, replace(COLLINS, function_tags=True)).brackets == (2, 4, 3)
    assert score("(A (B b) (C c))", "(X (B b) (C c))", replace(COLLINS, labelled=False)).f1 == 100


def test_a_tree_of_219_brackets_matches_itself():
    text = "(S " + "(NP (NN a))" * 218 + ")"
    assert score(text, text).brackets == (219, 219, 219)


def brute_force_brackets(tree, gold):
    kept = [index for index, tag in enumerate(gold.tags) if tag not in (",", ".")]
    covered = [
        (frozenset(index for index in kept if span.start <= index < span.end), label.replace("PRT", "ADVP"))
        for span in tree.spans
        for label in span.labels
    ]
    return Counter(bracket for bracket in covered if bracket[0])


@given(pairs_of_trees())
def test_counts_equal_those_from_sets_of_words(pair):
    gold, predicted = (brute_force_brackets(tree, pair[0]) for tree in pair)
    scores = score_trees([pair[0]], [pair[1]])
    assert scores.brackets == ((gold & predicted).total(), gold.total(), predicted.total())
    crossing = sum(any(a & b and a - b and b - a for b, _ in gold) for a, _ in predicted.elements())
    assert scores.average_crossing == crossing
    assert sum(counts.gold for counts in scores.by_label().values()) == gold.total()


def test_breakdowns():
    scores = score(GOLD, "(S (NP (NNS Owls)) (VP (VBP eat) (ADJP (NNS mice))) (. .))")
    assert scores.by_label() == {"NP": (1, 2, 1), "S": (1, 1, 1), "VP": (1, 1, 1), "ADJP": (0, 0, 1)}
    assert scores.confusions() == [("NP", "ADJP", 1)]
    assert scores.by_length() == {"1-10": scores}


def test_the_first_mismatch_shows_both_sentences():
    a, b, c = (Tree.from_string(f"(S (NN {word}) (VB ran))") for word in "ABC")
    with pytest.raises(
        InputError, match=r'sentence 2 differs at token 1: gold is "B ran", but predicted is "C ran"'
    ):
        score_trees([a, b, c], [a, c])
    with pytest.raises(InputError, match="the predicted trees have ended"):
        score_trees([a, b], [a])
    with pytest.raises(InputError, match="the gold trees have ended"):
        score_trees([a], [a, b])


def test_escapes_are_no_mismatch():
    assert score("(NP (CD 1\\/2))", "(NP (CD 1/2))").f1 == 100


def system(matches, brackets=6):
    wrong = (0, 1, "X")
    return Scores(
        tuple(
            SentenceScore(5, 5, 5, 0, ("X",) * count, (wrong,) * (brackets - count), (wrong,) * (index % 3))
            for index, count in enumerate(matches)
        )
    )


def test_the_interval_is_that_of_a_plain_bootstrap():
    generator = random.Random(0)
    scores = system([generator.randrange(7) for _ in range(40)])
    plain = sorted(Scores(tuple(generator.choices(scores.sentences, k=40))).f1 for _ in range(2000))
    assert f1_interval(scores) == pytest.approx((plain[50], plain[1950]), abs=1.0)
    assert f1_interval(scores) == f1_interval(scores)


def test_the_p_value_is_that_of_trying_every_swap():
    ours, theirs = system([6, 5, 6, 4, 6, 3, 5, 6]), system([4, 5, 3, 5, 4, 3, 2, 6])
    pairs = list(zip(ours.sentences, theirs.sentences, strict=True))
    gaps = []
    for swapped in itertools.product(*[(pair, pair[::-1]) for pair in pairs]):
        first, second = zip(*swapped, strict=True)
        gaps.append(abs(Scores(first).f1 - Scores(second).f1))
    difference = paired_difference(ours, theirs)
    assert difference.p_value == pytest.approx(
        sum(gap >= difference.f1 - 1e-9 for gap in gaps) / 256, abs=0.015
    )
    assert difference.interval[0] < difference.f1 == ours.f1 - theirs.f1 < difference.interval[1]
    assert paired_difference(ours, ours) == (0, (0, 0), 1)
    with pytest.raises(InputError, match="same gold trees"):
        paired_difference(ours, system([1]))
