"""Scoring one predicted tree against its gold tree."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

from span_parser.scoring.matching import Bracket, count_crossing, match_brackets, over_kept_words
from span_parser.trees.normalise import category
from span_parser.trees.tree import Tree


@dataclass(frozen=True)
class Conventions:
    """What counts in a score. The defaults are those of Collins (1997), which papers on English use."""

    punctuation_tags: frozenset[str] = frozenset({",", ":", "``", "''", "."})
    """Words with these gold tags are left out of every span."""
    ignored_labels: frozenset[str] = frozenset({"TOP"})
    same_labels: tuple[tuple[str, str], ...] = (("PRT", "ADVP"),)
    """The first label of each pair counts as the second."""
    labelled: bool = True
    function_tags: bool = False

    def ignoring(self, labels: Iterable[str]) -> "Conventions":
        """The same conventions, with the brackets of these labels left out too."""
        return replace(self, ignored_labels=self.ignored_labels | set(labels))

    def __str__(self) -> str:
        parts = ["labelled brackets" if self.labelled else "unlabelled brackets"]
        if self.function_tags:
            parts.append("with function tags")
        parts.append(f"not counted: {' '.join(sorted(self.ignored_labels))}")
        tags = " ".join(sorted(self.punctuation_tags))
        parts.append(f"punctuation left out by gold tag: {tags}" if tags else "punctuation counted")
        parts += [f"{first} = {second}" for first, second in self.same_labels]
        return "; ".join(parts)


COLLINS = Conventions()
SPMRL = Conventions(punctuation_tags=frozenset(), same_labels=())
CONVENTIONS = {"collins": COLLINS, "spmrl": SPMRL}


@dataclass(frozen=True, slots=True)
class SentenceScore:
    """One sentence's result. Its brackets are numbered over the words that count, without punctuation."""

    length: int
    words: int
    correct_tags: int
    crossing: int
    matched_labels: tuple[str, ...]
    missing: tuple[Bracket, ...]
    extra: tuple[Bracket, ...]

    @property
    def matched(self) -> int:
        return len(self.matched_labels)

    @property
    def gold(self) -> int:
        return self.matched + len(self.missing)

    @property
    def predicted(self) -> int:
        return self.matched + len(self.extra)

    @property
    def errors(self) -> int:
        return len(self.missing) + len(self.extra)


class SentenceScorer:
    """Scores pairs of trees over the same tokens."""

    def __init__(self, conventions: Conventions = COLLINS) -> None:
        self.conventions = conventions
        self._scored_label = lru_cache(maxsize=4096)(self._find_scored_label)

    def kept_words(self, gold: Tree) -> list[bool]:
        """For each token, whether it counts."""
        punctuation = self.conventions.punctuation_tags
        return [tag not in punctuation for tag in gold.tags]

    def score(self, gold: Tree, predicted: Tree) -> SentenceScore:
        kept = self.kept_words(gold)
        words = sum(kept)
        gold_brackets, test_brackets = self._brackets(gold, kept), self._brackets(predicted, kept)
        gold_matched, test_matched = match_brackets(gold_brackets, test_brackets)
        extra = tuple(bracket for bracket, hit in zip(test_brackets, test_matched, strict=True) if not hit)
        return SentenceScore(
            length=len(kept),
            words=words,
            correct_tags=sum(k and a == b for k, a, b in zip(kept, gold.tags, predicted.tags, strict=True)),
            crossing=count_crossing(gold_brackets, extra, words) if extra else 0,
            matched_labels=tuple(
                bracket[2] for bracket, hit in zip(gold_brackets, gold_matched, strict=True) if hit
            ),
            missing=tuple(
                bracket for bracket, hit in zip(gold_brackets, gold_matched, strict=True) if not hit
            ),
            extra=extra,
        )

    def _brackets(self, tree: Tree, kept: list[bool]) -> list[Bracket]:
        brackets = [
            (start, end, scored)
            for start, end, labels in tree.spans
            for label in labels
            if (scored := self._scored_label(label)) is not None
        ]
        return over_kept_words(brackets, kept)

    def _find_scored_label(self, label: str) -> str | None:
        conventions = self.conventions
        bare = category(label)
        if bare in conventions.ignored_labels or label in conventions.ignored_labels:
            return None
        if not conventions.labelled:
            return "*"
        suffix = label[len(bare) :] if conventions.function_tags else ""
        return dict(conventions.same_labels).get(bare, bare) + suffix
