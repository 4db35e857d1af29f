import pytest
from hypothesis import given

from span_parser import InputError, Tree
from span_parser.trees.chunks import Chunk, bracketed
from span_parser.trees.iob import (
    ChunkedSentence,
    chunks_from_iob,
    conll_columns,
    iob_from_chunks,
    is_valid,
    read_conll,
)
from span_parser.trees.read import read_trees
from tests.trees.random_trees import trees

CHUNKED = {
    # The two examples in Jurafsky and Martin's section on partial parsing.
    "[NP The morning flight] [PP from] [NP Denver] [VP has arrived] .": """
        (S (NP (NP (DT The) (NN morning) (NN flight)) (PP (IN from) (NP (NNP Denver))))
           (VP (VBZ has) (VP (VBN arrived))) (. .))""",
    "[NP a flight] [PP from] [NP Indianapolis] [PP to] [NP Houston] [PP on] [NP NWA]": """
        (NP (NP (DT a) (NN flight)) (PP (IN from) (NP (NNP Indianapolis)))
            (PP (TO to) (NP (NNP Houston))) (PP (IN on) (NP (NNP NWA))))""",
    "[NP the owl] [NP 's very old nest]": """
        (NP (NP (DT the) (NN owl) (POS 's)) (ADJP (RB very) (JJ old)) (NN nest))""",
    "[NP It] [NP 's] [VP won]": "(S (NP (NNP It) (POS 's)) (VP (VBD won)))",
    "[NP a long - term plan]": "(NP (DT a) (NML (JJ long) (HYPH -) (NN term)) (NN plan))",
    "[NP a Bank] [PP of] [NP Peru] [NP loan]": """
        (NP (DT a) (NML (NML (NNP Bank)) (PP (IN of) (NP (NNP Peru)))) (NN loan))""",
    "[NP more than $ 5]": "(NP (QP (JJR more) (IN than) ($ $) (CD 5)))",
    "[NP owls and bats] or [NP mice]": "(NP (NP (NNS owls) (CC and) (NNS bats)) (CC or) (NP (NNS mice)))",
    "[VP may not really want to give] [PRT up]": """
        (VP (MD may) (RB not) (ADVP (RB really))
            (VP (VB want) (S (VP (TO to) (VP (VB give) (PRT (RP up)))))))""",
    "[VP asked] [NP us] [VP to go]": "(VP (VBD asked) (S (NP (PRP us)) (VP (TO to) (VP (VB go)))))",
    "[VP is] not [NP two years] [ADJP old]": """
        (VP (VBZ is) (RB not) (ADJP (NP (CD two) (NNS years)) (JJ old)))""",
    "[VP will eat] and [VP sleep]": "(VP (MD will) (VP (VP (VB eat)) (CC and) (VP (VB sleep))))",
    "[VP buy and sell] [NP it]": "(VP (VB buy) (CC and) (VB sell) (NP (PRP it)))",
    "[ADVP Why] did [NP it] [VP go] ?": """
        (SBARQ (WHADVP (WRB Why)) (SQ (VBD did) (NP (PRP it)) (VP (VB go))) (. ?))""",
    "[SBAR so that] [NP it] [VP ran] [PP because of] [NP us]": """
        (SBAR (IN so) (IN that) (S (NP (PRP it)) (VP (VBD ran) (PP (IN because) (IN of) (NP (PRP us))))))""",
    "-LSB- -LRB-": "(X (SYM [) (SYM -LRB-))",
}


@pytest.mark.parametrize("expected", CHUNKED)
def test_chunks_follow_conll(expected):
    tree = Tree.from_string(CHUNKED[expected])
    assert bracketed(tree.tokens, tree.chunks()) == expected


def assert_valid_iob(tree):
    chunks = tree.chunks()
    tags = iob_from_chunks(chunks, len(tree.tokens))
    assert is_valid(tags) and chunks_from_iob(tags) == chunks


@given(trees())
def test_any_tree_gives_valid_iob(tree):
    assert_valid_iob(tree)


def test_wsj_trees_give_valid_iob(shared):
    for tree in read_trees(str(shared / "data/nltk_data/corpora/treebank/combined/wsj_00[01]*")):
        assert_valid_iob(tree)


@pytest.mark.parametrize("tags", ["I-NP", "O I-NP", "B-VP I-NP", "B-", "NP", "S-NP"])
def test_invalid_sequences(tags):
    assert not is_valid(tags.split())


@pytest.mark.parametrize("chunks", [[(0, 2, "A"), (1, 3, "B")], [(1, 1, "A")], [(2, 4, "A")]])
def test_impossible_chunks_are_refused(chunks):
    with pytest.raises(InputError, match="the chunk"):
        iob_from_chunks(chunks, 3)


def test_columns_round_trip(tmp_path):
    sentence = ChunkedSentence(
        ("#", "(", "New York", "5\u2009m"), ("#", "-LRB-", "NNP", "CD"), [Chunk(2, 4, "NP")]
    )
    path = tmp_path / "chunks"
    path.write_text(f"-DOCSTART- -X- O\n\n{conll_columns(sentence)}\n \n{conll_columns(sentence).strip()}")
    assert list(read_conll(path)) == [sentence, sentence]


def test_two_columns_with_tabs(tmp_path):
    (tmp_path / "chunks").write_bytes(b"\xef\xbb\xbfOwls\tI-NP\r\nhunt\tB-VP\r\n")
    assert list(read_conll(tmp_path)) == [(("Owls", "hunt"), ("_", "_"), [(0, 1, "NP"), (1, 2, "VP")])]


@pytest.mark.parametrize(
    ("line", "problem"),
    [("hunt", "one column"), ("hunt B-VP", "has 2 columns"), ("hunt VB VP", "no IOB tag")],
)
def test_bad_lines_are_named(tmp_path, line, problem):
    (tmp_path / "chunks").write_text(f"Owls NNS B-NP\n{line}\n")
    with pytest.raises(InputError, match=f"chunks:2: .*{problem}"):
        list(read_conll(tmp_path))
