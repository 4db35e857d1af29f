"""A PCFG from a treebank, by relative frequency."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

from span_parser.errors import InputError, UsageError
from span_parser.grammar.forests.derivation import ROOT
from span_parser.grammar.names import NOT_IN_LABEL, escape
from span_parser.grammar.rules import Grammar, Rule, Symbol, Word
from span_parser.grammar.treebank.unknown import UNKNOWN, word_classes
from span_parser.trees.nodes import nodes_from_tree
from span_parser.trees.tree import Tree

_Production = tuple[str, tuple[Symbol, ...]]


def induce(trees: Iterable[Tree], *, parents: int = 1, siblings: int | None = 1, rare: int = 1) -> Grammar:
    """Each rule's probability is its count over that of its left-hand side.

    A phrase is annotated with `parents` ancestors, as in `NP^S`. A long rule is cut into steps that remember
    `siblings` children, or stays whole if that is None. A word seen at most `rare` times also counts
    towards its class of unknown words. With 0, None and 0, the result is the plain treebank grammar.
    """
    if min(parents, siblings or 0, rare) < 0:
        raise UsageError("parents, siblings and rare are counts, and cannot be negative.")
    counts: dict[str, Counter[tuple[Symbol, ...]]] = defaultdict(Counter)
    uses: Counter[tuple[str, str, bool]] = Counter()
    for tree in trees:
        if "" in tree.tags:
            raise InputError(f"a word of {' '.join(tree.tokens[:8])!r} has no tag. Give every word one.")
        for lhs, rhs in _productions(tree, parents, siblings) if tree.tokens else ():
            counts[lhs][rhs] += 1
        uses.update(
            (tag, token, not at) for at, (tag, token) in enumerate(zip(tree.tags, tree.tokens, strict=True))
        )
    if not counts:
        raise InputError("there are no trees with words to induce a grammar from. Check the paths.")

    frequencies: Counter[str] = Counter()
    for (_, token, _), count in uses.items():
        frequencies[token] += count
    stand_ins: Counter[tuple[str, str]] = Counter()
    for (tag, token, first), count in uses.items():
        counts[_plain(tag)][(Word(token),)] += count
        if frequencies[token] <= rare:
            stand_ins[tag, word_classes(token, first)[0]] += count
    if rare and all(word_class != UNKNOWN for _, word_class in stand_ins):
        # The class of last resort is what marks a grammar as having classes at all.
        stand_ins.update({(tag, UNKNOWN) for tag, *_ in stand_ins or uses})
    for (tag, word_class), count in sorted(stand_ins.items()):
        counts[_plain(tag)][(Word(word_class),)] += count

    rules: list[Rule] = []
    for lhs in sorted(counts, key=lambda lhs: (lhs != ROOT, lhs)):
        total = counts[lhs].total()
        rules += (Rule(lhs, rhs, count / total) for rhs, count in counts[lhs].most_common())
    return Grammar(tuple(rules), ROOT, weighted=True, annotated=True)


@cache
def _plain(label: str) -> str:
    return escape(label, NOT_IN_LABEL)


def _productions(tree: Tree, parents: int, siblings: int | None) -> Iterator[_Production]:
    """The rules above the tags."""
    nodes = nodes_from_tree(tree)
    labels = [_plain(node.label) for node in nodes]
    lineages = [labels[:1]]
    for label, node in zip(labels[1:], nodes[1:], strict=True):
        lineages.append([label] if node.is_word else [label, *lineages[node.parent][:parents]])
    symbols = list(map("^".join, lineages))
    for symbol, node in zip(symbols, nodes, strict=True):
        if node.children:
            yield from _markovised(symbol, [(labels[at], symbols[at]) for at in node.children], siblings)


def _markovised(parent: str, children: list[tuple[str, str]], siblings: int | None) -> Iterator[_Production]:
    """`A -> B C D` as `A -> A<C> D` and `A<C> -> B C`: `A<C>` is a beginning of `A` that ends in `C`."""
    lhs, left = parent, len(children)
    while siblings is not None and left > 2:
        left -= 1
        remembered = (label for label, _ in children[max(left - siblings, 0) : left])
        beginning = f"{parent}<{'/'.join(remembered)}>"
        yield lhs, (beginning, children[left][1])
        lhs = beginning
    yield lhs, tuple(symbol for _, symbol in children[:left])
