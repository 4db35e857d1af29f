import pytest

from span_parser import Tree
from span_parser.training.data.repair import repaired
from span_parser.trees.pairs import bracket_pairs, split_pairs
from span_parser.trees.read import read_trees

OPEN, CLOSE = "(-LRB- -LRB-)", "(-RRB- -RRB-)"
REPAIRS = {
    "a closing bracket hung where the next word attaches": (
        "(S (NP-SBJ (NP (NN Tea)) (CODE -LRB-) (NP (JJ hot) (NN water))) (CODE -RRB-) (VP (VBZ helps)))",
        f"(S (NP-SBJ (NP (NN Tea)) (PRN {OPEN} (NP (JJ hot) (NN water)) {CLOSE})) (VP (VBZ helps)))",
    ),
    "a parenthesis inside a flat noun phrase": (
        f"(NP (DT the) (NN fund) {OPEN} (NP (NNP IMF)) {CLOSE})",
        f"(NP (NP (DT the) (NN fund)) (PRN {OPEN} (NP (NNP IMF)) {CLOSE}))",
    ),
    "a list marker": (
        f"(S {OPEN} (LST (LS a)) {CLOSE} (VP (VB pay)))",
        f"(S (LST {OPEN} (LS a) {CLOSE}) (VP (VB pay)))",
    ),
    "a whole sentence in brackets": (
        f"(S (NP-SBJ {OPEN} (PRP We)) (VP (VBD left) {CLOSE}))",
        f"(S {OPEN} (NP-SBJ (PRP We)) (VP (VBD left)) {CLOSE})",
    ),
    "a slash": ("(NP (NN on) (SYM $$) (NN off))", "(NP (NN on) (SYM /) (NN off))"),
    "markup": ("(S (NP (XX wh-)) (VP (VB go)) (SU /))", "(S (VP (VB go)))"),
    "a dash in two tokens": ("(NP (NN tea) (HYPH -) (HYPH -) (NN milk))", "(NP (NN tea) (: --) (NN milk))"),
    "a lost apostrophe": ("(NP (NNP Ann) (POS ?s))", "(NP (NNP Ann) (POS 's))"),
    "labels of no guideline": ("(CAPTION (NP-HLN (NN Map)) (. .))", "(NP (NN Map) (. .))"),
    "a leading comma": (
        "(S (ADVP (RB So)) (NP-SBJ (, ,) (PRP we)) (VP (VBD left)))",
        "(S (ADVP (RB So)) (, ,) (NP-SBJ (PRP we)) (VP (VBD left)))",
    ),
    "straight quotes": ("(NP ('' \") (NN tea) ('' \"))", "(NP (`` \") (NN tea) ('' \"))"),
    "a partitive": (
        "(NP (QP (CD one) (IN of)) (DT the) (NNS men))",
        "(NP (NP (CD one)) (PP (IN of) (NP (DT the) (NNS men))))",
    ),
    "an adjective's complement": (
        "(ADJP (ADJP (JJ fond)) (PP (IN of) (NP (NN tea))))",
        "(ADJP (JJ fond) (PP (IN of) (NP (NN tea))))",
    ),
    "stacked postmodifiers": (
        "(NP (NP (NP (NNS men)) (PP (IN in) (NP (NN red)))) (VP (VBG singing)))",
        "(NP (NP (NNS men)) (PP (IN in) (NP (NN red))) (VP (VBG singing)))",
    ),
    "an imperative joined to a statement": (
        "(UCP (S-IMP (VP (VB Go))) (CC and) (S (NP-SBJ (PRP I)) (VP (VBP stay))))",
        "(S (S-IMP (VP (VB Go))) (CC and) (S (NP-SBJ (PRP I)) (VP (VBP stay))))",
    ),
}
INTENDED = [
    "(NP (NML (NN ice) (HYPH -) (NN cream)) (NN van))",
    "(ADJP (ADJP (JJR older)) (PP (IN than) (NP (PRP me))))",
]


def tree(text):
    return Tree.from_string(text, function_tags=True)


@pytest.mark.parametrize("habit", REPAIRS)
def test_a_habit_is_mended_once_and_for_all(habit):
    before, after = map(tree, REPAIRS[habit])
    assert str(repaired(before)) == str(after)
    assert repaired(after) == after


@pytest.mark.parametrize("text", INTENDED)
def test_what_the_revised_guidelines_intend_stays(text):
    assert repaired(tree(text)) == tree(text)


@pytest.mark.filterwarnings("ignore::span_parser.SpanParserWarning")
def test_no_pair_stays_split_in_masc_dev(shared):
    trees = read_trees(shared / "data" / "masc" / "dev", skip_bad=True, function_tags=True)
    with_pairs = [tree for tree in trees if bracket_pairs(tree.tokens)]
    assert sum(bool(split_pairs(tree)) for tree in with_pairs) > 10
    assert not any(split_pairs(repaired(tree)) for tree in with_pairs)
