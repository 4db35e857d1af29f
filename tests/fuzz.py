"""What must hold when a reader is given any bytes at all. The property tests call these checks.

To search further with a coverage-guided fuzzer (`pip install atheris`):

    python -m tests.fuzz trees -max_total_time=600
    python -m tests.fuzz parameters -max_total_time=600
"""

import io
import sys
import tempfile
import warnings
from pathlib import Path
from unittest import mock

SEEDS = {
    "trees": [
        b"( (S (NP-SBJ-1 (NNS Owls))\n     (VP (VB eat) (NP (-NONE- *T*-1)))\n     (. .)))\n(TOP (UH Hi))\n",
        b"*x* banner\n# note\n/*\n*/\n( (IP (NP *pro*) (C 0) (CODE <bracket>) (N caf\xe9)) (ID a,.1))\r\n",
        "(ROOT (X (-LRB- -LRB-) (CODE (SYM a)) (NN 5\u2009m-U+0020-)))".encode("utf-16"),
        b"(S (A a)\n(S (B b))\n<!-- c -->\n(S (C c)))",
    ],
    "parameters": [
        b"# note\nDEBUG 1\nMAX_ERROR 10\nCUTOFF_LEN 40\nLABELED 0\nDELETE_LABEL ''\nQUOTE_LABEL ''\n"
        b"QUOTE_LABEL POS\nDELETE_LABEL_FOR_LENGTH -NONE-\nEQ_LABEL A B\nEQ_WORD a b\n"
        b"@(S (NP (N a) (POS ')) (A-1 (V c)))\n@(S (NP (N b)) ('' ') (B (V c)))\n"
    ],
}


def standard_input(data):
    return mock.patch.object(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))


def check_tree_reader(data):
    """Our own error, or sound trees that survive writing and binarising."""
    from span_parser import InputError
    from span_parser.trees.binarise import binarise, unbinarise
    from span_parser.trees.read import ReadReport, read_trees, trees_from_string
    from span_parser.trees.write import to_brackets, to_pretty

    def read(**options):
        try:
            with standard_input(data):
                return list(read_trees("-", **options))
        except InputError as error:
            assert "\n" not in str(error)
            return None

    with warnings.catch_warnings(action="ignore"):
        report = ReadReport()
        strict, lenient = read(), read(skip_bad=True, report=report)
        assert strict == (None if report.malformed else lenient)
        for tree in (lenient or []) + (read(skip_bad=True, normalise=False) or []):
            assert len(tree.tokens) == len(tree.tags) > 0
            binary = binarise(tree)
            assert len(binary.spans) == 2 * len(tree.tokens) - 1
            assert unbinarise(binary) == tree
            assert trees_from_string(to_brackets(tree), normalise=False) == [tree]
            assert trees_from_string(to_pretty(tree), normalise=False) == [tree]


def check_parameter_reader(data):
    """Our own error, or parameters that EVALB can run with. After an `@` come gold and test lines."""
    from span_parser import InputError
    from span_parser.scoring.evalb import Parameters, run_evalb
    from span_parser.text.files import read_lines

    settings, *sides = data.split(b"@")
    gold, test, *_ = [side.decode("latin-1").split("\n") for side in sides] + [["(S (A a))"]] * 2
    parameters = Parameters()
    complaints, report = [], []
    with warnings.catch_warnings(action="ignore"), standard_input(settings):
        try:
            parameters.update(read_lines("-"), "fuzz.prm", complaints.append)
        except InputError as error:
            assert "\n" not in str(error)
            return
    status = run_evalb(gold, test, parameters, report.append, complaints.append)
    assert status == (0 if "=== Summary ===" in report[-1] else 1)
    assert not any("\n" in complaint or "\x1b" in complaint for complaint in complaints)


CHECKS = {"trees": check_tree_reader, "parameters": check_parameter_reader}


def main():
    import atheris

    target = sys.argv.pop(1)
    with atheris.instrument_imports(include=["span_parser"]):
        CHECKS[target](SEEDS[target][0])
    corpus = Path(tempfile.mkdtemp(prefix="span-parser-fuzz-"))
    for number, seed in enumerate(SEEDS[target]):
        (corpus / f"seed-{number}").write_bytes(seed)
    atheris.Setup(
        [*sys.argv, "-max_len=400", "-timeout=60", f"-artifact_prefix={corpus}/", str(corpus)], CHECKS[target]
    )
    atheris.Fuzz()


if __name__ == "__main__":
    main()
