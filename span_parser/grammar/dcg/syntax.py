"""Prolog's syntax, as far as grammars use it: text in, terms out."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from span_parser.errors import InputError
from span_parser.grammar.dcg.terms import CONS, INFIX, NIL, Term
from span_parser.text.strings import with_unix_newlines

MAX_NESTING = 100

_TOKEN = re.compile(
    r"""(?P<skip> \s+ | %[^\n]* | /\*.*?\*/ )
      | (?P<unclosed> /\* )
      | (?P<end> \.(?=\s|%|\Z) )
      | (?P<quoted> '(?:[^'\\\n]|\\.|'')*' ) | (?P<string> "(?:[^"\\\n]|\\.|"")*" )
      | (?P<atom> \d+(?:\.\d+)?(?!\w) | \w+ | [!;] | [-+*/\\^<>=~:.?@\#&$]+ )
      | (?P<punctuation> [(),|\[\]{}] ) | (?P<other> . )""",
    re.VERBOSE | re.DOTALL,
)
_PREFIX = {":-": 1199, "?-": 1199, "\\+": 900, "-": 200, "+": 200}
_PREFIX |= dict.fromkeys(["table", "dynamic", "discontiguous"], 1149)
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t"}


class _Token(NamedTuple):
    kind: str
    text: str
    line: int
    touching: bool
    """Whether no space precedes it: `f(x)` is a term with an argument, and `f (x)` is not."""


def _tokens(text: str) -> Iterator[_Token]:
    line = last_line = 1
    touching = False
    for match in _TOKEN.finditer(text):
        if match.lastgroup != "skip":
            yield _Token(match.lastgroup or "", match[0], line, touching)
            last_line = line
        touching = match.lastgroup != "skip"
        line += match[0].count("\n")
    yield _Token("eof", "", last_line, False)


def _unquoted(text: str) -> str:
    return re.sub(rf"\\(.)|{text[0]}({text[0]})", lambda m: m[2] or _ESCAPES.get(m[1], m[1]), text[1:-1])


def _chain(joiner: str, items: list[Term], last: Term) -> Term:
    for item in reversed(items):
        last = (joiner, item, last)
    return last


class TermReader:
    """Precedence climbing. Lists and conjunctions are loops, so the limit on nesting bounds recursion."""

    def __init__(self, text: str, source: str) -> None:
        self._source = source
        self._tokens = list(_tokens(with_unix_newlines(text)))[::-1]
        self._variables: dict[object, int] = {}

    def clauses(self) -> Iterator[tuple[Term, int]]:
        """Each term that a full stop ends, and its first line."""
        while (line := self._tokens[-1].line) and self._tokens[-1].kind != "eof":
            self._variables = {}
            term = self._term(1200, 0)
            if self._tokens[-1].kind != "end":
                raise self._mistake("a comma or a full stop", line)
            self._tokens.pop()
            yield term, line

    def _mistake(self, expected: str, clause_line: int = 0) -> InputError:
        token = self._tokens[-1]
        if token.kind == "unclosed" or token.text in ("'", '"'):
            return InputError(f"{self._source}:{token.line}: {token.text} is never closed. Close it.")
        found = repr(token.text) if token.text else "the end of the file"
        where = f" The rule starts on line {clause_line}." if 0 < clause_line < token.line else ""
        return InputError(f"{self._source}:{token.line}: expected {expected}, but found {found}.{where}")

    def _take(self, text: str) -> bool:
        if taken := self._tokens[-1].text == text:
            self._tokens.pop()
        return taken

    def _expect(self, text: str) -> None:
        if not self._take(text):
            raise self._mistake(f'a comma or "{text}"')

    def _term(self, loosest: int, depth: int) -> Term:
        if depth > MAX_NESTING:
            line = self._tokens[-1].line
            raise InputError(
                f"{self._source}:{line}: a term is nested past the limit of {MAX_NESTING} levels."
            )
        left = self._primary(depth)
        while (name := self._tokens[-1].text) in INFIX and INFIX[name][0] <= loosest:
            priority, association = INFIX[name]
            self._tokens.pop()
            operands = [left, self._term(priority - 1, depth + 1)]
            while association == "right" and self._take(name):
                operands.append(self._term(priority - 1, depth + 1))
            if association == "right" and INFIX.get(other := self._tokens[-1].text, (0,))[0] == priority:
                self._tokens.pop()
                operands[-1] = (other, operands[-1], self._term(priority, depth + 1))
            left = _chain(name, operands[:-1], operands[-1])
            if association == "none":
                loosest = priority - 1
        return left

    def _arguments(self, depth: int) -> list[Term]:
        arguments = [self._term(999, depth + 1)]
        while self._take(","):
            arguments.append(self._term(999, depth + 1))
        return arguments

    def _primary(self, depth: int) -> Term:
        token = self._tokens[-1]
        if token.kind not in ("atom", "quoted", "string") and token.text not in ("(", "[", "{"):
            raise self._mistake("a term")
        self._tokens.pop()
        following = self._tokens[-1]
        if token.kind == "string":
            return _chain(CONS, [(character,) for character in _unquoted(token.text)], (NIL,))
        if token.text == "[":
            items = [] if following.text == "]" else self._arguments(depth)
            tail = self._term(999, depth + 1) if self._take("|") else (NIL,)
            self._expect("]")
            return _chain(CONS, items, tail)
        if token.text in ("(", "{"):
            inner = ("true",) if token.text + following.text == "{}" else self._term(1200, depth + 1)
            self._expect(")" if token.text == "(" else "}")
            return inner if token.text == "(" else ("{}", inner)
        if token.text[0] == "_" or token.text[0].isupper():
            return self._variables.setdefault(
                object() if token.text == "_" else token.text, len(self._variables)
            )
        name = _unquoted(token.text) if token.kind == "quoted" else token.text
        if following.touching and self._take("("):
            arguments = self._arguments(depth)
            self._expect(")")
            return (name, *arguments)
        if (
            token.text in _PREFIX
            and following.kind != "end"
            and following.text not in (*INFIX, ")", "]", "}")
        ):
            return (name, self._term(_PREFIX[name], depth + 1))
        return (name,)
