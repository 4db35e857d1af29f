"""NLTK's notation for grammars, with marks for heads, head words and synchronous rules."""

import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from span_parser.errors import InputError, SpanParserWarning
from span_parser.grammar.names import NOT_IN_NAME, NOT_IN_WORD, escape, unescape
from span_parser.grammar.rules import Grammar, Rule, Symbol, SynchronousGrammar, SynchronousRule, Word
from span_parser.text.strings import split_lines

ANNOTATED = "#%annotated"  # a comment to NLTK

_NUMBER = r"\s*[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?\s*"
_TOKEN = re.compile(
    rf"""\s*(?:
        (?P<name> (?:[\w/]|\$(?=\[)) [\w/^<>-]* (?:\[(?!{_NUMBER}\]) (?:'[^']+'|[^\s\[\]=?]+) \])? )
      | (?P<word> '[^']*' | "[^"]*" )
      | (?P<arrow> -> | → ) | (?P<bar> \| ) | (?P<output> => ) | (?P<link> :\d+ )
      | (?P<head> (?<![\w'"\]]) \* (?=[\w'"/$]) )
      | (?P<weight> \[{_NUMBER}\] ) | (?P<comment> \#.* ) | (?P<continued> \\\s*$ ) | (?P<other> \S )
    )""",
    re.VERBOSE,
)
_PLAIN_NAME = r"[\w/][\w/^<>-]*+"
_PLAIN_RULE = re.compile(
    rf"""({_PLAIN_NAME}) ->((?>(?: {_PLAIN_NAME}| '[^'\s]+'| "[^"\s]+")*))(?: \[(\d(?:\.\d*)?)\])? *"""
)
_UNSPACED_ARROW = re.compile(r"^(\s*[\w/][\w/^<>-]*?)->(?!.*\s->)")
_QUOTED_HEAD_WORD = re.compile(r"\['(.+)'\]$")
_ADVICE_FROM_CHARACTER = {
    **dict.fromkeys("'\"", "this quote is never closed. Close it on the same line."),
    **dict.fromkeys("‘’“”", "curly quotes do not mark a word. Use ' or \"."),
    "*": 'one "*" may mark the head, as in "*V". For repetition, write a recursive rule.',
    "[": 'expected a weight, as in "[0.5]", or a head word, as in "NP[owls]". For features, write a DCG.',
}


class _Token(NamedTuple):
    kind: str
    text: str
    line: int


class _MistakeError(Exception):
    """Arguments: the line, and what is wrong there."""


def read_notation(text: str, source: str) -> Grammar:
    """The grammar in `text`. A mistake is an `InputError` that names `source` and the line."""
    lines = split_lines(text)
    start: _Token | None = None
    entries: list[tuple[Rule, bool]] = []
    try:
        for tokens in _statements(lines):
            if isinstance(tokens, tuple):
                entries.append(tokens)
            elif tokens[0].text != "%":
                entries += _rules(tokens)
            elif len(tokens) == 3 and tokens[1].text == "start" and tokens[2].kind == "name":
                start = tokens[2]
            else:
                raise _MistakeError(tokens[0].line, 'the only directive is "%start SYMBOL".')
        if not entries:
            raise InputError(f"{source}: there are no rules. Write one a line, as in: S -> NP 'hunt'")
        _check_uniform(entries)
        if start and all(rule.lhs != _name(start) for rule, _ in entries):
            raise _MistakeError(start.line, f"the start symbol {start.text} has no rule. Check its spelling.")
    except _MistakeError as mistake:
        raise InputError(f"{source}:{mistake.args[0]}: {mistake.args[1]}") from None
    first, weighted = entries[0]
    kind = SynchronousGrammar if isinstance(first, SynchronousRule) else Grammar
    rules = without_repeats([rule for rule, _ in entries], weighted, source)
    return kind(rules, _name(start) if start else first.lhs, weighted, ANNOTATED in map(str.strip, lines))


