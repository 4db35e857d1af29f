import random
from itertools import product

import pytest

from span_parser.errors import InputError
from span_parser.grammar import Grammar, Rule, Word, grammar_from_string, parse
from tests.grammar.support import example, strings


def random_bilexical_grammar(seed):
    draw = random.Random(seed)
    symbols = [(f"{label}[{word}]", word) for label in "AB" for word in "ab"]
    sides = [("S", (symbol,)) for symbol, _ in symbols] + [
        (symbol, (Word(word),)) for symbol, word in symbols
    ]
    for (parent, head), (left, a), (right, b) in product(symbols, repeat=3):
        if head in (a, b) and draw.random() < 0.2:
            sides.append((parent, (left, right)))
    for (parent, head), (child, word) in product(symbols, repeat=2):
        if head == word and draw.random() < 0.1:
            sides.append((parent, (child,)))
    return Grammar(tuple(Rule(lhs, rhs, draw.uniform(0.1, 0.4)) for lhs, rhs in sides), "S", weighted=True)


@pytest.mark.parametrize("seed", range(4))
def test_agrees_with_parsing_the_symbols_whole(seed):
    grammar = random_bilexical_grammar(seed)
    for tokens in strings(4)[::3]:
        quartic, quintic = parse(grammar, tokens, "bilexical"), parse(grammar, tokens, "earley")
        assert (quartic.count(), quartic.inside()) == (quintic.count(), pytest.approx(quintic.inside()))
        if quartic.count() < 60:
            assert set(quartic) == set(quintic)
            assert set(quartic.to_grammar().words) == set(quintic.to_grammar().words)


def test_head_words_choose_the_reading():
    grammar = example("company.bilexical")
    roots = [
        parse(grammar, f"our {noun} is training workers").best().rules[1].lhs
        for noun in ("company", "problem")
    ]
    assert roots == ["S[training]", "S[is]"]


def test_an_end_marker_and_a_head_word_that_is_a_number():
    grammar = grammar_from_string("S[$] -> N['1984'] $[$]\nN['1984'] -> '1984'\n$[$] -> '$'")
    assert str(parse(grammar, "1984", "bilexical").best()) == "(TOP (S[$] (N[1984] 1984) ($[$] $)))"


def test_a_rule_that_loses_its_head_is_named():
    with pytest.raises(InputError, match=r"line 2: A\[x\] -> 'y' is not bilexical"):
        parse(grammar_from_string("S -> A[x]\nA[x] -> 'y'"), "y", "bilexical")
