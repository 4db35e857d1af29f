"""Slow, plain answers to hold the decoder to, and the random batches to ask about."""

import itertools
import math

import torch
from hypothesis import strategies as st


def dictionary_cky(scores, length):
    """The best score and spans of one unlabelled sentence."""
    scores, chart = scores.tolist(), {}
    for width in range(1, length + 1):
        for i in range(length - width + 1):
            j = i + width
            splits = [(chart[i, k][0] + chart[k, j][0], k) for k in range(i + 1, j)]
            score, k = max(splits, key=lambda split: split[0], default=(0.0, None))
            children = [] if k is None else chart[i, k][1] + chart[k, j][1]
            chart[i, j] = (score + scores[i][j], [[i, j], *children])
    return chart[0, length]


def bracketings(i, j):
    """Every binary tree over the words, as spans in preorder, leftmost splits first."""
    if j - i == 1:
        yield [(i, j)]
    for k in range(i + 1, j):
        for left, right in itertools.product(bracketings(i, k), bracketings(k, j)):
            yield [(i, j), *left, *right]


def printed(tree, empty_label):
    return frozenset(node for node in tree if node[2] != empty_label)


def left_binarised(constituents, i, j, empty_label):
    """The nodes of a printed tree's left binarisation, in preorder: the last child is split off first."""
    labels = {(start, end): label for start, end, label in constituents}
    node = (i, j, labels.get((i, j), empty_label))
    if j - i == 1:
        return (node,)
    k = min((start for start, end in labels if end == j and start > i), default=j - 1)
    left, right = (left_binarised(constituents, *span, empty_label) for span in [(i, k), (k, j)])
    return (node, *left, *right)


def all_trees(scores, length, empty_label=None):
    """The score of every allowed tree of one sentence, by its (start, end, label) nodes in preorder."""
    table = (scores if scores.dim() == 3 else scores[..., None]).tolist()
    trees = [
        tuple((*span, label) for span, label in zip(spans, labels, strict=True))
        for spans in bracketings(0, length)
        for labels in itertools.product(range(len(table[0][0])), repeat=len(spans))
    ]
    if empty_label is not None:
        distinct = dict.fromkeys(printed(tree, empty_label) for tree in trees)
        trees = [left_binarised(constituents, 0, length, empty_label) for constituents in distinct]
    scored = {tree: math.fsum(table[i][j][label] for i, j, label in tree) for tree in trees}
    return {tree: score for tree, score in scored.items() if score > -math.inf}


def log_sum(trees):
    top = max(trees.values())
    return top + math.log(sum(math.exp(score - top) for score in trees.values()))


def probabilities(trees):
    total = log_sum(trees)
    return {tree: math.exp(score - total) for tree, score in trees.items()}


def span_probabilities(trees, shape):
    found = torch.zeros(shape, dtype=torch.float64).view(*shape[:2], -1).numpy()
    for tree, probability in probabilities(trees).items():
        for node in tree:
            found[node] += probability
    return torch.from_numpy(found).view(shape)


def nodes_of(result, length, *index):
    """One tree of a decoder's result, in the form of `all_trees`, after checking its padding."""
    spans = result.spans[index]
    labels = torch.zeros_like(spans[:, 0]) if result.labels is None else result.labels[index]
    nodes = torch.cat([spans, labels[:, None]], 1)
    assert not nodes[2 * length - 1 :].any()
    return tuple(map(tuple, nodes[: 2 * length - 1].tolist()))


def noise(*shape, seed=0, dtype=torch.float32):
    return torch.randn(shape, generator=torch.Generator().manual_seed(seed), dtype=dtype)


@st.composite
def batches(draw):
    """Scores, lengths and an empty label, few enough to enumerate, with ties, -inf and junk padding."""
    labels, longest = draw(st.sampled_from([(None, 6), (2, 4), (3, 3), (1, 4)]))
    lengths = draw(st.lists(st.sampled_from(range(longest, 0, -1)), min_size=1, max_size=2))
    fence = max(lengths) + 1 + draw(st.integers(0, 1))
    shape = (len(lengths), fence, fence, labels or 1)
    seed = draw(st.integers(0, 2**16))
    scores = noise(*shape, seed=seed) * draw(st.sampled_from([1, 0, 30]))
    if draw(st.booleans()):
        scores = scores.round()
    if draw(st.booleans()):
        forbidden = noise(*shape, seed=seed + 1) > 0.5
        forbidden[:, 0, :, 0] = False  # The left-branching tree with label 0 stays allowed.
        forbidden[..., 0].diagonal(1, 1, 2).fill_(False)
        scores[forbidden] = -math.inf
    scores[~within(lengths, fence)] = draw(st.sampled_from([math.nan, math.inf, -math.inf, 1e4]))
    empty_label = draw(st.sampled_from([*range(labels), None])) if labels else None
    return scores if labels else scores[..., 0], lengths, empty_label


def within(lengths, fence):
    """Which entries are spans of their sentence."""
    at = torch.arange(fence)
    return (at[:, None] < at) & (at <= torch.tensor(lengths)[:, None, None])
