"""Time parsing through spaCy against the parser alone.

python benchmarks/spacy_speed.py TREEBANK_FOLDER [--model NAME_OR_DIR]

The treebank only supplies the words, which are joined into documents of ten sentences.
"""

import argparse
import time
import warnings
from collections.abc import Callable, Iterable
from typing import Any

import spacy
import torch

import span_parser
from span_parser.decoding import best_trees
from span_parser.trees.read import read_trees

SENTENCES_A_DOCUMENT = 10


def documents(path: str, words: int) -> list[str]:
    sentences = []
    for tree in read_trees([path], skip_bad=True):
        sentences.append(" ".join(tree.tokens))
        if (words := words - len(tree.tokens)) <= 0:
            break
    starts = range(0, len(sentences), SENTENCES_A_DOCUMENT)
    return [" ".join(sentences[start : start + SENTENCES_A_DOCUMENT]) for start in starts]


def seconds(parse: Callable[[Any], Iterable[object]], given: object) -> float:
    start = time.process_time()
    list(parse(given))
    return time.process_time() - start


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("treebank")
    options.add_argument("--model")
    options.add_argument("--words", type=int, default=30_000)
    options.add_argument("--repeats", type=int, default=3)
    arguments = options.parse_args()
    warnings.simplefilter("ignore", span_parser.SpanParserWarning)
    torch.set_num_threads(1)
    best_trees(torch.zeros(1, 3, 3), [2], backend="cpu")  # loads the compiled decoder

    texts = documents(arguments.treebank, arguments.words)
    parser = span_parser.load(arguments.model, "cpu")
    nlp = spacy.blank("en")
    nlp.add_pipe("sentencizer")
    sentences = [[token.text for token in span] for doc in nlp.pipe(texts) for span in doc.sents]
    component = nlp.add_pipe("span_parser", config={"model": arguments.model, "device": "cpu"})

    rounds = []
    for _ in range(arguments.repeats + 1):
        docs = list(nlp.pipe(texts, disable=["span_parser"]))
        rounds.append(
            (seconds(parser.parse_sents, sentences), seconds(component.pipe, docs), seconds(nlp.pipe, texts))
        )
    best = [min(times) for times in zip(*rounds[1:], strict=True)]  # the first round fills caches
    words = sum(map(len, sentences))
    print(f"{words:,} words in {len(texts):,} documents, on one thread")
    names = "parse_sents on spaCy's tokens", "the component alone", "nlp.pipe from text"
    for name, taken in zip(names, best, strict=True):
        print(f"{name:30} {words / taken:9,.0f} words/s {best[0] / taken:5.0%}")


if __name__ == "__main__":
    main()
