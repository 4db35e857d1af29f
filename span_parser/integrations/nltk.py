"""A trained parser behind NLTK's parser interface."""

import warnings
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

import nltk
from nltk.parse import ParserI

from span_parser.decoding.numpy.checks import check_tree_count
from span_parser.errors import InputError, SpanParserWarning
from span_parser.inference.input_sentence import SentenceLike, as_sentence
from span_parser.integrations.batches import parse_each
from span_parser.parser import Parser, load
from span_parser.trees.tree import Tree

__all__ = ["NltkParser"]
_SENTENCES_AT_ONCE = 1_000


class NltkParser(ParserI):
    """Gives each sentence's `k` best trees, best first.

    `model` is a `Parser`, or what `span_parser.load` takes. With `k` above 1, a model that has
    probabilities gives `nltk.ProbabilisticTree`s.
    """

    def __init__(self, model: Parser | str | Path | None = None, *, k: int = 1) -> None:
        check_tree_count(k)
        self._parser = model if isinstance(model, Parser) else load(model)
        self._k = k

    def parse(self, sent: SentenceLike) -> Iterator[nltk.Tree]:
        """The trees of a list of tokens, a list of `(token, tag)` pairs, or a string."""
        return _converted(self._best(sent))

    def parse_sents(self, sents: Iterable[SentenceLike]) -> Iterator[Iterator[nltk.Tree]]:
        """The trees of each sentence. One that cannot be parsed has none, and is named in a warning."""
        if isinstance(sents, str):
            raise InputError("expected several sentences, but got one string. Use parse, or pass a list.")
        return self._each(iter(sents))

    def _each(self, sentences: Iterator[SentenceLike]) -> Iterator[Iterator[nltk.Tree]]:
        for number, answer in enumerate(self._answers(sentences), 1):
            if isinstance(answer, InputError):
                warnings.warn(f"sentence {number} has no parse: {answer}", SpanParserWarning, stacklevel=2)
                answer = []
            yield _converted(answer)

    def _answers(self, sentences: Iterator[SentenceLike]) -> Iterator[list[Tree] | InputError]:
        if self._k == 1:
            while block := list(islice(sentences, _SENTENCES_AT_ONCE)):
                for answer in parse_each(self._parser, block):
                    yield [answer] if isinstance(answer, Tree) else answer
            return
        for sentence in sentences:
            try:
                yield self._best(sentence)
            except InputError as error:
                yield error

    def _best(self, sentence: SentenceLike) -> list[Tree]:
        sentence = as_sentence(sentence, self._parser.convention)
        if self._k == 1 or not sentence.tokens:
            return [self._parser.parse(sentence)]
        return self._parser.k_best(sentence, self._k)


def _converted(trees: list[Tree]) -> Iterator[nltk.Tree]:
    for tree in trees:
        if not tree.tokens:
            continue
        root = tree.to_nltk()
        if tree.probability is not None:
            root = nltk.ProbabilisticTree(root.label(), root, prob=tree.probability)
        yield root
