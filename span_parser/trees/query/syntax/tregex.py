"""The syntax of Tregex (Levy and Andrew 2006), as its documentation describes it.

segments    = nodes (":" nodes)*
nodes       = expression ("|" expression)*
expression  = node [relations]
node        = "(" segments ")" | description
relations   = conjunction ("|" conjunction)*
conjunction = relation (["&"] relation)*
relation    = ("!" | "?") relation | "[" relations "]" | "(" relations ")" | operator node
"""

import re

from span_parser.trees.query.conditions import (
    BackReference,
    Capturing,
    Condition,
    Labelled,
    Link,
    Naming,
    Not,
    Optional,
    Related,
    all_of,
    any_of,
)
from span_parser.trees.query.descriptions import Anything, Description, LabelTest, Regex, Root
from span_parser.trees.query.relations import RELATIONS, Relation, chain, inverse, nth_child, nth_leaf
from span_parser.trees.query.syntax.java_regex import has_nested_sets, regex_from_java
from span_parser.trees.query.syntax.reader import LAST, SLASHED, Reader

_WORD = r"[^][\s(){}/|@!#%&=?<>~.,$:;]+"
_OPERATOR = (
    rf"<\.\.\.|[<>.,]\+(?=\s*\()|==|<=|:|\.\.?|,,?|[$%](?:\+\+?|--|\.\.?|,,?|{LAST})?"
    rf"|[<>]+(?:-?\d+|[,:#]|`(?!`)|{LAST})?"
)
_RELATION_AHEAD = r"[\s!?(\[]*+(?:[<>$%.,]|==)|[!?\[][\s!?(\[]*+:"
_SYNONYMS = {"$+": "$.", "$-": "$,", "$++": "$..", "$--": "$,,"}


