"""A definite clause grammar, as a context-free skeleton whose rules carry terms."""

from dataclasses import dataclass

from span_parser.errors import UsageError
from span_parser.grammar.dcg.terms import Flat
from span_parser.grammar.rules import Grammar, Rule, Word

ANY_WORD = Word("")
"""In the skeleton, a word that is given by a variable."""


@dataclass(frozen=True, slots=True)
class Clause(Rule):
    """`lhs` and `rhs` name predicates: `np/1`, or `{noun/2}` for plain Prolog, which reads no word."""

    terms: Flat = ()
    """The head, then one term for each symbol of `rhs`."""


@dataclass(frozen=True, repr=False)
class DefiniteClauseGrammar(Grammar):
    """A grammar of `Clause`s. A DCG with no arguments or braces is read as a plain `Grammar` instead."""

    goal: Flat = ()
    """The term to start from."""


def is_hidden(symbol: str) -> bool:
    return symbol.startswith("{")


def require_context_free(grammar: Grammar, purpose: str) -> None:
    if isinstance(grammar, DefiniteClauseGrammar):
        raise UsageError(
            f"{purpose} needs a context-free grammar, and this DCG has arguments or goals in braces. "
            "It can be parsed with the algorithm dcg."
        )
