import pytest

from span_parser import Tree
from span_parser.training.data.constructions import Rewriter

WORDS = "(NP (NN store) (VBZ closes))"
CLAUSES = "(S (NP-SBJ (PRP I)) (VP (VBP know) (SBAR (IN that) (S (NP-SBJ (PRP she)) (VP (VBD left))))))"


def derived(*texts):
    trees = [Tree.from_string(text, function_tags=True) for text in texts]
    return {str(tree).removeprefix("(TOP ")[:-1] for tree in Rewriter(trees, seed=1).derive(10)}


@pytest.mark.parametrize(
    ("source", "wanted"),
    [
        (
            "(S (NP-SBJ (PRP We)) (VP (MD can) (VP (VB store) (NP (NN milk)))))",
            "(S-IMP (VP (VB Store) (NP (NN milk))) (. .))",
        ),
        (
            "(S (NP-SBJ (DT The) (NN bank)) (VP (VBD closed) (NP (DT a) (NN branch))) (. .))",
            "(S (NP-SBJ (NN Bank)) (VP (VBZ closes) (NP (NN branch))))",
        ),
        (
            "(S (NP-SBJ (DT A) (NN man)) (VP (VBD was) (VP (VBN hurt) (ADVP (RB badly)))))",
            "(S (NP-SBJ (NN Man)) (VP (VBN hurt) (ADVP (RB badly))))",
        ),
        (
            "(S (NP-SBJ (DT This)) (VP (VBZ hurts)))",
            "(S (SBAR-SBJ (IN That) (S (NP-SBJ (PRP she)) (VP (VBD left)))) (VP (VBZ hurts)))",
        ),
        (
            "(S (NP-SBJ (PRP It)) (VP (VBZ 's) (ADJP-PRD (RB very) (JJ late))))",
            "(S (NP-SBJ (PRP Its)) (VP (ADJP-PRD (RB very) (JJ late))))",
        ),
        (
            "(S (NP-SBJ (NP (NNP Ann)) (, ,) (NP (NN vet))) (, ,) (VP (VBD came)))",
            "(S (NP-SBJ (NP (NNP Ann)) (PRN (-LRB- -LRB-) (NP (NN vet)) (-RRB- -RRB-))) (VP (VBD came)))",
        ),
    ],
)
def test_each_rewrite(source, wanted):
    assert derived(source, WORDS, CLAUSES) == {wanted}


def test_a_verb_phrase_with_a_gap_gives_no_imperative():
    question = "(SBARQ (WHNP (WP What)) (SQ (VP (MD can) (VP (VB store) (ADVP (RB so) (RB well))))))"
    assert derived(question, WORDS) == set()
