import math
import pickle
from collections import Counter

import pytest

from span_parser.errors import InputError, LimitError, UsageError
from span_parser.grammar import Grammar, Rule, Word, grammar_from_string, parse, read_grammar
from span_parser.grammar.parsing import choose_algorithm
from tests.grammar.support import (
    GENERAL_ALGORITHMS,
    brute_force,
    example,
    random_grammar,
    small_trees,
    strings,
    unchecked,
)

every_algorithm = pytest.mark.parametrize("algorithm", GENERAL_ALGORITHMS)
TEA = "NP -> NP 'or' NP | 'tea'"


def check_against_brute_force(seeds, longest):
    outcomes = Counter()
    for seed in seeds:
        grammar = random_grammar(seed)
        for tokens in strings(longest):
            expected = Counter(brute_force(grammar, tokens, 6))
            counts = set()
            for algorithm in GENERAL_ALGORITHMS:
                forest = parse(grammar, tokens, algorithm)
                assert Counter(small_trees(forest, 6)) == expected, (seed, tokens, algorithm)
                counts.add(forest.count())
            [count] = counts
            outcomes[count if count in (0, 1, math.inf) else "several"] += 1
    assert len(outcomes) == 4


def test_all_algorithms_agree_with_brute_force():
    check_against_brute_force(range(10), 3)


@pytest.mark.slow
def test_all_algorithms_agree_with_brute_force_at_length():
    check_against_brute_force(range(10, 210), 3)


@every_algorithm
@pytest.mark.parametrize(
    ("name", "sentence", "count"),
    [
        ("flights.cfg", "Book the flight through Houston", 3),
        ("palindromes.cfg", "a b a a b a", 1),
        ("czech.cfg", "jel kolem domu", 1),
        ("company.pcfg", "our company is training workers", 3),
        ("toy.scfg", "a1 b1 a1 b1", 8),
    ],
)
def test_textbook_counts(name, sentence, count, algorithm):
    assert parse(example(name), sentence, algorithm).count() == count


@every_algorithm
def test_textbook_probability(algorithm):
    best = parse(example("company.pcfg"), "our company is training workers", algorithm).best()
    assert best.weight == pytest.approx(0.0054432)
    assert (
        str(best) == "(TOP (S (NP (PosPr our) (N company)) (VP (Aux is) (VP (V training) (NP (N workers))))))"
    )


def traced(name, sentence, algorithm):
    lines = []
    parse(example(name), sentence, algorithm, trace=lines.append)
    return lines


def test_the_textbooks_table():
    rows = [
        line.split()[1:] for line in traced("flights.cfg", "Book the flight through Houston", "cky-cnf")[1:]
    ]
    assert rows == [
        ["Nominal,Noun,S,VP,Verb", "-", "S,VP,X2", "-", "S,VP,X2"],
        ["Det", "NP", "-", "NP"],
        ["Nominal,Noun", "-", "Nominal"],
        ["Preposition", "PP"],
        ["NP,Proper-Noun"],
    ]


@pytest.mark.parametrize("algorithm", ["cky", "cky-cnf"])
def test_the_lectures_table(algorithm):
    rows = [line.split()[1:] for line in traced("palindromes.cfg", "a b a a b a", algorithm)[1:]]
    by_length = [" ".join(row[length] for row in rows if length < len(row)) for length in range(6)]
    assert by_length == ["A,S B,S A,S A,S B,S A,S", "Y X S,X Y X", "S - Y S", "X S -", "- X", "S"]


@pytest.mark.parametrize(
    ("algorithm", "line"),
    [
        ("earley", "  complete [0,2] CLAUSE -> V OPTPREP • N"),
        ("top-down", "[1,1] OPTPREP -> • PREP"),
        ("bottom-up", "[3,3] OPTPREP -> •"),
        ("head-driven", "[0,1] CLAUSE -> • V • OPTPREP N"),
        ("unger", "found [1,2] OPTPREP"),
        ("glr", "  shift  'jel' [0,1] from state 0 to 1"),
        ("dcg", "answer [0,3] 'CLAUSE'"),
        ("viterbi", "[2,3] N 0.00"),
    ],
)
def test_traces(algorithm, line):
    assert line in traced("czech.cfg", "jel kolem domu", algorithm)


@every_algorithm
def test_a_trace_changes_no_result(algorithm):
    for seed in range(6):
        for tokens in strings(2):
            grammar = random_grammar(seed)
            assert parse(grammar, tokens, algorithm, trace=len).count() == parse(grammar, tokens).count()


