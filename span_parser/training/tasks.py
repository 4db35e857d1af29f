"""What differs between training a parser and training a chunker: the data, and the score.

A chunker's example is a `Tree` with IOB tags for tags and no spans, so one loop serves both.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from span_parser.chunker import Chunker
from span_parser.model.network import Network
from span_parser.parser import Parser
from span_parser.scoring import score_trees
from span_parser.scoring.chunks import score_chunks
from span_parser.training.config import Config
from span_parser.training.data.corpus import Reader
from span_parser.trees.function_tags import without_function_tags
from span_parser.trees.iob import ChunkedSentence, chunks_from_iob, iob_from_chunks
from span_parser.trees.read import read_trees
from span_parser.trees.read.chunked_files import read_chunked
from span_parser.trees.tree import Tree

PrecisionRecallF1 = tuple[float, float, float]


class Task(NamedTuple):
    read: Reader
    score: Callable[[Network, Sequence[Tree]], PrecisionRecallF1]


def _read_treebank(paths: Sequence[str], config: Config) -> list[Tree]:
    encoding = config.encoding or None
    function_tags = config.function_tags or config.function_tagger
    return list(read_trees(paths, encoding=encoding, skip_bad=config.skip_bad, function_tags=function_tags))


def _score_parser(network: Network, gold: Sequence[Tree]) -> PrecisionRecallF1:
    if network.function_tagger:
        gold = [without_function_tags(tree) for tree in gold]
    scores = score_trees(gold, Parser(network).parse_sents(tree.tokens for tree in gold))
    return scores.precision, scores.recall, scores.f1


def _read_chunked(paths: Sequence[str], config: Config) -> list[Tree]:
    return [
        Tree(tuple(tokens), tuple(iob_from_chunks(chunks, len(tokens))), ())
        for tokens, _, chunks in read_chunked(paths, config.encoding or None, config.skip_bad)
    ]


def _score_chunker(network: Network, gold: Sequence[Tree]) -> PrecisionRecallF1:
    expected = (ChunkedSentence(tree.tokens, tree.tags, chunks_from_iob(tree.tags)) for tree in gold)
    scores = score_chunks(expected, Chunker(network).chunk_sents(tree.tokens for tree in gold))
    return scores.precision, scores.recall, scores.f_score


TASKS = {"parse": Task(_read_treebank, _score_parser), "chunk": Task(_read_chunked, _score_chunker)}