def _statements(lines: list[str]) -> Iterator[list[_Token] | tuple[Rule, bool]]:
    """The tokens of each rule or directive. One goes on after a backslash, or at a line's leading `|`.

    A plain line, as programs write by the thousand, is made a rule at once, which is three times as fast.
    """
    line_by_line = not any(line.lstrip().startswith("|") for line in lines)
    statement: list[_Token] = []
    continued = False
    for number, line in enumerate(lines, start=1):
        if line_by_line and not continued and (plain := _PLAIN_RULE.fullmatch(line)):
            yield from [statement] if statement else []
            statement = []
            rhs = tuple(map(_plain_symbol, plain[2].split()))
            yield Rule(unescape(plain[1]), rhs, float(plain[3] or 1), None, number), bool(plain[3])
            continue
        if " ->" not in line and not continued:
            line = _UNSPACED_ARROW.sub(r"\1 ->", line)
        tokens = [
            _Token(kind, match[kind], number)
            for match in _TOKEN.finditer(line.rstrip())
            if (kind := match.lastgroup) and kind != "comment"
        ]
        if not tokens:
            continue
        if statement and not continued and tokens[0].kind != "bar":
            yield statement
            statement = []
        continued = tokens[-1].kind == "continued"
        statement += tokens[:-1] if continued else tokens
    if statement:
        yield statement


def _plain_symbol(text: str) -> Symbol:
    return Word(unescape(text[1:-1])) if text[0] in "'\"" else unescape(text)


def _name(token: _Token) -> str:
    return unescape(_QUOTED_HEAD_WORD.sub(r"[\1]", token.text) if token.text[-1] == "]" else token.text)


def _unexpected(token: _Token) -> _MistakeError:
    if token.kind == "arrow":
        return _MistakeError(token.line, "there is a second arrow. Write one rule a line.")
    advice = f"{token.text!r} cannot stand here. If it is a word, put quotes round it."
    return _MistakeError(token.line, _ADVICE_FROM_CHARACTER.get(token.text, advice))


def _rules(tokens: list[_Token]) -> Iterator[tuple[Rule, bool]]:
    """Each alternative's rule, with whether its weight was given."""
    if not tokens[0].text[0].isprintable():
        raise _unexpected(tokens[0])
    if len(tokens) > 1 and tokens[1].text == "[":
        raise _unexpected(tokens[1])
    if [token.kind for token in tokens[:2]] != ["name", "arrow"]:
        raise _MistakeError(tokens[0].line, 'a rule starts with one non-terminal and an arrow, as in "S ->".')
    lhs = _name(tokens[0])
    bars = [1, *(at for at, token in enumerate(tokens) if token.kind == "bar"), len(tokens)]
    for before, after in pairwise(bars):
        body, line = tokens[before + 1 : after], tokens[before].line
        weighted = bool(body) and body[-1].kind == "weight"
        weight = float(body.pop().text[1:-1]) if weighted else 1.0
        middle = next((at for at, token in enumerate(body) if token.kind == "output"), None)
        rhs, links, head = _side(body[:middle])
        try:
            if middle is None:
                if any(links):
                    raise _MistakeError(line, 'a link such as ":1" belongs in a rule with "=>".')
                yield Rule(lhs, rhs, weight, head, line), weighted
            else:
                output = _linked(rhs, links, body[middle + 1 :], line)
                yield SynchronousRule(lhs, rhs, weight, head, line, output), weighted
        except InputError as error:
            raise _MistakeError(line, str(error)) from None


def _side(tokens: list[_Token]) -> tuple[tuple[Symbol, ...], list[str], int | None]:
    """The symbols, the link of each or "", and the position of the head."""
    symbols: list[Symbol] = []
    links: list[str] = []
    head = None
    for token in tokens:
        if token.kind == "name":
            symbols.append(_name(token))
            links.append("")
        elif token.kind == "word":
            if len(token.text) == 2:
                raise _MistakeError(token.line, "a word is empty. An empty rule has nothing after its arrow.")
            symbols.append(Word(unescape(token.text[1:-1])))
            links.append("")
        elif token.kind == "link" and symbols and isinstance(symbols[-1], str) and not links[-1]:
            links[-1] = token.text
        elif token.kind == "head" and head is None:
            head = len(symbols)
        elif token.kind == "weight":
            raise _MistakeError(token.line, 'a weight ends its alternative. Is a "|" missing after it?')
        else:
            raise _unexpected(token)
    return tuple(symbols), links, head


