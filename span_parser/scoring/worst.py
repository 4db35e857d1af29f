"""The sentences with the most wrong brackets, kept as the scoring goes so that no other tree need be."""

import heapq
from itertools import compress
from typing import Any

from span_parser.scoring.matching import Bracket
from span_parser.scoring.scores import BracketCounts
from span_parser.scoring.sentence import SentenceScore, SentenceScorer
from span_parser.trees.tree import Tree


class WorstSentences:
    """The `count` sentences with the most missing and extra brackets; of equals, the earliest."""

    def __init__(self, count: int, scorer: SentenceScorer) -> None:
        self._count = count
        self._scorer = scorer
        self._heap: list[tuple[int, int, str, Tree, SentenceScore]] = []

    def offer(self, number: int, place: str, gold: Tree, score: SentenceScore) -> None:
        if score.errors:
            push = heapq.heappush if len(self._heap) < self._count else heapq.heappushpop
            push(self._heap, (score.errors, -number, place, gold, score))

    def describe(self) -> list[dict[str, Any]]:
        """Worst first. Brackets are numbered over all the tokens again, punctuation included."""
        described = []
        for _, negated_number, place, gold, score in sorted(self._heap, reverse=True):
            positions = list(compress(range(score.length), self._scorer.kept_words(gold)))
            described.append(
                {
                    "sentence": -negated_number,
                    "place": place,
                    "tokens": gold.tokens,
                    "f1": BracketCounts(score.matched, score.gold, score.predicted).f1,
                    "missing": [_over_tokens(bracket, positions) for bracket in score.missing],
                    "extra": [_over_tokens(bracket, positions) for bracket in score.extra],
                }
            )
        return described


def _over_tokens(bracket: Bracket, positions: list[int]) -> dict[str, Any]:
    start, end, label = bracket
    return {"label": label, "start": positions[start], "end": positions[end - 1] + 1}
