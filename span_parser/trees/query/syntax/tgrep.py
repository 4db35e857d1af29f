"""The syntax of `nltk.tgrep`.

NLTK's own matcher recurses on a tree's depth and cannot relate a word to its neighbours, so it serves as the
tests' oracle instead.
"""

import re

from span_parser.trees.query.conditions import (
    AtNamed,
    AtPosition,
    BackReference,
    Condition,
    Labelled,
    Naming,
    Not,
    Related,
    all_of,
    any_of,
)
from span_parser.trees.query.descriptions import Anything, Description, LabelTest
from span_parser.trees.query.relations import RELATIONS, Relation, inverse, nth_child
from span_parser.trees.query.syntax.reader import LAST, QUOTED, SLASHED, Reader

_LITERAL = r"""[^][\s;:.,&|<>()$!@%'^="/][^][\s;:.,&|<>()$!@%'^=]*"""
_OPERATOR = rf"[$%,.<>][%,.<>':]*(?:-?\d+|{LAST})?"
_NAME = r"=([A-Za-z0-9]+)"
_AS_SPELT = "< > <, >, <- >- <: >: << >> <<, >>, <<: >>: . , .. ,, $ $. $, $.. $,,"
_RELATIONS = {operator: RELATIONS[operator] for operator in _AS_SPELT.split()} | {
    "<'": RELATIONS["<-"],
    ">'": RELATIONS[">-"],
    "<<'": RELATIONS["<<-"],
    ">>'": RELATIONS[">>-"],
    "<<1": RELATIONS["<<,"],
}
# Tregex's operators, whose last characters would pass here for the start of a word or the end of one.
_TREGEX_OPERATOR = re.compile(r"(?:(?<=[<>])(?:#|`(?!`))|(?<=[$%])\+\+?+)(?=[\w/@*!~-])")
_TREGEX_OPTIONAL = re.compile(r"(?<=\w\?)[<>$.,\[]")


class TgrepReader(Reader):
    space = re.compile(r"(?>(?:\s+|(?<!\S)#.*)*)")
    advice = 'Write it like NP < (PP <, IN), with quotes around labels such as "PRP$" and ",".'

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._macros: dict[str, tuple[Condition, int]] = {}

    def _whole(self) -> Condition:
        alternatives = []
        while True:
            if macro := self._take(rf"@\s+({_LITERAL})"):
                self.deepest = 0
                self._macros[macro[1]] = (self._segments(), self.deepest)
            else:
                alternatives.append(self._segments())
            separated = self._take(r";[\s;]*")
            if alternatives and self._take(r"\Z"):
                return any_of(alternatives)
            if not separated:
                self._fail('expected a relation such as "<"')

    def _segments(self) -> Condition:
        parts = [self._expression()]
        while self._take(":"):
            name = self._take(_NAME) or self._fail('expected a name such as "=x"')
            parts.append(AtNamed(self._known(name[1]), self._relations()))
        return all_of(parts)

    def _expression(self) -> Condition:
        node = self._node()
        return all_of([node, self._relations()]) if self._sees(r"[!\[$%,.<>]") else node

    def _relations(self) -> Condition:
        alternatives = []
        while True:
            parts = [self._relation()]
            while self._take("&") or self._sees(r"[!\[$%,.<>]"):
                parts.append(self._relation())
            alternatives.append(all_of(parts))
            if not self._take(r"\|"):
                return any_of(alternatives)

    def _relation(self) -> Condition:
        is_negated = self._take("!")
        if self._take(r"\["):
            self._descend()
            condition = self._relations()
            self._close("]")
        else:
            operator = self._take(_OPERATOR) or self._fail('expected a relation such as "<"')
            if (relation := _relation_from_operator(operator[0])) is None:
                self.position = operator.start()
                self._fail(f'"{operator[0]}" is no relation')
            condition = Related(relation, self._node())
        return Not(condition) if is_negated else condition

    def _node(self) -> Condition:
        if self._take(r"\("):
            self._descend()
            condition = self._expression()
            self._close(")")
            return condition
        self._take("'")  # tgrep2's mark for the node to print, which NLTK also ignores
        tests: list[LabelTest] = []
        others: list[Condition] = []
        names = []
        while True:
            if other := self._reference():
                others.append(other)
            else:
                tests.append(self._test())
            if not self.text[self.position : self.position + 1].isspace() and (name := self._take(_NAME)):
                self.names.append(name[1])
                names.append(Naming(name[1]))
            if not self._take(r"\|(?!\s*[][!$%,.<>])"):
                return all_of([any_of([Labelled(Description(tests)), *others] if tests else others), *names])

    def _reference(self) -> Condition | None:
        if name := self._take(_NAME):
            return BackReference(self._known(name[1]))
        if macro := self._take(rf"@({_LITERAL})"):
            condition, depth = self._macros.get(macro[1]) or self._fail(
                f"@{macro[1]} is not defined before this"
            )
            self._descend(depth + 1)
            self.depth -= depth + 1
            return condition
        if position := self._take(r"N\(((?>(?:\s*\d{1,9}\s*(?:,|(?=\))))*))\s*\)"):
            return AtPosition([int(step) for step in re.findall(r"\d+", position[1])])
        return None

    def _test(self) -> LabelTest:
        if quoted := self._take(f"(i@)?{QUOTED}"):
            return self._quoted(quoted[2], ignore_case=bool(quoted[1]))
        if slashed := self._take(f"(i@)?{SLASHED}"):
            return self._regex(slashed[2], slashed.start(), ignore_case=bool(slashed[1]))
        word = self._take(_LITERAL) or self._fail('expected a label, a "quoted word" or a /regex/')
        if self._is_tregex(word):
            self.position = word.start()
            self._fail(
                f'"{word[0]}" would be read as a word, but it looks like Tregex',
                'Pass --syntax tregex, or syntax="tregex" in Python. If it is a word, put it in quotes.',
            )
        return Anything() if word[0] in ("*", "__") else self._bare(word)

    def _is_tregex(self, word: re.Match[str]) -> bool:
        return bool(
            word[0] == "_ROOT_"
            or (word[0].startswith("~") and word[0][1:] in self.names)
            or _TREGEX_OPERATOR.match(self.text, word.start())
            or _TREGEX_OPTIONAL.match(self.text, word.end())
        )


def _relation_from_operator(operator: str) -> Relation | None:
    if nth := re.fullmatch(r"([<>])(-?[1-9]\d{0,5})", operator):
        return nth_child(int(nth[2])) if nth[1] == "<" else inverse(nth_child(int(nth[2])))
    return _RELATIONS.get(operator.replace("%", "$"))
