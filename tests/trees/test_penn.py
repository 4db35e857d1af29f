from dataclasses import replace

import pytest

from span_parser import Tree
from span_parser.trees.penn import in_penn_style
from span_parser.trees.read import read_trees


@pytest.mark.parametrize(
    ("revised", "penn"),
    [
        ("(NP (NML (NN oil) (NN price)) (NN rise))", "(NP (NN oil) (NN price) (NN rise))"),
        ("(NP (NML (CD 5) (NN %)) (NN rise))", "(NP (ADJP (CD 5) (NN %)) (NN rise))"),
        (
            "(NP (NML (NML (NNP Chief)) (PP (IN of) (NP (NNP Staff)))) (NNP Lee))",
            "(NP (NAC (NNP Chief) (PP (IN of) (NP (NNP Staff)))) (NNP Lee))",
        ),
        (
            "(S-IMP (VP (VB Go) (PP-DIR (IN to) (NP (ADD a.org)))) (NFP :/) (, ;) (HYPH -))",
            "(S (VP (VB Go) (PP-DIR (TO to) (NP (NN a.org)))) (SYM :/) (: ;) (: -))",
        ),
    ],
)
def test_revised_labels_and_tags_become_those_of_1995(revised, penn):
    assert str(in_penn_style(Tree.from_string(revised, function_tags=True))) == f"(TOP {penn})"


def test_confidences_stay_with_their_brackets():
    tree = Tree.from_string("(NP (NML (NN oil) (NN price)) (ADJP (JJ high)) (NN rise))")
    assert in_penn_style(replace(tree, confidences=(0.9, 0.5, 0.7))).confidences == (0.9, 0.7)


@pytest.mark.filterwarnings("ignore::span_parser.SpanParserWarning")
def test_nothing_is_left_that_the_wsj_lacks(shared):
    from span_parser.training.data.repair import repaired

    def symbols(trees):
        return {name for t in trees for name in (*t.tags, *(name for s in t.spans for name in s.labels))}

    wsj = symbols(read_trees(shared / "data" / "nltk_data" / "corpora" / "treebank" / "combined"))
    masc = read_trees(shared / "data" / "masc" / "dev", skip_bad=True)
    assert symbols(in_penn_style(repaired(tree)) for tree in masc) <= wsj