class TregexReader(Reader):
    space = re.compile(r"\s*")
    advice = r"Write it like NP < (PP <, IN), with labels such as PRP$ and , between slashes: /^PRP\$$/, /,/."

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._negations = 0
        self._taken: set[str] = set()  # the names given on the way here; each side of a "|" may reuse one

    def _whole(self) -> Condition:
        condition = self._segments()
        if not self._take(r"\Z"):
            self._fail('expected a relation such as "<"')
        return condition

    def _segments(self) -> Condition:
        parts = [self._either(of_relations=False)]
        while self._take(":"):
            parts.append(Related(RELATIONS[":"], self._either(of_relations=False)))
        return all_of(parts)

    def _either(self, of_relations: bool) -> Condition:
        separator = rf"\|\|?+(?={_RELATION_AHEAD})" if of_relations else r"\|\|?"
        before, after = self._taken, set()
        alternatives: list[Condition] = []
        while not alternatives or self._take(separator):
            self._taken = set(before)
            alternatives.append(self._conjunction() if of_relations else self._expression())
            after |= self._taken
        self._taken = after
        return any_of(alternatives)

    def _expression(self) -> Condition:
        node = self._node()
        return all_of([node, self._either(of_relations=True)]) if self._sees(_RELATION_AHEAD) else node

    def _conjunction(self) -> Condition:
        parts = [self._relation()]
        while self._take("&") or self._sees(_RELATION_AHEAD):
            parts.append(self._relation())
        return all_of(parts)

    def _relation(self) -> Condition:
        if mark := self._take(r"[!?]"):
            self._descend()
            self._negations += mark[0] == "!"
            condition = self._relation()
            self._negations -= mark[0] == "!"
            self.depth -= 1
            return Not(condition) if mark[0] == "!" else Optional(condition)
        if bracket := self._take(r"[\[(]"):
            self._descend()
            condition = self._either(of_relations=True)
            self._close("]" if bracket[0] == "[" else ")")
            return condition
        operator = self._take(_OPERATOR) or self._fail('expected a relation such as "<"')
        if operator[0] == "<...":
            return self._all_children()
        if operator[0] in ("<+", ">+", ".+", ",+"):
            self._take(r"\(")
            self._descend()
            links = self._description(*self._marks())[0]
            self._close(")")
            return Related(chain(RELATIONS[operator[0][0]], links.__getitem__), self._node())
        if (relation := _relation_from_operator(operator[0])) is None:
            self.position = operator.start()
            self._fail(f'"{operator[0]}" is no relation')
        return Related(relation, self._node())

    def _all_children(self) -> Condition:
        self._take(r"\{") or self._fail('expected "{", as in NP <... { DT ; NN }')
        self._descend()
        parts: list[Condition] = []
        while not parts or self._take(r";(?!\s*\})"):
            parts.append(Related(nth_child(len(parts) + 1), self._either(of_relations=False)))
        self._take(";")
        self._close("}")
        return all_of([*parts, Not(Related(nth_child(len(parts) + 1), Condition()))])

    def _node(self) -> Condition:
        if self._take(r"\("):
            self._descend()
            condition = self._segments()
            self._close(")")
            return condition
        negated, basic = self._marks()
        if reference := self._take(rf"([=~])\s*({_WORD})"):
            if (name := self._known(reference[2])) not in self._taken:
                self.position = reference.start()
                self._fail(f'={name} is named only on another side of a "|"', "Name a node on this side too.")
            condition = BackReference(name) if reference[1] == "=" else Link(name, basic)
            condition = Not(condition) if negated else condition
        else:
            condition = self._labelled(negated, basic)
        naming = self._take(rf"=\s*({_WORD})")
        if naming and naming[1].isdigit():
            self.doubts.append(
                f'"={naming[1]}" is read as the name of a node. For a label with this index, write '
                f"/={naming[1]}$/."
            )
        return all_of([condition, self._naming(naming)]) if naming else condition

    def _marks(self) -> tuple[bool, bool]:
        """Whether the next description is negated, and whether it is about basic categories."""
        marks = self._take(r"!\s*@|@\s*!|[!@]")
        return (False, False) if marks is None else ("!" in marks[0], "@" in marks[0])

    def _labelled(self, negated: bool, basic: bool) -> Condition:
        description, tests = self._description(negated, basic)
        variables = []
        while group := self._take(rf"#\s*(\d{{1,4}})\s*%\s*({_WORD})"):
            if negated:
                self._fail("a negated description captures nothing", "Remove the ! or the variable.")
            if any(isinstance(test, Regex) and test.group_count < int(group[1]) for test in tests):
                self._fail(f"the regular expression has no group {group[1]}", "Put ( ) around a part of it.")
            variables.append((int(group[1]), group[2]))
            self.variables.append(group[2])
        return Capturing(description, variables) if variables else Labelled(description)

    def _description(self, negated: bool, basic: bool) -> tuple[Description, list[LabelTest]]:
        tests = [self._test()]
        while self._take(rf"\|\s*{'@?' * basic}(?=/|{_WORD})"):
            tests.append(self._test())
        if self._sees(rf"(?<!\s)\|[!@]{_WORD}"):
            self.doubts.append(
                f'the "|" at character {self.position + 1} starts a second pattern, since "!" and "@" cover '
                "a whole list of labels, as in @NP|VP. For a choice of two descriptions, write (NP | @VP)."
            )
        return Description(tests, negated, basic), tests

    def _test(self) -> LabelTest:
        if slashed := self._take(SLASHED):
            text = regex_from_java(slashed[1])
            return self._regex(text, slashed.start(), nested_sets=has_nested_sets(text), any_root=True)
        if quoted := self._take(r'"((?>(?:[^"\\\s]|\\.)+))"'):
            return self._quoted(quoted[1])
        word = self._take(_WORD) or self._fail("expected a label, a word or a /regex/")
        if word[0] in ("__", "_ROOT_"):
            return Anything() if word[0] == "__" else Root()
        return self._bare(word)

    def _naming(self, naming: re.Match[str]) -> Condition:
        name = naming[1]
        if self._negations or name in self._taken:
            self.position = naming.start()
        if self._negations:
            self._fail(f'={name} names a node under "!", which never matches one', "Remove the name.")
        if name in self._taken:
            self._fail(
                f"two nodes are named ={name}", f"Rename one, or write ={name} alone for the same node."
            )
        self._taken.add(name)
        self.names.append(name)
        return Naming(name)


def _relation_from_operator(operator: str) -> Relation | None:
    if nth := re.fullmatch(r"(<<<|<|>)(-?[1-9]\d{0,5})", operator):
        if nth[1] == "<<<":
            return nth_leaf(int(nth[2]))
        return nth_child(int(nth[2])) if nth[1] == "<" else inverse(nth_child(int(nth[2])))
    operator = operator.replace("%", "$").replace("`", "-")
    return RELATIONS.get(_SYNONYMS.get(operator, operator))
