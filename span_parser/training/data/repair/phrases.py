"""Repairs to labels and to the shapes of phrases.

Each rule looks at one phrase and its children, and changes their brackets in place or adds some.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from span_parser.text.strings import word_set
from span_parser.trees.edit import Bracket, brackets_of, with_brackets
from span_parser.trees.nodes import nodes_from_tree
from span_parser.trees.normalise import category
from span_parser.trees.tree import Tree

PENN_LABELS = word_set(
    "ADJP ADVP CONJP EDITED FRAG INTJ LST NAC NML NP PP PRN PRT QP RRC S SBAR SBARQ SINV SQ UCP VP "
    "WHADJP WHADVP WHNP WHPP X"
)
PENN_FUNCTION_TAGS = word_set(
    "ADV BNF CLF CLR DIR DTV EXT LGS LOC MNR NOM PRD PRP PUT SBJ TMP TPC TTL VOC IMP"
)
_PUNCTUATION = {",", ":", ".", "``", "''"}
_COMPARING = {"than", "as"}


def with_penn_labels(tree: Tree) -> Tree:
    """Without the labels for citations, speakers and parts of documents, and with function tags in order."""
    brackets = []
    for bracket in brackets_of(tree):
        name, *functions = bracket.label.split("-")
        name = "X" if name == "EQUA" else name
        if name in PENN_LABELS:
            bracket.label = "-".join([name, *sorted(PENN_FUNCTION_TAGS.intersection(functions))])
            brackets.append(bracket)
    # What is left of a caption may be a phrase and its full stop, or several phrases.
    length = len(tree.tokens)
    if not (brackets and brackets[0].end - brackets[0].start == length):
        covers_all = (
            brackets and brackets[0].start == 0 and _PUNCTUATION.issuperset(tree.tags[brackets[0].end :])
        )
        if covers_all:
            brackets[0].end = length
        else:
            brackets.insert(0, Bracket(0, length, "FRAG"))
    return with_brackets(tree, brackets)


class Part(NamedTuple):
    """A phrase or a word. A word's bracket is no part of the tree."""

    category: str
    bracket: Bracket
    first_word: str
    children: list["Part"]

    def shape(self) -> list[str]:
        return [child.category for child in self.children]

    def dissolve(self) -> None:
        self.bracket.end = self.bracket.start


def with_penn_phrases(tree: Tree) -> Tree:
    for rule in _RULES:
        phrases = _phrases(tree)
        added = [bracket for phrase in phrases for bracket in rule(phrase) or ()]
        tree = with_brackets(tree, [*(phrase.bracket for phrase in phrases), *added])
    return tree


def _phrases(tree: Tree) -> list[Part]:
    nodes = nodes_from_tree(tree)
    parts = [
        Part(
            category(node.label),
            Bracket(node.start, node.end, node.label),
            tree.tokens[node.start].lower(),
            [],
        )
        for node in nodes
    ]
    for part, node in zip(parts, nodes, strict=True):
        part.children.extend(parts[child] for child in node.children)
    return [part for part in parts[1:] if part.children]


def _complement_beside_its_head(phrase: Part) -> None:
    """`(ADJP (ADJP able) (S to go))` and `(NP (NP the right) (S to go))` lose their inner bracket."""
    if len(phrase.children) != 2 or phrase.children[0].category != phrase.category:
        return
    head, complement = phrase.children
    if head.bracket.label != head.category or phrase.category in head.shape()[-1:]:
        return
    if phrase.category == "NP":
        is_clause = complement.bracket.label == "S" and complement.shape() == ["VP"]
        is_clause |= complement.bracket.label == "SBAR" and complement.shape() == ["IN", "S"]
        is_complement = is_clause and complement.first_word in ("to", "that", "whether")
        is_complement &= head.shape()[-1] in ("NN", "NNS")
    elif phrase.category in ("ADJP", "ADVP"):
        kinds = ("PP", "S", "SBAR") if phrase.category == "ADJP" else ("PP",)
        is_complement = complement.category in kinds and complement.first_word not in _COMPARING
        is_complement &= not (complement.category == "SBAR" and head.first_word in ("so", "as"))
    else:
        return
    if is_complement:
        head.dissolve()


