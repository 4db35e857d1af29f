"""Parsing a sentence: the choice of algorithm, and what all of them share."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module

from span_parser.errors import MAX_WORDS, InputError, LimitError, UsageError
from span_parser.grammar.algorithms.bilexical import misfit
from span_parser.grammar.algorithms.job import Job, Trace
from span_parser.grammar.dcg.program import DefiniteClauseGrammar, require_context_free
from span_parser.grammar.failures import explain
from span_parser.grammar.forests.derivation import Derivation
from span_parser.grammar.forests.forest import Forest, SpanWeight
from span_parser.grammar.limits import DEFAULT_LIMIT
from span_parser.grammar.rules import Grammar, Word
from span_parser.grammar.treebank.unknown import known_form

# Each is imported when it is first used: one of them needs numba.
_PLACE_FROM_ALGORITHM = {
    "earley": ("earley", "earley"),
    "cky": ("cky", "cky"),
    "cky-cnf": ("cky_cnf", "cky_cnf"),
    "top-down": ("agenda", "TOP_DOWN"),
    "bottom-up": ("agenda", "BOTTOM_UP"),
    "head-driven": ("agenda", "HEAD_DRIVEN"),
    "unger": ("unger", "unger"),
    "glr": ("glr", "glr"),
    "dcg": ("tabled", "tabled"),
    "viterbi": ("viterbi", "viterbi"),
    "bilexical": ("bilexical", "bilexical"),
}
ALGORITHMS = tuple(_PLACE_FROM_ALGORITHM)

_RULES_WORTH_COMPILING = 1_000
_END_MARKER = "$"


def parse(
    grammar: Grammar,
    tokens: str | Sequence[str],
    algorithm: str = "auto",
    *,
    keep: int | None = None,
    span_weight: SpanWeight | None = None,
    trace: Trace | None = None,
    limit: int = DEFAULT_LIMIT,
) -> Forest:
    """The forest of a sentence's parses, which is empty if it has none. A string is split at white space.

    With `keep`, the forest need hold only that many of the best, which lets a large weighted grammar be
    parsed by `viterbi`. `span_weight` is as in `Forest.reweighted`. `trace` is given the algorithm's chart or
    steps, a line at a time. A chart or a forest of more than `limit` entries is a `LimitError`.
    """
    tokens = as_tokens(tokens)
    algorithm = choose_algorithm(grammar, algorithm, keep)
    if grammar.start.endswith(f"[{_END_MARKER}]") and tokens[-1:] != (_END_MARKER,):
        tokens += (_END_MARKER,)
    words = tuple(Word(known_form(token, not at, grammar.words)) for at, token in enumerate(tokens))
    job = Job(grammar, words, limit, trace)

    module, name = _PLACE_FROM_ALGORITHM[algorithm]
    run = getattr(import_module(f"span_parser.grammar.algorithms.{module}"), name)
    graph = run(job, keep, span_weight) if algorithm == "viterbi" else run(job)

    finish: Callable[[Derivation], Derivation] = partial(replace, tokens=tokens)
    if isinstance(grammar, DefiniteClauseGrammar):
        from span_parser.grammar.algorithms.tabled import instantiated

        finish = partial(instantiated, goal=grammar.goal, limit=limit)
    why = None if graph.items else partial(explain, job)  # a job keeps its chart alive
    forest = Forest(graph, grammar, grammar.weighted, limit, why, finish)
    return forest.reweighted(span_weight) if span_weight else forest


def as_tokens(sentence: str | Sequence[str]) -> tuple[str, ...]:
    tokens = tuple(sentence.split() if isinstance(sentence, str) else sentence)
    if len(tokens) > MAX_WORDS:
        raise LimitError(
            f"the sentence has {len(tokens):,} words, past the limit of {MAX_WORDS:,}. Split it."
        )
    for position, token in enumerate(tokens, start=1):
        if not isinstance(token, str) or not token:
            raise InputError(f"token {position} is {token!r}. A token is a string of at least one character.")
    return tokens


def choose_algorithm(grammar: Grammar, algorithm: str, keep: int | None = None) -> str:
    """The algorithm that was named, once checked, or for "auto" the fastest for this kind of grammar."""
    if keep is not None and keep < 1:
        raise UsageError(f"keep is {keep}. It must be at least 1.")
    if algorithm == "auto":
        if isinstance(grammar, DefiniteClauseGrammar):
            return "dcg"
        if grammar.rules and not grammar.derived(misfit):
            return "bilexical"
        return (
            "viterbi"
            if keep and grammar.weighted and len(grammar.rules) >= _RULES_WORTH_COMPILING
            else "earley"
        )
    if algorithm not in ALGORITHMS:
        raise UsageError(f"there is no algorithm {algorithm!r}. Choose from: auto, {', '.join(ALGORITHMS)}.")
    if algorithm != "dcg":
        require_context_free(grammar, f"the algorithm {algorithm}")
    return algorithm
