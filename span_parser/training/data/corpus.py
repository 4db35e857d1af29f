"""The trees of a run, and the batches of each epoch."""

import hashlib
import math
import random
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from span_parser.errors import MAX_WORDS, InputError, SpanParserWarning
from span_parser.inference.batching import batches_by_budget
from span_parser.training.config import Config
from span_parser.training.data.concatenation import Concatenation
from span_parser.trees.tree import Tree

Reader = Callable[[Sequence[str], Config], list[Tree]]
Step = list[list[Tree]]
"""The batches whose gradients add up to one update."""


@dataclass(frozen=True)
class Corpus:
    sources: list[tuple[Sequence[Tree], float]]
    """Training trees, each set with the share of it that one epoch sees."""
    dev: list[Tree]

    @classmethod
    def read(cls, config: Config, reader: Reader, distilled: Sequence[Tree] = ()) -> "Corpus":
        def usable(paths: Sequence[str], limit: int, advice: str) -> list[Tree]:
            trees = reader(paths, config)
            kept = [tree for tree in trees if len(tree.tokens) <= limit]
            place = paths[0] + (" and the rest" if len(paths) > 1 else "")
            if len(kept) < len(trees):
                message = (
                    f"{place}: left out {len(trees) - len(kept)} sentence(s) of over {limit} words. {advice}"
                )
                warnings.warn(message, SpanParserWarning, stacklevel=1)
            if not kept:
                raise InputError(f"{place}: no sentences to use. Check the path and the files' format.")
            return kept

        shares = [(config.train, 1.0), *(([path], share) for path, share in config.mix.items())]
        advice = "Raise max_words to train on them."
        (gold, _), *mixed = [(usable(paths, config.max_words, advice), share) for paths, share in shares]
        sources = [(Concatenation([gold, distilled]), 1.0), *mixed]
        return cls(sources, usable(config.dev, MAX_WORDS, "That is the parser's limit."))

    @property
    def train(self) -> Sequence[Tree]:
        return Concatenation([trees for trees, _ in self.sources])

    def fingerprint(self) -> str:
        digest = hashlib.sha256()
        for tree in chain(self.train, self.dev):
            digest.update(ascii((tree.tokens, tree.tags, [*map(tuple, tree.spans)])).encode())
        return digest.hexdigest()


class Plan:
    """Which trees each step sees. It depends on the seed alone, so a resumed run finds its place again."""

    def __init__(self, corpus: Corpus, config: Config, size_of: Callable[[Sequence[str]], int]) -> None:
        self._config = config
        self._trees = corpus.train
        self._sizes = [size_of(tree.tokens) for tree in self._trees]
        self._sources: list[tuple[list[int], float]] = []
        first = 0
        for trees, share in corpus.sources:
            order = random.Random(config.seed).sample(range(first, first + len(trees)), len(trees))
            self._sources.append((order, share))
            first += len(trees)
        self.epoch_steps = [len(self._steps(epoch)) for epoch in range(math.ceil(config.epochs))]

    def steps(self, epoch: int) -> Iterator[Step]:
        for step in self._steps(epoch):
            yield [[self._trees[index] for index in batch] for batch in step]

    def _steps(self, epoch: int) -> list[list[list[int]]]:
        config = self._config
        rng = random.Random(f"{config.seed} epoch {epoch}")
        chosen: list[int] = []
        for order, share in self._sources:
            # Each epoch carries on through a source from where the last one stopped.
            count = math.ceil(share * len(order))
            chosen += (order[place % len(order)] for place in range(epoch * count, (epoch + 1) * count))
        chosen = rng.sample(chosen, math.ceil(len(chosen) * min(1, config.epochs - epoch)))
        # A little noise in the sort gives a sentence new neighbours each epoch, for little padding.
        chosen.sort(key=lambda index: self._sizes[index] + 2 * rng.random())
        batches = batches_by_budget(chosen, self._sizes, config.batch_tokens)
        rng.shuffle(batches)
        return [
            batches[first : first + config.accumulate] for first in range(0, len(batches), config.accumulate)
        ]
