"""How the time to build a forest grows with the sentence: the exponent k in time ∝ nᵏ.

    python benchmarks/grammar_growth.py [--only NAME]

The exponent is the slope of log time against log length. Times are the processor's, and the least of two.
"""

import argparse
import gc
import math
import time
from collections.abc import Callable
from itertools import product
from statistics import linear_regression

from span_parser.grammar import Grammar, Rule, Word, grammar_from_string, parse

Case = Callable[[int], tuple[Grammar, list[str]]]


def every_bracketing(length: int) -> tuple[Grammar, list[str]]:
    return grammar_from_string("S -> S S | 'a'"), ["a"] * length


def every_dependency(length: int) -> tuple[Grammar, list[str]]:
    words = [f"w{number}" for number in range(length)]
    rules = [rule for w in words for rule in (Rule("S", (f"X[{w}]",)), Rule(f"X[{w}]", (Word(w),)))]
    for left, right in product([f"X[{word}]" for word in words], repeat=2):
        rules += [Rule(left, (left, right)), Rule(right, (left, right))] * (left != right)
    return Grammar(tuple(rules), "S"), words


def arithmetic(length: int) -> tuple[Grammar, list[str]]:
    grammar = grammar_from_string("E -> E '+' T | T\nT -> T '*' F | F\nF -> '(' E ')' | 'x'")
    return grammar, [*["(", "x", "+", "x", ")", "*", "x", "+"] * ((length - 1) // 8), "x"]


CASES: list[tuple[str, Case, list[int], int]] = [
    ("cky", every_bracketing, [40, 80, 160], 3),
    ("earley", every_bracketing, [40, 80, 160], 3),
    ("bilexical", every_dependency, [20, 28, 40], 4),
    ("glr", arithmetic, [250, 500, 1000, 2000], 1),
]


def seconds(algorithm: str, grammar: Grammar, tokens: list[str]) -> float:
    gc.collect()
    started = time.process_time()
    if not parse(grammar, tokens, algorithm, limit=10**7):
        raise SystemExit(f"{algorithm} found no parse")
    return time.process_time() - started


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--only", choices=[case[0] for case in CASES])
    only = parser.parse_args().only
    gc.disable()  # its pauses would blur the curve
    for algorithm, case, lengths, theory in CASES:
        if only in (None, algorithm):
            inputs = [case(length) for length in lengths]
            rounds = [[seconds(algorithm, *given) for given in inputs] for _ in range(2)]
            times = list(map(min, *rounds))
            slope = linear_regression([math.log(n) for n in lengths], [math.log(t) for t in times]).slope
            points = ", ".join(
                f"{length}: {taken:.3f} s" for length, taken in zip(lengths, times, strict=True)
            )
            print(f"{algorithm:10} exponent {slope:.2f}, in theory {theory} ({points})", flush=True)


if __name__ == "__main__":
    main()
