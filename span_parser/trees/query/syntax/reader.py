"""What the readers of the two syntaxes share: scanning, labels, names and nesting."""

import re
from abc import ABC, abstractmethod
from typing import ClassVar, NoReturn

from span_parser.text.output import printable
from span_parser.trees.query.conditions import Condition
from span_parser.trees.query.descriptions import Literal, Regex
from span_parser.trees.query.search import Pattern

MAX_NESTING = 50
MAX_LENGTH = 1_000_000

# The "-" of "<-", unless it starts a label such as -NONE-.
LAST = r"-(?![A-Z]+-(?![A-Z\d]))"
QUOTED = r'"((?>(?:[^"\\]|\\.)*))"'
SLASHED = r"/((?>(?:[^/\\]|\\.)*))/"
_PREFIX = re.compile(r"([^\W_][\w-]*?)(?:\.[*+?](?![^\s()\[\]|&=;<>$!])|\*(?![\w*]))|([A-Z]+)[+?](?![\w(])")
_SUFFIX = re.compile(r"\*([^\W\d_]+)(?![\w*])")
_NUMBER = re.compile(r"(?<!\d[.,])\d+(?:[.,]\d+)+")


class Mistake(Exception):
    def __init__(self, problem: str, position: int, advice: str | None) -> None:
        super().__init__(problem)
        self.position = position
        self.advice = advice


class Reader(ABC):
    """Recursive descent over a pattern's characters."""

    space: ClassVar[re.Pattern[str]]
    advice: ClassVar[str]
    """What to say after a mistake, when there is nothing more particular."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0
        self.depth = 0
        self.deepest = 0
        self.names: list[str] = []
        self.variables: list[str] = []
        self._tests: list[Literal | Regex] = []
        self.doubts: list[str] = []

    def pattern(self) -> Pattern:
        if len(self.text) > MAX_LENGTH:
            self._fail(f"it is over the limit of {MAX_LENGTH:,} characters", "Search for it in parts.")
        condition = self._whole()
        names, variables = tuple(dict.fromkeys(self.names)), tuple(dict.fromkeys(self.variables))
        return Pattern(self.text, condition, names, variables, tuple(self._tests), tuple(self.doubts))

    @abstractmethod
    def _whole(self) -> Condition: ...

    def _bare(self, word: re.Match[str]) -> Literal:
        """A label or word without quotes, which its writer may have taken for a regular expression."""
        if wild := _PREFIX.match(self.text, word.start()):
            meant = f"/^{wild[1]}/" if wild[1] else f"/^{wild[0]}$/"
        elif wild := _SUFFIX.match(self.text, word.start()):
            meant = f"/{wild[1]}$/"
        if wild:
            label, dot, after = printable(wild[0], 60).partition(".")
            read = (
                f'{label} just before {after}, since "." is a relation'
                if dot
                else "a label or word, as spelt"
            )
            advice = f"For a regular expression, write {printable(meant, 60)}."
            self.doubts.append(f'"{label}{dot}{after}" is read as {read}. {advice}')
        elif number := _NUMBER.match(self.text, word.start()):
            shown = printable(number[0], 60)
            self.doubts.append(
                f'{shown} is read as words with relations between. For one word, write "{shown}".'
            )
        return self._literal(word[0])

    def _quoted(self, content: str, ignore_case: bool = False) -> Literal:
        return self._literal(re.sub(r'\\(["\\])', r"\1", content), ignore_case)

    def _literal(self, text: str, ignore_case: bool = False) -> Literal:
        self._tests.append(literal := Literal(text, ignore_case))
        return literal

    def _regex(self, text: str, start: int, **options: bool) -> Regex:
        try:
            self._tests.append(expression := Regex(text, **options))
        except ValueError as error:
            self.position = start
            self._fail(
                f"this regular expression is wrong ({error})", r"Put \ before a character to match it."
            )
        return expression

    def _known(self, name: str) -> str:
        return name if name in self.names else self._fail(f"no node is named ={name} before this")

    def _descend(self, levels: int = 1) -> None:
        self.depth += levels
        self.deepest = max(self.deepest, self.depth)
        if self.depth > MAX_NESTING:
            self._fail(f"it nests more than {MAX_NESTING} deep")

    def _close(self, bracket: str) -> None:
        self.depth -= 1
        if not self._take(re.escape(bracket)):
            self._fail(f'expected "{bracket}"')

    def _sees(self, expression: str) -> re.Match[str] | None:
        if space := self.space.match(self.text, self.position):
            self.position = space.end()
        return re.compile(expression).match(self.text, self.position)

    def _take(self, expression: str) -> re.Match[str] | None:
        if match := self._sees(expression):
            self.position = match.end()
        return match

    def _fail(self, problem: str, advice: str | None = None) -> NoReturn:
        raise Mistake(problem, self.position, advice)
