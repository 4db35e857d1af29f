from collections import Counter
from itertools import islice, takewhile

import pytest

from span_parser.errors import InputError
from span_parser.grammar import grammar_from_string, parse, random_sentences, shortest_sentences
from tests.grammar.support import random_grammar, strings, unchecked


@pytest.mark.parametrize("seed", range(25))
def test_sentences_of_random_grammars(seed):
    grammar = random_grammar(seed)
    short = [tokens for tokens in strings(4) if parse(grammar, tokens)]
    assert list(takewhile(lambda tokens: len(tokens) <= 4, shortest_sentences(grammar))) == short
    if short:
        assert set(islice(random_sentences(grammar, max_words=4, seed=seed), 10)) <= set(short)


def test_a_finite_language_ends_despite_its_cycles():
    assert list(shortest_sentences(grammar_from_string("S -> S | A A\nA -> A | 'a' |"))) == [
        (),
        ("a",),
        ("a", "a"),
    ]


def test_ambiguity_does_not_slow_the_search():
    sentences = shortest_sentences(grammar_from_string("S -> S S | 'a'"), limit=50_000)
    assert [len(tokens) for tokens in islice(sentences, 40)] == list(range(1, 41))


def test_random_sentences_follow_the_probabilities_and_the_seed():
    grammar = unchecked("S -> 'a' S [0.25] | 'a' [0.75] | 'b' [0]")
    first, second = (list(islice(random_sentences(grammar, seed=1), 2_000)) for _ in range(2))
    assert first == second
    counts = Counter(first)
    assert (counts["a",], counts["a", "a"]) == (pytest.approx(1_500, abs=60), pytest.approx(375, abs=60))
    assert ("b",) not in counts


def test_a_grammar_that_hardly_ever_stops():
    grammar = grammar_from_string("S -> S S S [0.999] | 'a' [0.0005] | [0.0005]")
    assert all(len(tokens) <= 3 for tokens in islice(random_sentences(grammar, max_words=3, seed=0), 3))


def test_refusals():
    with pytest.raises(InputError, match="shortest sentence has 2 words"):
        random_sentences(grammar_from_string("S -> 'a' 'b'"), max_words=1)
    with pytest.raises(InputError, match="generates no string"):
        random_sentences(unchecked("S -> S"))
