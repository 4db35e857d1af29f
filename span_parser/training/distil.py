"""Distillation: a teacher parses plain text, and a student trains on those trees beside the gold ones."""

import hashlib
import math
import random
import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from span_parser.errors import InputError, SpanParserWarning
from span_parser.model import checkpoint, store
from span_parser.model.encoder import WordEncoder
from span_parser.parser import load
from span_parser.text.files import expand_paths, read_lines
from span_parser.text.sentences import split_sentences
from span_parser.training.config import COMPACT, Config
from span_parser.training.start import EncoderMaker, new_encoder
from span_parser.training.student import new_compact_encoder
from span_parser.trees.tree import Tree

SHARD_SENTENCES = 2000
_WORD = re.compile(r"[^\W\d_]+")


class Text:
    """Plain text files, a paragraph a line."""

    def __init__(self, paths: Sequence[str], encoding: str | None) -> None:
        self.files = expand_paths(paths)
        self._encoding = encoding
        self.word_counts: Counter[str] = Counter()
        self._sizes = []
        for file in self.files:
            before = self.word_counts.total()
            for line in read_lines(file, encoding):
                self.word_counts.update(_WORD.findall(line))
            self._sizes.append(self.word_counts.total() - before)
        if not self.word_counts:
            raise InputError(f"{paths[0]}: there are no words here. Name plain text, a paragraph a line.")

    def sample(self, words: int | None, convention: str, seed: int) -> Iterator[tuple[str, ...]]:
        """The sentences of about `words` words of paragraphs, drawn at random, or of them all."""
        rng = random.Random(seed)
        for file, share in zip(self.files, shares(self._sizes, words), strict=True):
            for paragraph in read_lines(file, self._encoding):
                if rng.random() < share:
                    yield from (sentence.tokens for sentence in split_sentences(paragraph, convention))


def shares(sizes: Sequence[int], words: int | None) -> list[float]:
    """How much to take of each file: words in proportion to the root of its size, which favours breadth."""
    left = float(sum(sizes) if words is None else words)
    taken = [1.0] * len(sizes)
    waiting = sorted((index for index, size in enumerate(sizes) if size), key=sizes.__getitem__)
    weight = sum(math.sqrt(size) for size in sizes)
    for index in waiting:  # smallest first, so that what a small file cannot give falls to the larger
        root = math.sqrt(sizes[index])
        taken[index] = min(1.0, left * root / weight / sizes[index])
        left -= taken[index] * sizes[index]
        weight -= root
    return taken


def label(
    config: Config,
    teacher: str,
    text: Text,
    words: int | None,
    folder: Path,
    report: Callable[[int, int], None],
) -> list[Path]:
    """Write the teacher's trees in shards, keeping any that an earlier run wrote, and return their paths."""
    parser = load(teacher, config.device)
    distinct = list(dict.fromkeys(text.sample(words, parser.convention, config.seed)))
    sentences = [tokens for tokens in distinct if len(tokens) <= config.max_words]
    if left_out := len(distinct) - len(sentences):
        message = (
            f"left out {left_out} sentence(s) of the text with over {config.max_words} words (max_words)."
        )
        warnings.warn(message, SpanParserWarning, stacklevel=1)
    teacher_manifest = (checkpoint.find(teacher) / store.MANIFEST).read_bytes()
    paths = []
    for first in range(0, len(sentences), SHARD_SENTENCES):
        shard = sentences[first : first + SHARD_SENTENCES]
        # Named for its teacher and its sentences, a shard is never mistaken for another run's.
        name = hashlib.sha256(teacher_manifest + ascii(shard).encode()).hexdigest()[:16]
        paths.append(folder / f"{name}.mrg")
        if not paths[-1].exists():
            store.write_file(paths[-1], "".join(f"{tree}\n" for tree in parser.parse_sents(shard)).encode())
        report(first + len(shard), len(sentences))
    return paths


def student_of(teacher: str, text: Text) -> EncoderMaker:
    """A compact student takes its vocabulary from the text too, and its first vectors from the teacher."""

    def make(config: Config, trees: list[Tree]) -> WordEncoder:
        if config.encoder != COMPACT:
            return new_encoder(config, trees)
        return new_compact_encoder(config, trees, text.word_counts, checkpoint.load(teacher).encoder)

    return make


def with_labelled(config: Config, shards: list[Path]) -> Config:
    return replace(config, train=[*config.train, *map(str, shards)])
