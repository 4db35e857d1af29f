"""A PCFG induced from the WSJ sample: its F1, and its speed against NLTK's ViterbiParser.

    python benchmarks/grammar_treebank.py FOLDER [--split dev|test] [--nltk-every N] [INDUCE OPTIONS]

FOLDER is corpora/treebank/combined in NLTK's data. Files 1-159 train, 160-179 are dev, and the rest test.
Both parsers get the same grammar and the same classes for unknown words, on the sentences of up to 15 words.
NLTK takes tens of seconds for each.
"""

import argparse
import inspect
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from span_parser.grammar import Grammar, grammar_to_nltk, parse, read_grammar
from span_parser.grammar.treebank.unknown import known_form
from span_parser.scoring import score_trees
from span_parser.trees.read import read_trees
from span_parser.trees.tree import Tree

COMMAND = [sys.executable, "-m", "span_parser", "grammar"]
SHORT = 15


def report_accuracy(grammar: Grammar, gold: list[Tree]) -> None:
    started = time.process_time()
    forests = [parse(grammar, tree.tokens, keep=1) for tree in gold]
    # A sentence with no parse is scored as a tree with no brackets.
    predicted = [
        forest.best().to_tree() if forest else Tree(tree.tokens, tree.tags, ())
        for forest, tree in zip(forests, gold, strict=True)
    ]
    seconds, scores = time.process_time() - started, score_trees(gold, predicted)
    print(
        f"F1 {scores.f1:.2f} (precision {scores.precision:.2f}, recall {scores.recall:.2f}) on {len(gold)} "
        f"sentences, {sum(not forest for forest in forests)} with no parse, "
        f"at {len(gold) / seconds:.0f} a second",
        flush=True,
    )


def report_speed(grammar: Grammar, grammar_file: Path, sentences: list[tuple[str, ...]], every: int) -> None:
    from nltk.parse import ViterbiParser

    text = "\n".join(map(" ".join, sentences))
    started = time.perf_counter()
    subprocess.run([*COMMAND, "parse", str(grammar_file)], input=text, capture_output=True, text=True)
    print(
        f"the command, on all {len(sentences)} short sentences: {time.perf_counter() - started:.2f} s",
        flush=True,
    )

    sample = sentences[::every]
    started = time.process_time()
    ours = [parse(grammar, tokens, keep=1).k_best(1) for tokens in sample]
    our_seconds = time.process_time() - started

    untimed = {"max_time": None} if "max_time" in inspect.signature(ViterbiParser).parameters else {}
    parser = ViterbiParser(grammar_to_nltk(grammar), **untimed)
    known = [
        [known_form(token, not at, grammar.words) for at, token in enumerate(tokens)] for tokens in sample
    ]
    started = time.process_time()
    theirs = [list(parser.parse(tokens)) for tokens in known]
    their_seconds = time.process_time() - started

    same = sum(
        math.isclose(sum(tree.weight for tree in a), sum(tree.prob() for tree in b), rel_tol=1e-6)
        for a, b in zip(ours, theirs, strict=True)
    )
    print(
        f"on {len(sample)} of them, with {sum(map(len, sample))} words: "
        f"NLTK {their_seconds:.1f} s, ours {our_seconds:.3f} s, "
        f"{their_seconds / our_seconds:.0f} times as fast; {same} have the same best probability"
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--split", choices=["dev", "test"], default="test")
    parser.add_argument("--nltk-every", type=int, default=1, help="time every Nth short sentence; 0 for none")
    options, induce_options = parser.parse_known_args()

    files = sorted(options.folder.glob("wsj_*.mrg"))
    gold = list(read_trees(files[159:179] if options.split == "dev" else files[179:]))
    with tempfile.TemporaryDirectory() as scratch:
        grammar_file = Path(scratch, "wsj.pcfg")
        induce = [*COMMAND, "induce", *map(str, files[:159]), "-o", str(grammar_file), *induce_options]
        subprocess.run(induce, check=True)
        print(grammar := read_grammar(grammar_file))
        parse(grammar, gold[0].tokens, keep=1)  # loads the compiled code
        report_accuracy(grammar, gold)
        if options.nltk_every:
            short = [tree.tokens for tree in gold if len(tree.tokens) <= SHORT]
            report_speed(grammar, grammar_file, short, options.nltk_every)


if __name__ == "__main__":
    main()