@every_algorithm
def test_hard_inputs(algorithm):
    optional = parse(grammar_from_string("S -> D 'owls'\nD -> 'the' |"), "owls", algorithm)
    assert [str(tree) for tree in optional] == ["(TOP (S (D ) owls))"]

    catalan = parse(grammar_from_string(TEA), " or ".join(["tea"] * 20), algorithm)
    assert catalan.count() == 1_767_263_190
    assert len(next(iter(catalan)).tokens) == 39

    cyclic = parse(grammar_from_string("S -> S | 'a'"), "a", algorithm)
    assert cyclic.count() == math.inf
    assert [str(tree) for tree in cyclic.k_best(2)] == ["(TOP (S a))", "(TOP (S (S a)))"]

    hidden_left_recursion = grammar_from_string("S -> E S 'b' | 'x'\nE ->")
    assert parse(hidden_left_recursion, "x b b b", algorithm).count() == 1


@pytest.mark.parametrize(
    ("sentence", "failure"),
    [
        ("hunt owls", "the parse got stuck at word 1, 'hunt': expected 'owls'."),
        ("bats hunt", "the word 'bats' is not in the grammar."),
        ("bats sleep", "the words 'bats' and 'sleep' are not in the grammar."),
        ("Owls hunt", "the word 'Owls' is not in the grammar. It has 'owls'."),
        ("owls hunt.", "the word 'hunt.' is not in the grammar. Put spaces between the tokens."),
        ("owls", "the sentence ends too soon: expected 'hunt'."),
        ("", "the sentence is empty: expected 'owls'."),
        ("owls hunt hunt", "the parse got stuck at word 3, 'hunt': expected the end of the sentence."),
    ],
)
def test_failures_are_explained(sentence, failure):
    for algorithm in GENERAL_ALGORITHMS:
        forest = parse(grammar_from_string("S -> 'owls' 'hunt'"), sentence, algorithm)
        assert (bool(forest), forest.count(), list(forest), forest.failure) == (False, 0, [], failure)
    with pytest.raises(InputError, match=failure):
        forest.best()


@every_algorithm
def test_a_grammar_that_generates_nothing(algorithm):
    assert "generates no string" in parse(unchecked("S -> S 'a'"), "a", algorithm).failure


@every_algorithm
def test_depth_meets_no_recursion_limit(algorithm):
    depth = 1_200
    rules = [Rule(f"A{level}", (f"A{level + 1}",)) for level in range(depth)]
    grammar = Grammar((*rules, Rule(f"A{depth}", (Word("a"),))), "A0")
    [tree] = parse(grammar, "a", algorithm)
    assert str(tree).count("(") == depth + 2
    assert len(tree.to_tree().spans[0].labels) == depth
    assert pickle.loads(pickle.dumps((grammar, tree))) == (grammar, tree)


@pytest.mark.parametrize("algorithm", ["earley", "glr"])
@pytest.mark.parametrize("text", ["S -> S 'a' | 'a'", "S -> 'a' S | 'a'"])
def test_recursion_takes_linear_space(text, algorithm):
    assert parse(grammar_from_string(text), ["a"] * 2_000, algorithm, limit=20_000).count() == 1


@every_algorithm
def test_the_limit_is_named(algorithm):
    with pytest.raises(LimitError, match="limit of 2,000"):
        parse(grammar_from_string(TEA), " or ".join(["tea"] * 30), algorithm, limit=2_000)


def test_bad_arguments():
    grammar = grammar_from_string(TEA)
    with pytest.raises(LimitError, match="2,001 words"):
        parse(grammar, ["tea"] * 2_001)
    with pytest.raises(InputError, match="token 2"):
        parse(grammar, ["tea", ""])
    with pytest.raises(UsageError, match="Choose from"):
        parse(grammar, "tea", "lr")


def test_the_default_suits_the_grammar():
    names = {"flights.cfg": "earley", "agreement.dcg": "dcg", "company.bilexical": "bilexical"}
    assert {name: choose_algorithm(example(name), "auto") for name in names} == names
    large = Grammar(tuple(Rule("S", (Word(str(number)),), 0.001) for number in range(1_000)), "S", True)
    assert (choose_algorithm(large, "auto", keep=1), choose_algorithm(large, "auto")) == ("viterbi", "earley")


@pytest.mark.parametrize(
    "algorithm",
    [name if name == "earley" else pytest.param(name, marks=pytest.mark.slow) for name in GENERAL_ALGORITHMS],
)
def test_the_published_atis_counts(shared, algorithm):
    folder = shared / "data/nltk_data/grammars/large_grammars"
    grammar = read_grammar(folder / "atis.cfg", encoding="latin-1")
    lines = (folder / "atis_sentences.txt").read_text("latin-1").splitlines()
    cases = [line.split(" : ") for line in lines if line[:1].isdigit()]
    assert len(cases) == 98
    assert [parse(grammar, sentence, algorithm).count() for _, sentence in cases] == [
        int(n) for n, _ in cases
    ]
