import re
from itertools import islice

import pytest

from span_parser.errors import InputError, LimitError, SpanParserWarning, UsageError
from span_parser.grammar import grammar_from_string, parse, shortest_sentences, to_cnf
from span_parser.grammar.dcg.terms import flatten, term_text, unflatten, unify
from tests.grammar.support import EXAMPLES, example, strings

COUNTING = """
s --> run(a, N), run(b, N), run(a, N).
run(_, zero) --> [].
run(Word, next(N)) --> run(Word, N), [Word].
"""


def trees(text, sentence, **options):
    return [str(tree) for tree in parse(grammar_from_string(text, **options), sentence)]


@pytest.mark.parametrize(
    ("sentence", "count"),
    [
        ("the owl sleeps", 1),
        ("the owl sleep", 0),
        ("a owls sleep", 0),
        ("the sheep sleep", 1),
        ("the owls near a owl near the sheep see the owl", 2),
    ],
)
def test_agreement(sentence, count):
    assert parse(example("agreement.dcg"), sentence).count() == count


def test_labels_show_what_the_whole_sentence_decides():
    tree = parse(example("agreement.dcg"), "the sheep sees the sheep").best()
    assert str(tree) == (
        "(TOP (s (np[sg] (det[sg] the) (n[sg] sheep)) "
        "(vp[sg] (v[sg] sees) (np[A] (det[A] the) (n[A] sheep)))))"
    )


def test_a_language_that_is_not_context_free():
    grammar = grammar_from_string(COUNTING)
    assert ["".join(tokens) for tokens in strings(6) if parse(grammar, tokens)] == ["", "aba", "aabbaa"]


def test_left_recursion_that_builds_a_term():
    text = "e(X+Y) --> e(X), [plus], e(Y).\ne(N) --> [N], {member(N, [1, 2, 3])}."
    roots = sorted(tree.split()[1] for tree in trees(text, "1 plus 2 plus 3"))
    assert roots == ["(e['+'['+'[1,2],3]]", "(e['+'[1,'+'[2,3]]]"]


def test_left_recursion_that_enlarges_its_call():
    text = "s --> a(z).\na(N) --> a(s(N)), [x].\na(s(s(z))) --> [y]."
    assert [len(trees(text, "y" + " x" * length)) for length in range(4)] == [0, 0, 1, 0]


def test_prolog_syntax():
    text = """/* a block
    comment */ :- table s//0.
    s --> ( ['It''s'] | [it] ; "ab" ), {true}, t(X), {append(X, [c], Y), Y = [_, _|_]}. % a comment
    t([W]) --> [W].
    """
    assert [len(trees(text, sentence)) for sentence in ("It's x", "it x", "a b x", "a x")] == [1, 1, 1, 0]


def test_without_arguments_any_algorithm_will_do():
    grammar = grammar_from_string("s --> s, [or], s ; [tea] ; [].")
    assert grammar == grammar_from_string("% old line ends\rs --> s, [or], s.\rs --> [tea] ; [].")
    assert grammar == grammar_from_string("s -> s 'or' s | 'tea' |")
    with pytest.raises(UsageError, match="context-free"):
        parse(example("agreement.dcg"), "the owl sleeps", "cky")
    with pytest.raises(UsageError, match="context-free"):
        to_cnf(example("agreement.dcg"))


@pytest.mark.filterwarnings("ignore:.*unreachable")
def test_starting_from_a_term():
    text = (EXAMPLES / "agreement.dcg").read_text("utf-8")
    assert [len(trees(text, "the owl", start=start)) for start in ("np", "np(sg)", "np(pl)")] == [1, 1, 0]


@pytest.mark.parametrize(
    ("sentence", "failure"),
    [
        (
            "the owl sleep",
            "the parse got stuck at word 3, 'sleep': v(sg) does not unify with v(pl), on line 15.",
        ),
        ("the bat sleeps", "the word 'bat' is not in the grammar."),
        ("a owls sleep", "the parse got stuck at word 2, 'owls': noun(owls,sg) could not be proved."),
        ("the owl", "the sentence ends too soon."),
        ("the owl the", "the parse got stuck at word 3, 'the'."),
    ],
)
def test_failures_are_explained(sentence, failure):
    assert parse(example("agreement.dcg"), sentence).failure == failure


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("a --> [x] b.", "expected a comma or a full stop"),
        ("a --> [x]", "the end of the file"),
        ("a --> [x.", 'a comma or "]"'),
        ("a --> ['x].", "never closed"),
        ("a --> NP.", "is a variable"),
        ("a --> [x], !.", "needs a Prolog system"),
        ("a --> {X is 1 + 2}.", "needs a Prolog system"),
        ("a, [x] --> b.", "pushed back"),
        ("a --> [f(x)].", "cannot stand here"),
        ("a --> [''].", "cannot stand here"),
        ("a -> [x].", "arrow is"),
        ("a(" + "f(" * 500 + "x" + ")" * 501 + " --> [].", "limit of 100 levels"),
        ("a --> " + ", ".join(["(a ; b)"] * 30) + ".", "alternatives"),
    ],
    ids=lambda value: value[:20],
)
def test_mistakes_name_their_line(line, message):
    with pytest.raises(InputError, match=f"^g:2: .*{re.escape(message)}"):
        grammar_from_string(f"s --> a.\n{line}\n", source="g")


def test_a_wrong_number_of_arguments_is_noticed():
    with pytest.warns(SpanParserWarning, match="n/2 is used but has no rule"):
        grammar_from_string("s --> n(sg) ; n(sg, x).\nn(sg) --> [owl].")


def test_runaway_terms_are_refused():
    with pytest.raises(LimitError, match="unification grew past the limit of 226"):
        trees("s(f(X, X)) --> s(X).\ns(z) --> [a].", "a")
    with pytest.raises(LimitError, match="limit of 2,000"):
        parse(grammar_from_string("s(f(X)) --> s(X).\ns(z) --> [a]."), "a", limit=2_000)


def test_the_occurs_check():
    assert trees("s --> t(X, f(X)).\nt(Y, Y) --> [a].", "a") == []


def test_deep_terms_need_no_recursion():
    deep = (("f", 1),) * 5_000
    [open_term], [closed_term], bindings = unflatten((*deep, 0)), unflatten((*deep, ("z", 0))), {}
    assert unify(open_term, closed_term, bindings)
    assert flatten([open_term], bindings, 10_000) == (*deep, ("z", 0))
    assert term_text(closed_term) == "f(" * 5_000 + "z" + ")" * 5_000


def test_generated_sentences_agree():
    sentences = [" ".join(tokens) for tokens in islice(shortest_sentences(example("agreement.dcg")), 4)]
    assert sentences == ["a owl sees", "a owl sleeps", "a sheep sees", "a sheep sleeps"]