def _postmodifiers_as_sisters(phrase: Part) -> None:
    """`(NP (NP (NP a man) (PP in black)) (SBAR who sang))` loses its middle bracket."""
    shape = phrase.shape()
    if phrase.category != "NP" or shape[0] != "NP" or phrase.children[0].bracket.label != "NP":
        return
    inner = phrase.children[0].shape()
    is_modified = inner[0] == "NP" and len(inner) > 1 and {"PP", "VP", "SBAR"}.issuperset(inner[1:])
    if is_modified and shape[1:] in (["SBAR"], ["VP"], ["PP"], [",", "SBAR"], [",", "SBAR", ","]):
        phrase.children[0].dissolve()


def _partitive_with_its_pp(phrase: Part) -> Iterator[Bracket]:
    """`(NP (QP one of) the men)` becomes `(NP (NP one) (PP of (NP the men)))`."""
    head, *modifiers = phrase.children
    if phrase.category != "NP":
        return
    if _is_partitive(head) and modifiers and head.bracket.label == "NP":
        # What modified the whole modifies the noun.
        quantifier, noun_end = head.children[0], head.bracket.end
        is_modifier = [part.category in ("PP", "SBAR", "VP", "ADJP", "RRC") for part in modifiers]
        if all(is_modifier):
            yield Bracket(quantifier.bracket.end, phrase.bracket.end, "NP")
            yield from _split_partitive(quantifier, noun_end, phrase.bracket.end)
            head.dissolve()
    elif _is_partitive(phrase):
        yield from _split_partitive(head, phrase.bracket.end, phrase.bracket.end)


def _is_partitive(phrase: Part) -> bool:
    if phrase.category != "NP" or len(phrase.children) < 2:
        return False
    quantifier = phrase.children[0]
    is_whole = quantifier.bracket.start < quantifier.bracket.end
    return (
        is_whole
        and quantifier.category == "QP"
        and quantifier.shape()[1:][-1:] == ["IN"]
        and quantifier.children[-1].first_word == "of"
    )


def _split_partitive(quantifier: Part, noun_end: int, end: int) -> Iterator[Bracket]:
    start, after_of = quantifier.bracket.start, quantifier.bracket.end
    yield from (
        Bracket(start, after_of - 1, "NP"),
        Bracket(after_of - 1, end, "PP"),
        Bracket(after_of, noun_end, "NP"),
    )
    if "CD" in quantifier.shape() and quantifier.shape()[0] in ("RB", "JJR", "RBR", "IN", "ADVP"):
        yield Bracket(start, after_of - 1, "QP")
    quantifier.dissolve()


def _plain_amount(phrase: Part) -> None:
    """`(NP (QP $ 35))` and `(QP 7)` need no `QP`."""
    for child in phrase.children:
        if child.category == "QP" and child.shape() in (["$", "CD"], ["CD"]):
            if child.shape() == ["CD"] or len(phrase.children) == 1:
                child.dissolve()
            else:
                child.bracket.label = "ADJP" if phrase.category == "NP" else "QP"


def _make_sure(phrase: Part) -> None:
    """`make (SINV (ADJP sure) (SBAR …))` becomes `make (S (ADJP sure (SBAR …)))`."""
    if phrase.category == "SINV" and phrase.shape() == ["ADJP", "SBAR"]:
        adjective, clause = phrase.children
        if adjective.first_word in ("sure", "certain"):
            phrase.bracket.label, clause.bracket.label = "S", "SBAR"
            adjective.bracket.end = phrase.bracket.end


def _coordinated_clauses(phrase: Part) -> None:
    """An imperative and a statement are both `S`, so together they are no unlike coordination."""
    if phrase.category == "UCP" and set(phrase.shape()) - _PUNCTUATION - {"CC"} == {"S"}:
        phrase.bracket.label = "S" + phrase.bracket.label.removeprefix("UCP")


def _parenthesis_beside_its_noun(phrase: Part) -> Iterator[Bracket]:
    """`(NP the fund (PRN …))` becomes `(NP (NP the fund) (PRN …))`."""
    shape = phrase.shape()
    follows_a_noun = shape[-1] == "PRN" and shape[:-1] and shape[-2].startswith(("NN", "CD"))
    is_flat = "NP" not in shape or phrase.children[0].shape()[-1:] == ["POS"]
    if phrase.category == "NP" and follows_a_noun and is_flat:
        yield Bracket(phrase.bracket.start, phrase.children[-1].bracket.start, "NP")


_RULES: tuple[Callable[[Part], Iterator[Bracket] | None], ...] = (
    _partitive_with_its_pp,
    _plain_amount,
    _make_sure,
    _coordinated_clauses,
    _complement_beside_its_head,
    _postmodifiers_as_sisters,
    _parenthesis_beside_its_noun,
)
