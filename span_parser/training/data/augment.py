"""Rewrites training trees as users' own tokens come: hyphens unsplit, lower case, no full stop.

Quote styles need no rewriting, because the encoder reads them all as one.
"""

import random
from dataclasses import replace
from itertools import accumulate, pairwise

from span_parser.trees.normalise import category
from span_parser.trees.tree import Span, Tree


def augmented(tree: Tree, rate: float, rng: random.Random) -> Tree:
    # Few sentences have a hyphen, so that rewrite is drawn more often.
    for rewrite, odds in ((with_hyphens_joined, 3 * rate), (lower_cased, rate), (without_full_stop, rate)):
        if rng.random() < odds:
            tree = rewrite(tree)
    return tree


def lower_cased(tree: Tree) -> Tree:
    return replace(tree, tokens=tuple(token.lower() for token in tree.tokens))


def without_full_stop(tree: Tree) -> Tree:
    last = len(tree.tokens) - 1
    if last == 0 or "." not in (tree.tags[last], tree.tokens[last]):
        return tree
    spans = [Span(start, min(end, last), labels) for start, end, labels in tree.spans if start < last]
    return Tree(tree.tokens[:last], tree.tags[:last], _chained(spans))


def with_hyphens_joined(tree: Tree) -> Tree:
    """`well - known` as one token. Brackets that would start or end inside it go."""
    tokens, tags, length = tree.tokens, tree.tags, len(tree.tokens)
    inner_posts = {
        post
        for place in range(1, length - 1)
        if (tokens[place], tags[place]) == ("-", "HYPH")
        and tokens[place - 1][-1:].isalnum()
        and tokens[place + 1][:1].isalnum()
        for post in (place, place + 1)
    }
    if not inner_posts:
        return tree
    new_post = list(accumulate((post not in inner_posts for post in range(1, length + 1)), initial=0))
    posts = [post for post in range(length + 1) if post not in inner_posts]
    modifiers = set()
    spans = []
    for start, end, labels in tree.spans:
        if start in inner_posts or end in inner_posts:
            continue
        is_joined_word = end - start > 1 and new_post[end] - new_post[start] == 1
        if (
            is_joined_word
            and end < length
            and tags[end].startswith(("NN", "JJ"))
            and category(labels[0]) != "NP"
        ):
            modifiers.add(start)  # a one-word modifier has no bracket of its own
        else:
            spans.append(Span(new_post[start], new_post[end], labels))
    words = list(pairwise(posts))
    return Tree(
        tuple("".join(tokens[start:end]) for start, end in words),
        tuple(
            "JJ" if start in modifiers and tags[end - 1] != "NNP" else tags[end - 1] for start, end in words
        ),
        _chained(spans),
    )


def _chained(spans: list[Span]) -> tuple[Span, ...]:
    """Join spans that have come to cover the same words into one chain, without repeating a label."""
    chains: dict[tuple[int, int], tuple[str, ...]] = {}
    for start, end, labels in spans:
        above = chains.get((start, end), ())
        is_repeated = above and labels and category(above[-1]) == category(labels[0])
        chains[start, end] = above + (labels[1:] if is_repeated else labels)
    return tuple(Span(start, end, labels) for (start, end), labels in chains.items())
