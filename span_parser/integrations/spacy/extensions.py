"""The attributes under `_`, with benepar's names and meanings, and `parse_tree` beside them.

White space, and a sentence that could not be parsed, give empty answers, so that a loop over a document
never has to look out for them.
"""

import warnings
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from spacy.tokens import Span, Token

from span_parser.errors import InputError, SpanParserWarning
from span_parser.integrations.spacy import parses
from span_parser.text.output import printable
from span_parser.trees import tree as trees


def labels(item: Span | Token) -> tuple[str, ...]:
    """The unary chain over exactly these words, outermost first. A word's tag is no label."""
    found = _find(item)
    return found.parse.constituents[found.number].labels if found else ()


def parse_tree(item: Span | Token) -> trees.Tree:
    """The constituent as a tree, with offsets into the document's text."""
    if not (found := _find(item)):
        return trees.Tree((), (), ())
    sentence, parse, number = found
    first, last, _ = parse.constituents[number]
    words = [sentence[place] for place in parse.places[first:last]]
    inside = (parse.constituents[index] for index in parse.within(number))
    return trees.Tree(
        tuple(word.text for word in words),
        tuple(parse.tags[first:last]),
        tuple(trees.Span(start - first, end - first, chain) for start, end, chain in inside if chain),
        tuple((word.idx, word.idx + len(word)) for word in words),
        found.span(number).text,
    )


def parse_string(item: Span | Token) -> str:
    """The constituent in brackets. `TOP` is shown only over a sentence that has no other single root."""
    tree = parse_tree(item)
    if len(tree.tokens) > 1 and not labels(item):
        return str(tree)
    return str(tree).removeprefix("(TOP ").removesuffix(")")


def constituents(item: Span) -> Iterator[Span]:
    """The constituent, and every phrase and word inside it, in preorder."""
    found = _find(item)
    return map(found.span, found.parse.within(found.number)) if found else iter(())


def children(item: Span) -> Iterator[Span]:
    if not (found := _find(item)):
        return iter(())
    _, parse, number = found
    return (found.span(index) for index in parse.within(number) if parse.parents[index] == number)


def parent(item: Span | Token) -> Span | None:
    """The smallest constituent with more words than this one."""
    found = _find(item)
    if not found or (index := found.parse.parents[found.number]) is None:
        return None
    return found.span(index)


def register() -> None:
    both = (labels, parse_string, parse_tree, parent)
    taken = set()
    for owner, getters in ((Span, (*both, constituents, children)), (Token, both)):
        for getter in getters:
            name = getter.__name__
            if owner.has_extension(name) and getter not in owner.get_extension(name):
                taken.add(f"_.{name}")
            owner.set_extension(name, getter=getter, force=True)
    if taken:
        message = f"span_parser replaces another package's spaCy extensions: {', '.join(sorted(taken))}."
        warnings.warn(message, SpanParserWarning, stacklevel=2)


class _Found(NamedTuple):
    sentence: Span
    parse: parses.Parse
    number: int
    """The constituent's index in the parse."""

    def span(self, index: int) -> Span:
        start, end, _ = self.parse.constituents[index]
        return self.sentence[self.parse.places[start] : self.parse.places[end - 1] + 1]


def _find(item: Span | Token) -> _Found | None:
    """The constituent with the item's words, whatever white space is around them."""
    doc = item.doc
    start, end = (item.i, item.i + 1) if isinstance(item, Token) else (item.start, item.end)
    while start < end and doc[start].text.isspace():
        start += 1
    while start < end and doc[end - 1].text.isspace():
        end -= 1
    if start == end:
        return None
    sentence = doc[start].sent if doc.has_annotation("SENT_START") else doc[:]
    parse = parses.load(sentence)
    if not parse.places:
        return None
    bounds = (
        bisect_left(parse.places, start - sentence.start),
        bisect_left(parse.places, end - sentence.start),
    )
    if end > sentence.end or bounds not in parse.index_from_bounds:
        raise InputError(
            f'"{printable(item.text, 40)}" (tokens {start}-{end}) is not a constituent. '
            "Start from a sentence or a token, and follow _.children or _.parent."
        )
    return _Found(sentence, parse, parse.index_from_bounds[bounds])
