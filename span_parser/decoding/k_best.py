"""The exact k best trees.

A tree is a series of choices in preorder: a label at each node, and a split at each wide one. Given the
CKY chart, each option has a known regret, which is what it loses against the best option there, and a
tree scores the best score less its regrets. So trees can be listed best first, each made from an earlier
one by changing a single choice and taking the best option at all that follow (Lawler's method).
"""

import heapq
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import torch

from span_parser.decoding import pytorch
from span_parser.decoding.backends import choose_backend
from span_parser.decoding.batch import Batch, check_tree_count
from span_parser.decoding.labels import best_brackets, summed_brackets
from span_parser.decoding.results import Candidates, candidates
from span_parser.decoding.shapes import Lengths, Scores


def k_best_trees(
    scores: Scores, lengths: Lengths, k: int, backend: str = "auto", *, empty_label: int | None = None
) -> Candidates:
    """The `k` highest-scoring trees of each sentence, best first, or all of them if there are fewer.

    With `empty_label`, no two are binarisations of the same tree.
    """
    batch = Batch.checked(scores, lengths, empty_label).with_float64()
    check_tree_count(k)
    totals, _ = choose_backend(backend, batch).inside(summed_brackets(batch), batch.lengths)
    batch.check_totals(totals)
    _, charts = pytorch.fill(best_brackets(batch).double(), batch.lengths, torch.amax)
    lefts, rights = (chart.numpy(force=True) for chart in charts)
    label_scores = batch.scores.to(batch.dtype).numpy(force=True) if batch.labelled else None

    found = []
    for b, words in enumerate(batch.lengths.tolist()):
        own_labels = None if label_scores is None else label_scores[b]
        search = _Search(words, lefts[b], rights[b], own_labels, empty_label, k)
        found.append([tree for _, tree in zip(range(k), search.trees(), strict=False)])

    shape = (len(found), max(map(len, found), default=0), 2 * scores.shape[1] - 3)
    values, table = np.full(shape[:2], -math.inf), np.zeros((*shape, 3), np.int64)
    for b, trees in enumerate(found):
        for rank, (score, nodes) in enumerate(trees):
            values[b, rank], table[b, rank, : len(nodes)] = score, nodes
    spans, labels = (torch.from_numpy(part.copy()) for part in (table[..., :2], table[..., 2]))
    return candidates(
        torch.from_numpy(values),
        spans,
        labels if batch.labelled else None,
        totals,
        batch.dtype,
        scores.device,
    )


Node = tuple[int, int, int]  # Start, end and label.


class _Options(NamedTuple):
    """The labels, or the splits counted from the left, that one choice can take, best first."""

    values: list[int]
    regrets: list[float]


_NO_LABEL = _Options([0], [0.0])


class _Search:
    """The trees of one sentence. `lefts[start, end]` and `rights[end, start]` are its CKY chart."""

    def __init__(
        self,
        words: int,
        lefts: np.ndarray,
        rights: np.ndarray,
        label_scores: np.ndarray | None,
        empty_label: int | None,
        k: int,
    ) -> None:
        self.words, self.lefts, self.rights = words, lefts, rights
        self.label_scores, self.empty_label, self.k = label_scores, empty_label, k
        self.known_splits: dict[tuple[int, int], _Options] = {}
        self.known_labels: dict[tuple[int, int, bool], _Options] = {}

    def trees(self) -> Iterator[tuple[float, list[Node]]]:
        best_score = float(self.lefts[0, self.words])
        arrival = itertools.count()
        # An entry is a tree's regret, then its parent's ranks and the one choice at which it moves down one.
        queue: list[tuple[float, int, dict[int, int], int | None]] = [(0.0, next(arrival), {}, None)]
        while queue:
            regret, _, ranks, changed = heapq.heappop(queue)
            if changed is not None:
                ranks = {**ranks, changed: ranks.get(changed, 0) + 1}
            nodes, choices = self.build(ranks)
            yield best_score - regret, nodes
            # Earlier choices stay fixed, so that each tree has exactly one parent.
            for choice in range(changed or 0, len(choices)):
                regrets, rank = choices[choice].regrets, ranks.get(choice, 0)
                if rank + 1 < len(regrets):
                    step = regrets[rank + 1] - regrets[rank]
                    heapq.heappush(queue, (regret + step, next(arrival), ranks, choice))

    def build(self, ranks: dict[int, int]) -> tuple[list[Node], list[_Options]]:
        """The tree that takes the option of this rank at each numbered choice, and the best at the rest."""
        nodes: list[Node] = []
        choices: list[_Options] = []

        def choose(options: _Options) -> int:
            choices.append(options)
            return options.values[ranks.get(len(choices) - 1, 0)]

        stack = [(0, self.words, False)]
        while stack:
            start, end, is_right = stack.pop()
            nodes.append((start, end, choose(self.labels(start, end, is_right))))
            if end - start > 1:
                split = start + 1 + choose(self.splits(start, end))
                stack += [(split, end, True), (start, split, False)]
        return nodes, choices

    def labels(self, start: int, end: int, is_right: bool) -> _Options:
        if self.label_scores is None:
            return _NO_LABEL
        never_empty = is_right and end - start > 1 and self.empty_label is not None
        key = (start, end, never_empty)
        if key not in self.known_labels:
            scores = self.label_scores[start, end].astype(np.float64)
            if never_empty:
                scores[self.empty_label] = -math.inf
            self.known_labels[key] = self.ranked(scores)
        return self.known_labels[key]

    def splits(self, start: int, end: int) -> _Options:
        if (start, end) not in self.known_splits:
            scores = self.lefts[start, start + 1 : end] + self.rights[end, start + 1 : end]
            self.known_splits[start, end] = self.ranked(scores)
        return self.known_splits[start, end]

    def ranked(self, scores: np.ndarray) -> _Options:
        order = (-scores).argsort(kind="stable")[: min(self.k, len(scores))]
        allowed = [score for score in scores[order].tolist() if score > -math.inf]
        return _Options(order.tolist(), [allowed[0] - score for score in allowed])
