from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from span_parser import InputError
from span_parser.scoring import score_trees
from span_parser.scoring.evalb import Parameters, run_evalb
from span_parser.scoring.evalb.parameters import BUILT_IN
from tests.fuzz import SEEDS, check_parameter_reader
from tests.trees.random_trees import pairs_of_trees


def evalb(gold, test, settings=()):
    """The status, the first sentence's row as a list, and the error lines."""
    parameters, report, errors = Parameters(), [], []
    parameters.update(settings, "a.prm", errors.append)
    status = run_evalb([gold], [test], parameters, report.append, errors.append)
    return status, [float(cell) for cell in "".join(report[1:2]).split()], errors


@given(pairs_of_trees())
def test_it_agrees_with_evaluate_when_the_tags_are_gold(pair):
    gold, test = pair[0], replace(pair[1], tags=pair[0].tags)
    _, row, _ = evalb(str(gold), str(test), BUILT_IN["collins"])
    scores = score_trees([gold], [test])
    assert row[5:9] == [*scores.brackets, scores.average_crossing]


def test_there_is_no_limit_on_size():
    tree = "(X (NN a) " * 5000 + ")" * 5000
    assert evalb(tree, tree) == (0, [1, 5000, 0, 100, 100, 5000, 5000, 5000, 0, 5000, 5000, 100], [])


def test_equivalence_is_not_transitive_and_matching_is_greedy():
    settings = ["EQ_LABEL A B", "EQ_LABEL B C"]
    assert evalb("(A (N a))", "(C (N a))", settings)[1][5] == 0
    assert evalb("(B (A (N a)))", "(A (C (N a)))", settings)[1][5] == 1
    assert evalb("(B (A (N a)))", "(C (A (N a)))", settings)[1][5] == 2


def test_a_quote_is_put_back_on_either_side():
    settings = ["DELETE_LABEL ''", "QUOTE_LABEL ''", "QUOTE_LABEL POS"]
    kept, deleted = (f"(S (NP (N a) ({tag} ')) (VP (V b)))" for tag in ("POS", "''"))
    for pair in [(kept, deleted), (deleted, kept)]:
        assert evalb(*pair, settings)[1][5:11] == [3, 3, 3, 0, 3, 2]
    assert evalb(kept, deleted, settings[:1])[2] == ["1 : Length unmatch (3|2)"]


def test_malformed_lines():
    good = "(S (N a))"
    assert evalb(good, "(())")[1][2] == 2
    status, row, errors = evalb(good, "(S (N a)")
    assert (status, row[2], errors) == (0, 1, ["1 : Bracketing is unbalanced (too many open bracket)"])
    status, _, errors = evalb(good, "(S a b)", ["MAX_ERROR 1"])
    assert (status, errors) == (1, ["1 : More than two elements in a bracket", *["1 : Reading sentence"] * 2])
    assert evalb(good, "a", ["MAX_ERROR 999999999999"])[0] == 1


def test_faults_in_a_parameter_file():
    _, _, errors = evalb("(N a)", "(N a)", ["# note", "", "COLOUR red", "EQ_WORD a", "DELETE_LABEL"])
    assert errors == [
        "Unknown keyword (COLOUR red) in parameter file",
        "EQ_WORD requires two values",
        "Empty value in parameter file (5)",
    ]
    with pytest.raises(InputError, match=r'a\.prm:1: LABELED needs a whole number, not "yes"'):
        evalb("", "", ["LABELED yes"])


PIECES = [*SEEDS["parameters"][0].split(), b" ", b" ", b"\n", b"\n", b"(", b")", b"\xff"]


@given(st.binary() | st.lists(st.sampled_from(PIECES)).map(b"".join) | st.sampled_from(SEEDS["parameters"]))
def test_any_bytes_give_a_report_or_our_error(data):
    check_parameter_reader(data)
