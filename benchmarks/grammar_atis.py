"""Counting the parses of the ATIS test sentences, against NLTK filling its charts.

    python benchmarks/grammar_atis.py FOLDER [--algorithms A,B|all] [--no-nltk] [--every N] [--copies N]

FOLDER holds atis.cfg and atis_sentences.txt: it is grammars/large_grammars in NLTK's data. Our time is that
of the whole command, start-up included. NLTK's leaves out its start-up and its reading of the grammar.
"""

import argparse
import inspect
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from span_parser.grammar import ALGORITHMS, Grammar, Rule, grammar_to_string, read_grammar


def nltk_seconds(grammar_file: Path, sentences: list[str]) -> float:
    import nltk
    from nltk.parse.chart import LeftCornerChartParser

    untimed = {"max_time": None} if "max_time" in inspect.signature(nltk.ChartParser).parameters else {}
    parser = LeftCornerChartParser(nltk.CFG.fromstring(grammar_file.read_text("latin-1")), **untimed)
    known = {symbol for rule in parser.grammar().productions() for symbol in rule.rhs()}
    started = time.perf_counter()
    for sentence in sentences:
        if known.issuperset(sentence.split()):
            parser.chart_parse(sentence.split())
    return time.perf_counter() - started


def copied(grammar: Grammar, copies: int) -> Grammar:
    """The union of renamed copies, which all stay in play: that many times the rules and the parses."""

    def renamed(rule: Rule, copy: int) -> Rule:
        rhs = tuple(f"{symbol}-{copy}" if isinstance(symbol, str) else symbol for symbol in rule.rhs)
        return replace(rule, lhs=f"{rule.lhs}-{copy}", rhs=rhs)

    rules = [Rule("START", (f"{grammar.start}-{copy}",)) for copy in range(copies)]
    return Grammar(
        (*rules, *(renamed(rule, copy) for copy in range(copies) for rule in grammar.rules)), "START"
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--algorithms", default="auto", help="names with commas between, or all")
    parser.add_argument("--no-nltk", action="store_true", help="leave out the slow baseline")
    parser.add_argument("--every", type=int, default=1, help="use only every Nth sentence")
    parser.add_argument("--copies", type=int, default=1, help="make the grammar this many times as large")
    options = parser.parse_args()

    lines = (options.folder / "atis_sentences.txt").read_text("latin-1").splitlines()
    cases = [line.split(" : ") for line in lines if line[:1].isdigit()][:: options.every]
    sentences = [sentence for _, sentence in cases]
    expected = [str(int(count) * options.copies) for count, _ in cases]
    general = [name for name in ALGORITHMS if name != "bilexical"]

    with tempfile.TemporaryDirectory() as scratch:
        grammar_file = options.folder / "atis.cfg"
        if options.copies > 1:
            larger = copied(read_grammar(grammar_file, encoding="latin-1"), options.copies)
            (grammar_file := Path(scratch, "larger.cfg")).write_text(grammar_to_string(larger), "latin-1")
            print(larger)
        baseline = None if options.no_nltk else nltk_seconds(grammar_file, sentences)
        if baseline:
            print(f"{'NLTK':12} {baseline:6.2f} s", flush=True)
        for algorithm in general if options.algorithms == "all" else options.algorithms.split(","):
            command = [sys.executable, "-m", "span_parser", "grammar", "count", str(grammar_file)]
            command += ["--algorithm", algorithm]
            started = time.perf_counter()
            result = subprocess.run(command, input="\n".join(sentences), capture_output=True, text=True)
            seconds = time.perf_counter() - started
            right = sum(a == b for a, b in zip(result.stdout.splitlines(), expected, strict=False))
            ratio = f", {baseline / seconds:.1f} times as fast" if baseline else ""
            print(f"{algorithm:12} {seconds:6.2f} s, {right} of {len(cases)} counts right{ratio}", flush=True)


if __name__ == "__main__":
    main()
