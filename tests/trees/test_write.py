import json
import pickle
from dataclasses import replace

import nltk
import pytest
from hypothesis import given
from hypothesis import strategies as st

from span_parser import InputError, Tree
from span_parser.scoring import score_trees
from span_parser.trees.binarise import binarise, unbinarise
from span_parser.trees.read import read_trees
from span_parser.trees.tree import Span
from span_parser.trees.write import to_brackets, to_json, to_pretty
from tests.trees.random_trees import trees

OWLS = Tree.from_string("(S (NP (DT The) (NNS owls)) (VP (VBP eat) (NP (NNS mice))) (. .))")
plain_trees = trees(st.sampled_from("abc"))


@given(trees())
def test_writing_then_reading_is_the_identity(tree):
    line = to_brackets(tree)
    assert len(line.splitlines()) == 1
    assert Tree.from_string(line) == Tree.from_string(to_pretty(tree)) == tree
    assert Tree.from_nltk(tree.to_nltk()) == tree
    assert tuple(json.loads(to_json(tree))["tokens"]) == tree.tokens
    assert len(to_json(tree).splitlines()) == 1


@given(plain_trees)
def test_nltk_reads_our_brackets_as_the_tree_that_we_convert_to(tree):
    assert nltk.Tree.fromstring(str(tree)) == nltk.Tree.fromstring(to_pretty(tree)) == tree.to_nltk()


def test_awkward_tokens_are_one_leaf_each_for_nltk():
    tokens = ("(", "cup(s)", ":-)", "a\\", "{", "[", "New York", "\n")
    tree = Tree(tokens, ("$(",) + ("X",) * 7, (Span(0, 4, ("A B",)),))
    leaves = ["-LRB-", "cup-LRB-s-RRB-", ":--RRB-", "a\\", "-LCB-", "[", "New-U+0020-York", "-U+000A-"]
    assert nltk.Tree.fromstring(str(tree)).leaves() == leaves
    assert Tree.from_string(str(tree)).tokens == tokens


def test_pretty():
    assert to_pretty(OWLS).splitlines() == [
        "(TOP",
        "  (S",
        "    (NP (DT The) (NNS owls))",
        "    (VP (VBP eat)",
        "      (NP (NNS mice)))",
        "    (. .)))",
    ]


def test_json_carries_what_the_tree_has():
    tree = Tree(("Go", "("), ("VB", "X"), (Span(0, 1, ("S", "VP")),))
    assert set(json.loads(to_json(tree))) == {"tokens", "tags", "tree", "constituents"}
    full = replace(tree, offsets=((4, 6), (7, 8)), text="Go (", confidences=(0.5,), probability=0.25)
    place = {"start": 0, "end": 1, "start_char": 4, "end_char": 6, "confidence": 0.5}
    assert json.loads(to_json(full)) == {
        "text": "Go (",
        "tokens": ["Go", "("],
        "tags": ["VB", "X"],
        "tree": "(TOP (S (VP (VB Go))) (X -LRB-))",
        "constituents": [{"label": "S", **place}, {"label": "VP", **place}],
        "offsets": [[4, 6], [7, 8]],
        "probability": 0.25,
    }


def test_a_word_with_no_tag_is_printed_bare():
    assert str(Tree(("a", "b"), ("", "N"), (Span(0, 2, ("S",)),))) == "(TOP (S a (N b)))"


@given(trees())
def test_binarising_gives_a_full_binary_tree_in_preorder_and_is_undone(tree):
    binary = binarise(tree)
    bounds = [(span.start, -span.end) for span in binary.spans]
    assert bounds == sorted(set(bounds))
    assert len(bounds) == 2 * len(tree.tokens) - 1
    assert not any(a.start < b.start < a.end < b.end for a in binary.spans for b in binary.spans)
    assert unbinarise(binary) == tree
    assert binarise(binary) == binary
    assert str(binary) == str(tree)


@given(plain_trees)
def test_binarising_groups_from_the_left_as_nltk_does(tree):
    expected = tree.to_nltk()
    expected.chomsky_normal_form(factor="left")
    wide = {span[:2] for span in Tree.from_nltk(expected).spans if span.end - span.start > 1}
    whole = {(0, len(tree.tokens))}
    assert {span[:2] for span in binarise(tree).spans if span.end - span.start > 1} - whole == wide - whole


def test_unbinarising_keeps_each_spans_confidence():
    binary = binarise(Tree.from_string("(S (A a) (NP (B b)))"))
    assert unbinarise(replace(binary, confidences=(0.1, 0.2, 0.3))).confidences == (0.1, 0.3)


@pytest.mark.parametrize(
    "text",
    [
        "(NP " + "(NN a) " * 1200 + ")",
        "(X " * 5000 + "(NN a)" + ")" * 5000,
        "(X (NN a) " * 5000 + ")" * 5000,
        "(X " * 5000 + "(NN a)) " * 5000,
    ],
    ids=["flat", "unary", "right-branching", "left-branching"],
)
def test_size_and_depth_meet_no_recursion_limit(text):
    tree = Tree.from_string(text)
    assert unbinarise(binarise(tree)) == tree == pickle.loads(pickle.dumps(tree))
    assert Tree.from_string(to_pretty(tree)) == Tree.from_string(json.loads(to_json(tree))["tree"]) == tree
    assert Tree.from_nltk(tree.to_nltk()) == tree
    assert score_trees([tree], [tree]).f1 == 100


def test_nltk_trees_are_normalised_and_checked():
    annotated = nltk.Tree.fromstring("(S (NP-SBJ (-NONE- *)) (VP (VB go) (-LRB- -LRB-)))")
    assert str(Tree.from_nltk(annotated)) == "(TOP (S (VP (VB go) (-LRB- -LRB-))))"
    assert str(Tree.from_nltk(nltk.Tree("NP", [("owls", "NNS")]))) == "(TOP (NP (NNS owls)))"
    with pytest.raises(InputError, match="several words"):
        Tree.from_nltk(nltk.Tree("NP", ["ice", "cream"]))


def test_nltk_corpora_are_found_by_name(tmp_path, monkeypatch):
    monkeypatch.setattr(nltk.data, "path", [str(tmp_path)])
    with pytest.raises(InputError, match=r"nltk\.downloader treebank"):
        list(read_trees("nltk:treebank"))
    folder = tmp_path / "corpora" / "treebank"
    for name, text in [
        ("combined/a.mrg", str(OWLS)),
        ("raw/a", "The owls"),
        ("parsed/a.prd", "(NP The owls)"),
    ]:
        (folder / name).parent.mkdir(parents=True)
        (folder / name).write_text(text)
    assert list(read_trees("nltk:treebank")) == [OWLS]
