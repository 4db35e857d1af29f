"""Mends the habits of MASC and CRAFT that the Penn guidelines lack. docs/english-data.md lists them."""

from span_parser.training.data.repair.phrases import with_penn_labels, with_penn_phrases
from span_parser.training.data.repair.punctuation import with_parentheses_whole, with_punctuation_raised
from span_parser.training.data.repair.words import with_penn_tags, with_real_spellings, without_markup
from span_parser.trees.tree import Tree

# Phrases are recognised by their first children, so punctuation must be in its place before them.
_STEPS = (
    without_markup,
    with_real_spellings,
    with_penn_tags,
    with_penn_labels,
    with_parentheses_whole,
    with_punctuation_raised,
    with_penn_phrases,
)


def repaired(tree: Tree) -> Tree:
    """The mended tree, with its function tags. It has no words if it held only markup."""
    for step in _STEPS:
        if tree.tokens:
            tree = step(tree)
    return tree
