import math

import pytest

from span_parser.errors import InputError, LimitError
from span_parser.grammar import grammar_from_string, grammar_to_string, parse
from span_parser.grammar.forests.export import format_weight
from span_parser.trees.tree import Span, Tree
from tests.grammar.support import brute_force, example, iterated_weight, random_grammar, strings, unchecked


@pytest.mark.parametrize("seed", range(16))
def test_weights_agree_with_the_oracles(seed):
    grammar = random_grammar(seed, weighted=True)
    for tokens in strings(3):
        forest = parse(grammar, tokens)
        assert forest.inside() == pytest.approx(iterated_weight(grammar, tokens), rel=1e-6)
        if not forest:
            continue
        trees = forest.k_best(12)
        weights = [tree.weight for tree in trees]
        assert weights[0] == pytest.approx(iterated_weight(grammar, tokens, max))
        assert weights == pytest.approx(sorted(weights, reverse=True))
        assert weights == pytest.approx([math.prod(rule.weight for rule in tree.rules) for tree in trees])
        assert len(set(trees)) == len(trees) == min(12, forest.count())
        for rules in brute_force(grammar, tokens, 6):
            if math.prod(rule.weight for rule in rules) > weights[-1] * 1.000001:
                assert rules in [tree.rules for tree in trees]
        for keep in (1, 5):
            pruned = parse(grammar, tokens, "viterbi", keep=keep).k_best(keep)
            assert [tree.weight for tree in pruned] == pytest.approx(weights[:keep])


@pytest.mark.parametrize(
    ("text", "sentence", "inside"),
    [
        ("S -> S [0.9] | 'a' [0.1]", "a", 1),
        ("S -> S S [0.5] | [0.5]", "", 1),
        ("S -> S S [0.75] | [0.25]", "", 1 / 3),
        ("S -> S S [0.6] | [0.6]", "", math.inf),
        ("S -> S | 'a'", "a", math.inf),
        ("S -> S [2] | 'a' [1]", "a", math.inf),
        ("S -> S [0] | 'a' [0.5]", "a", 0.5),
        ("S -> S [1] | 'a' [0]", "a", 0),
        ("S -> A [0] | 'a' [0.5]\nA -> S [1] | A [1]", "a", 0.5),
    ],
)
def test_inside_sums_over_cycles(text, sentence, inside):
    assert parse(unchecked(text), sentence).inside() == pytest.approx(inside, rel=1e-6)


def test_weights_too_small_for_a_float():
    forest = parse(unchecked("S -> S 'a' [1e-10] | S [0.5] | 'a' [1e-10]"), ["a"] * 50)
    assert forest.log_inside() == pytest.approx(50 * math.log(2e-10))
    assert format_weight(forest.best().log_weight + math.log(2.5)) == "2.5e-500"
    assert format_weight(-500 * math.log(10) - 1e-10) == "1e-500"


@pytest.mark.parametrize("algorithm", ["earley", "viterbi"])
def test_weights_above_one(algorithm):
    gaining_step = unchecked("S -> A [4] | 'a' [0.5]\nA -> S [0.25] | 'a' [0.25]")
    assert str(parse(gaining_step, "a", algorithm, keep=1).best()) == "(TOP (S (A a)))"
    with pytest.raises(InputError, match="no parse is the best"):
        parse(unchecked("S -> S [2] | 'a' [1]"), "a", algorithm, keep=1).best()


def test_growth_by_empty_rules_is_refused():
    def doubling(levels, last):
        return grammar_from_string("".join(f"A{n} -> A{n + 1} A{n + 1}\n" for n in range(levels)) + last)

    assert parse(doubling(10, "A10 -> B |\nB ->"), "").count() == 2**1024
    with pytest.raises(LimitError, match="100,000 digits"):
        parse(doubling(40, "A40 -> B |\nB ->"), "").count()
    with pytest.raises(LimitError, match="a single tree"):
        parse(doubling(40, "A40 ->"), "", limit=1_000).best()


@pytest.mark.parametrize("algorithm", ["earley", "head-driven", "glr", "cky-cnf", "dcg"])
def test_the_exported_grammar_holds_the_same_parses(algorithm):
    for seed in range(10):
        for tokens in strings(2):
            if forest := parse(random_grammar(seed, weighted=True), tokens, algorithm):
                again = parse(unchecked(grammar_to_string(forest.to_grammar())), tokens)
                assert (again.count(), again.inside()) == (forest.count(), pytest.approx(forest.inside()))


def test_exports():
    forest = parse(example("czech.cfg"), "jel domu")
    assert grammar_to_string(forest.to_grammar()).splitlines()[:3] == [
        "%start S<0-2>",
        "S<0-2> -> CLAUSE<0-2>",
        "CLAUSE<0-2> -> V<0-1> OPTPREP<1-1> N<1-2>",
    ]
    picture = parse(grammar_from_string("""S -> '"\\N&lt;'"""), ['"\\N&lt;']).to_graphviz()
    assert r'label="\"\\N&amp;lt;"' in picture
    assert picture.count("->") == 2


def test_derivations_as_trees():
    grammar = grammar_from_string("S -> D NP '(' D\nNP -> N\nN -> 'owls'\nD -> 'the' |")
    parsed = parse(grammar, "owls (").best()
    assert str(parsed) == "(TOP (S (D ) (NP (N owls)) -LRB- (D )))"
    assert parsed.to_tree() == Tree(("owls", "("), ("N", ""), (Span(0, 2, ("S",)), Span(0, 1, ("NP",))))
    assert str(parsed.to_tree("ε")) == "(TOP (S (D ε) (NP (N owls)) -LRB- (D ε)))"


def test_distinct_derivations_print_differently():
    for seed in range(15):
        for tokens in strings(2):
            trees = parse(random_grammar(seed), tokens).k_best(15)
            assert len({str(tree) for tree in trees}) == len(trees)
            for tree in trees:
                if all(rule.rhs for rule in tree.rules):
                    assert str(tree.to_tree()) == str(tree)
