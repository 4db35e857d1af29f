"""Tokens in, trees out."""

from collections.abc import Sequence

from span_parser.model import arrays, checkpoint
from span_parser.model.network import Network
from span_parser.model.runner import run
from span_parser.trees.tree import Tree


class Parser:
    def __init__(self, network: Network) -> None:
        self.network = network

    def parse_sents(self, sentences):
        sentences = list(sentences)
        network = self.network

        def job(batch, words, lengths):
            tags = arrays.tag_names(network.tagger(words).argmax(-1), lengths.tolist(), network.heads)
            found = arrays.constituents(network.scorer.best(words, lengths), len(batch), network.heads)
            return [Tree(tuple(sentences[i]), t, s) for i, t, (s, _) in zip(batch, tags, found)]

        return run(network, sentences, job)


def load(model, device="auto"):
    return Parser(checkpoint.load(model))
