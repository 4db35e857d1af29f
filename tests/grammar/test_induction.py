import nltk
import pytest

from span_parser.errors import InputError, LimitError
from span_parser.grammar import grammar_from_nltk, grammar_from_string, grammar_to_string, induce, parse
from span_parser.scoring import score_trees
from span_parser.trees.read import read_trees, trees_from_string

TREES = trees_from_string("""
(S (NP (PRP$ Our) (JJ old) (JJ grey) (NNS owls)) (VP (VBP hunt) (NP (NNS mice))) (. .))
(S (NP (NNS owls)) (VP (VBP are) (VP (VBG hunting) (NP (NP (NNS mice)) (, ,) (NP (NNS voles))))) (. .))
(S (VP (VB hunt) (NP (-LRB- -LRB-) (A^<B> odd) (-RRB- -RRB-))))
(TOP (UH Hi))
(TOP (NP (NNS owls)) (. .))
""")


def test_the_plain_grammar_is_nltks():
    productions = [production for tree in TREES[:2] for production in tree.to_nltk().productions()]
    theirs = grammar_from_nltk(nltk.induce_pcfg(nltk.Nonterminal("TOP"), productions))
    assert set(induce(TREES[:2], parents=0, siblings=None, rare=0).rules) == set(theirs.rules)


@pytest.mark.parametrize("siblings", [None, 0, 1, 2])
@pytest.mark.parametrize("parents", [0, 1, 2])
def test_annotation_survives_a_file_and_never_shows(parents, siblings, recwarn):
    text = grammar_to_string(induce(TREES, parents=parents, siblings=siblings))
    assert nltk.PCFG.fromstring(text).start().symbol() == "TOP"
    grammar = grammar_from_string(text)
    assert not recwarn
    for tree in TREES:
        parses = parse(grammar, tree.tokens, "viterbi", keep=20).k_best(20)
        assert tree in [each.to_tree() for each in parses]
        assert len({str(each) for each in parses}) == len(parses)


def test_symbols_show_parents_and_siblings():
    rules = {str(rule) for rule in induce(TREES[:1]).rules}
    assert {"NP^S -> NP^S<JJ> NNS", "NP^S<JJ> -> NP^S<JJ> JJ", "NP^S<JJ> -> PRP$ JJ", "NP^VP -> NNS"} <= rules


@pytest.mark.parametrize("algorithm", ["viterbi", "earley"])
def test_unknown_words_keep_their_spelling(algorithm):
    tree = parse(induce(TREES), "Owls are chasing shrews .", algorithm).best().to_tree()
    assert (tree.tokens[:4], tree.tags[:4]) == (
        ("Owls", "are", "chasing", "shrews"),
        ("NNS", "VBP", "VBG", "NNS"),
    )


def test_a_treebank_without_rare_words_still_takes_unknown_ones():
    assert parse(induce(TREES[3:4] * 2), "Hello").count() == 1


def test_refusals():
    with pytest.raises(InputError, match="no trees"):
        induce([])
    with pytest.raises(LimitError, match="limit of 1,000 scores"):
        parse(induce(TREES), ["owls"] * 30, "viterbi", limit=10)


@pytest.mark.slow
def test_accuracy_on_the_wsj_sample(shared):
    files = sorted((shared / "data/nltk_data/corpora/treebank/combined").glob("*.mrg"))
    grammar, gold = induce(read_trees(files[:159])), list(read_trees(files[159:179]))
    predicted = [parse(grammar, tree.tokens, keep=1).best().to_tree() for tree in gold]
    assert score_trees(gold, predicted).f1 > 70
