from collections import Counter
from itertools import islice

import pytest

from span_parser.errors import UsageError
from span_parser.grammar import (
    Arc,
    Automaton,
    compose_left,
    compose_right,
    grammar_from_string,
    grammar_to_string,
    parse,
    parse_pair,
    translate,
)
from tests.grammar.support import example

SOURCE = "a1 b1 a1 b1"
PAIRS_FROM_TRANSLATION = {"a2 b2 a2 b2": 1, "a2 a2 b2 b2": 1, "a2 b2 b2": 3, "b2 a2 b2": 1, "b2 b2": 2}


def sentences(translations):
    return [" ".join(translation.tokens) for translation in translations]


def test_five_translations_from_eight_pairs_of_trees():
    grammar = example("toy.scfg")
    assert sorted(sentences(translate(grammar, SOURCE))) == sorted(PAIRS_FROM_TRANSLATION)
    assert Counter(sentences(tree.output() for tree in parse(grammar, SOURCE))) == PAIRS_FROM_TRANSLATION


def test_left_composition_gives_the_chapters_grammar():
    lines = grammar_to_string(compose_left(SOURCE, example("toy.scfg"))).splitlines()
    assert len(lines) == 1 + 11
    assert {"%start S<0-4>", "C<1-4> -> B<1-2> S<2-4> => S<2-4> B<1-2>", "A<2-3> -> 'a1' =>"} <= set(lines)


@pytest.mark.parametrize(("target", "count"), [*PAIRS_FROM_TRANSLATION.items(), ("b2", 0)])
def test_pairs_and_both_orders_of_composition(target, count):
    grammar = example("toy.scfg")
    expected = {
        (tree, tree.output()) for tree in parse(grammar, SOURCE) if sentences([tree.output()]) == [target]
    }
    forest = parse_pair(grammar, SOURCE, target)
    assert forest.count() == count
    assert {(tree, tree.output()) for tree in forest} == expected
    assert parse(compose_right(compose_left(SOURCE, grammar), target), SOURCE).count() == count
    assert parse(compose_left(SOURCE, compose_right(grammar, target)), SOURCE).count() == count


def test_translations_come_best_first():
    found = list(translate(example("french.scfg"), "the white owl sees the mouse"))
    assert sentences(found)[:2] == [
        "la chouette blanche voit la souris",
        "la chouette blanche aperçoit la souris",
    ]
    base = 0.5**3 * 0.6
    assert [each.weight / base for each in found] == pytest.approx(
        [0.36 * 0.7, 0.36 * 0.3, 0.04 * 0.7, 0.04 * 0.3]
    )
    back = translate(example("french.scfg").inverted(), "la blanche souris voit la chouette")
    assert sentences(back) == ["the white mouse sees the owl"]


def test_countless_trees_with_one_translation_and_one_sentence_with_endless_ones():
    monotone = grammar_from_string("S -> S:1 S:2 => S:1 S:2 | S => S | 'a' => 'b'")
    assert sentences(translate(monotone, ["a"] * 20)) == [" ".join(["b"] * 20)]
    inserting = grammar_from_string("S -> S => S 'x' | 'a' => 'b'")
    assert sentences(islice(translate(inserting, "a"), 3)) == ["b", "b x", "b x x"]


def test_a_lattice_can_be_translated():
    arcs = (Arc(0, 1, "a1"), Arc(1, 2, None, 1.0), Arc(2, 3, "b1"), Arc(3, 4, None))
    assert sorted(sentences(translate(example("toy.scfg"), Automaton(arcs, {4: 0.5})))) == ["a2 b2", "b2"]


def test_failures():
    grammar = example("toy.scfg")
    assert (
        parse_pair(grammar, SOURCE, "b2 zz").failure == "in the output, the word 'zz' is not in the grammar."
    )
    assert "neither is a translation" in parse_pair(grammar, SOURCE, "b2").failure
    with pytest.raises(UsageError, match="synchronous"):
        translate(example("czech.cfg"), "jel domu")
