"""Chunk precision, recall and F-beta, as the CoNLL-2000 script conlleval counts them."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any, NamedTuple

from span_parser.errors import InputError, UsageError
from span_parser.scoring.matching import percent
from span_parser.text.output import printable
from span_parser.trees.iob import ChunkedSentence, iob_from_chunks


class ChunkCounts(NamedTuple):
    """Numbers of chunks, and the percentages that follow from them."""

    matched: int
    gold: int
    predicted: int
    beta: float = 1.0

    @property
    def precision(self) -> float:
        return percent(self.matched, self.predicted)

    @property
    def recall(self) -> float:
        return percent(self.matched, self.gold)

    @property
    def f_score(self) -> float:
        weight = self.beta**2
        return (
            100 * (1 + weight) * self.matched / (weight * self.gold + self.predicted) if self.matched else 0.0
        )

    def as_dict(self) -> dict[str, Any]:
        scores = {"precision": self.precision, "recall": self.recall, f"f{self.beta:g}": self.f_score}
        return scores | {"matched": self.matched, "gold": self.gold, "predicted": self.predicted}


@dataclass(frozen=True)
class ChunkScores:
    """The scores of a set of sentences, in percent. A chunk is right if its label and both its ends are."""

    total: ChunkCounts
    by_label: dict[str, ChunkCounts]
    tokens: int
    correct_tags: int

    @property
    def precision(self) -> float:
        return self.total.precision

    @property
    def recall(self) -> float:
        return self.total.recall

    @property
    def f_score(self) -> float:
        return self.total.f_score

    @property
    def accuracy(self) -> float:
        """Words with the right IOB tag."""
        return percent(self.correct_tags, self.tokens)

    def as_dict(self) -> dict[str, Any]:
        by_label = {label: counts.as_dict() for label, counts in self.by_label.items()}
        return self.total.as_dict() | {"accuracy": self.accuracy, "tokens": self.tokens, "by_label": by_label}

    def report(self) -> str:
        """The scores in conlleval's layout."""
        total = self.total
        lines = [
            f"processed {self.tokens} tokens with {total.gold} phrases; "
            f"found: {total.predicted} phrases; correct: {total.matched}.",
            f"accuracy: {self.accuracy:6.2f}%; {_figures(total)}",
        ]
        for label, counts in self.by_label.items():
            lines.append(f"{printable(label):>17}: {_figures(counts)}  {counts.predicted}")
        return "\n".join(lines)


def score_chunks(
    gold: Iterable[ChunkedSentence], predicted: Iterable[ChunkedSentence], beta: float = 1.0
) -> ChunkScores:
    """Score sentences in pairs. `beta` above 1 favours recall. Words that differ are an `InputError`."""
    if not (math.isfinite(beta) and beta > 0):
        raise UsageError(f"beta is {beta}, but must be above 0. Use 1 for F1.")
    matched: Counter[str] = Counter()
    wanted: Counter[str] = Counter()
    found: Counter[str] = Counter()
    tokens = correct_tags = 0
    for number, (truth, guess) in enumerate(zip_longest(gold, predicted), 1):
        if truth is None or guess is None or tuple(truth.tokens) != tuple(guess.tokens):
            raise InputError(
                f"sentence {number} differs: gold is {_show(truth)}, but predicted is {_show(guess)}. "
                "Both need the same sentences, tokenised alike."
            )
        length = len(truth.tokens)
        tags = zip(iob_from_chunks(truth.chunks, length), iob_from_chunks(guess.chunks, length), strict=True)
        tokens += length
        correct_tags += sum(left == right for left, right in tags)
        wanted.update(label for *_, label in truth.chunks)
        found.update(label for *_, label in guess.chunks)
        matched.update(label for *_, label in set(truth.chunks) & set(guess.chunks))
    by_label = {
        label: ChunkCounts(matched[label], wanted[label], found[label], beta)
        for label in sorted(wanted | found)
    }
    total = ChunkCounts(matched.total(), wanted.total(), found.total(), beta)
    return ChunkScores(total, by_label, tokens, correct_tags)


def _figures(counts: ChunkCounts) -> str:
    return (
        f"precision: {counts.precision:6.2f}%; recall: {counts.recall:6.2f}%; "
        f"FB{counts.beta:g}: {counts.f_score:6.2f}"
    )


def _show(sentence: ChunkedSentence | None) -> str:
    return "missing" if sentence is None else f'"{printable(" ".join(sentence.tokens), 300)}"'
