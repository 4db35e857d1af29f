"""Repairs to where punctuation attaches. MASC hangs much of it wherever the next word does."""

from collections.abc import Sequence

from span_parser.trees.edit import Bracket, brackets_of, with_brackets
from span_parser.trees.normalise import category
from span_parser.trees.pairs import bracket_pairs
from span_parser.trees.tree import Tree

_SEPARATORS = {",", ":", "."}
_PUNCTUATION = {*_SEPARATORS, "``", "''"}


def with_parentheses_whole(tree: Tree) -> Tree:
    """Each pair of brackets becomes the first and last child of one node, which is usually a `PRN`."""
    pairs = bracket_pairs(tree.tokens)
    if not pairs:
        return tree
    brackets = brackets_of(tree)
    for opening, closing in pairs:
        brackets = _with_parenthesis(brackets, tree.tags, opening, closing)
    return with_brackets(tree, brackets)


def _with_parenthesis(
    brackets: list[Bracket], tags: Sequence[str], opening: int, closing: int
) -> list[Bracket]:
    end = closing + 1
    if all(tag in _PUNCTUATION for tag in (*tags[:opening], *tags[end:])) and _is_rooted(brackets, len(tags)):
        root, *others = brackets  # a whole sentence's brackets are children of its root
        for bracket in others:
            bracket.start, bracket.end = max(bracket.start, opening + 1), min(bracket.end, closing)
        return [root, *(bracket for bracket in others if bracket.start < bracket.end)]

    outer, inner = [], []
    label = "PRN"
    for bracket in brackets:
        if bracket.end <= opening or bracket.start >= end:
            outer.append(bracket)
        elif bracket.start >= opening and bracket.end <= end:
            bracket.start, bracket.end = max(bracket.start, opening + 1), min(bracket.end, closing)
            is_whole = (bracket.start, bracket.end) == (opening + 1, closing)
            if is_whole and category(bracket.label) in ("PRN", "LST"):
                label = category(bracket.label)
            elif bracket.start < bracket.end:
                inner.append(bracket)
        else:
            # It holds the parenthesis if it holds all the words in it, and otherwise none of it.
            holds = bracket.start <= opening + 1 and bracket.end >= closing
            if holds:
                bracket.start, bracket.end = min(bracket.start, opening), max(bracket.end, end)
            elif bracket.start < opening:
                bracket.end = opening
            else:
                bracket.start = end
            outer.append(bracket)
    if closing == opening + 2 and tags[opening + 1] == "LS":
        label = "LST"
    return [*outer, Bracket(opening, end, label), *inner]


def _is_rooted(brackets: Sequence[Bracket], length: int) -> bool:
    return bool(brackets) and (brackets[0].start, brackets[0].end) == (0, length)


def with_punctuation_raised(tree: Tree) -> Tree:
    """No phrase begins with a comma, or has at its edge a quote or a bracket whose partner is outside it."""
    tags, length = tree.tags, len(tree.tags)
    partner = {}
    for opening, closing in (*bracket_pairs(tree.tokens), *_quote_pairs(tags)):
        partner[opening], partner[closing] = closing, opening

    def is_stray(place: int, bracket: Bracket) -> bool:
        is_half = tags[place] in ("``", "''", "-LRB-", "-RRB-")
        return is_half and not bracket.start <= partner.get(place, -1) < bracket.end

    brackets = brackets_of(tree)
    for bracket in brackets:
        if bracket.end - bracket.start == length or category(bracket.label) == "LST":
            continue
        # A parenthetical holds the commas or dashes around it.
        leading = () if category(bracket.label) == "PRN" else _SEPARATORS
        while bracket.start < bracket.end:
            if tags[bracket.start] in leading or is_stray(bracket.start, bracket):
                bracket.start += 1
            elif is_stray(bracket.end - 1, bracket):
                bracket.end -= 1
            else:
                break
    return with_brackets(tree, _nested(brackets, brackets_of(tree)))


def _quote_pairs(tags: Sequence[str]) -> list[tuple[int, int]]:
    pairs, unclosed = [], []
    for place, tag in enumerate(tags):
        if tag == "``":
            unclosed.append(place)
        elif tag == "''" and unclosed:
            pairs.append((unclosed.pop(), place))
    return pairs


def _nested(trimmed: list[Bracket], before: list[Bracket]) -> list[Bracket]:
    """What a phrase has given up, the phrases inside it give up too."""
    ancestors: list[tuple[Bracket, int]] = []
    for bracket, original in zip(trimmed, before, strict=True):
        while ancestors and ancestors[-1][1] <= original.start:
            ancestors.pop()
        if ancestors:
            parent = ancestors[-1][0]
            bracket.start, bracket.end = max(bracket.start, parent.start), min(bracket.end, parent.end)
        ancestors.append((bracket, original.end))
    return trimmed