def _linked(
    rhs: tuple[Symbol, ...], links: list[str], tokens: list[_Token], line: int
) -> tuple[int | Word, ...]:
    """The output side, with each non-terminal replaced by the position of its partner in `rhs`."""
    left = [(symbol + links[at], at) for at, symbol in enumerate(rhs) if isinstance(symbol, str)]
    symbols, output_links, _ = _side(tokens)
    right = [
        symbol + link if isinstance(symbol, str) else symbol
        for symbol, link in zip(symbols, output_links, strict=True)
    ]
    positions = dict(left)
    if len(positions) < len(left):
        raise _MistakeError(line, 'a non-terminal is repeated. Number its uses, as in "A:1 A:2 => A:2 A:1".')
    if sorted(positions) != sorted(symbol for symbol in right if isinstance(symbol, str)):
        raise _MistakeError(line, 'the two sides of "=>" must hold the same non-terminals, once each.')
    return tuple(positions[symbol] if isinstance(symbol, str) else symbol for symbol in right)


def _check_uniform(entries: list[tuple[Rule, bool]]) -> None:
    weighted = any(given for _, given in entries)
    synchronous = any(isinstance(rule, SynchronousRule) for rule, _ in entries)
    for rule, given in entries:
        if weighted and not given:
            raise _MistakeError(rule.line, f'{rule} has no weight, but others do. Add one, as in "[0.5]".')
        if synchronous and not isinstance(rule, SynchronousRule):
            raise _MistakeError(rule.line, f'{rule} has no "=>", but others do. Add its output side.')


def without_repeats(rules: list[Rule], weighted: bool, source: str) -> tuple[Rule, ...]:
    """A rule written twice would give each of its trees twice."""
    kept: dict[tuple[object, ...], Rule] = {}
    repeats = []
    for rule in rules:
        key = (rule.lhs, rule.rhs, getattr(rule, "output", None))
        if key not in kept:
            kept[key] = rule
            continue
        repeats.append(rule)
        if weighted:
            kept[key] = replace(kept[key], weight=kept[key].weight + rule.weight)
    if repeats:
        others = f", as are {len(repeats) - 1:,} more" if len(repeats) > 1 else ""
        outcome = "its weights are added" if weighted else "it counts once"
        message = f"{source}:{repeats[0].line}: {repeats[0]} is repeated{others}; {outcome}."
        warnings.warn(message, SpanParserWarning, stacklevel=4)
    return tuple(kept.values())


def spelling(symbol: Symbol) -> str:
    if isinstance(symbol, Word):
        return str(Word(escape(symbol.text, NOT_IN_WORD)))
    return escape(symbol, NOT_IN_NAME)


def write_notation(grammar: Grammar) -> str:
    """One rule a line, below the start symbol."""
    lines = [ANNOTATED] * grammar.annotated + [f"%start {spelling(grammar.start)}"]
    # The notation has no grammar without rules. This rule derives nothing either.
    for rule in grammar.rules or [Rule(grammar.start, (grammar.start, grammar.start))]:
        parts = [spelling(symbol) for symbol in rule.rhs]
        output = []
        if isinstance(rule, SynchronousRule):
            for at, symbol in enumerate(rule.rhs):
                if isinstance(symbol, str) and rule.rhs.count(symbol) > 1:
                    parts[at] += f":{at + 1}"
            output = [
                "=>",
                *(parts[part] if isinstance(part, int) else spelling(part) for part in rule.output),
            ]
        if rule.head is not None:
            parts[rule.head] = f"*{parts[rule.head]}"
        # NLTK reads no exponents, and refuses the 1.0000000000000002 of a rounding error.
        weight = [f"[{Decimal(f'{rule.weight:.14g}'):f}]"] if grammar.weighted else []
        lines.append(" ".join([spelling(rule.lhs), "->", *parts, *output, *weight]))
    return "\n".join(lines) + "\n"
