"""Rebuild the model of English sentence ends."""

import argparse
import sys
from pathlib import Path
from random import Random

import torch

from span_parser.errors import SpanParserError
from span_parser.text.languages.english.network import WEIGHTS
from span_parser.training.splitter.corpus import read_corpus
from span_parser.training.splitter.gold import read_documents
from span_parser.training.splitter.loop import EPOCHS, fit


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m span_parser.training.splitter", description=__doc__)
    parser.add_argument("--web", type=Path, required=True, help="CoNLL-U with raw text and paragraphs")
    parser.add_argument("--treebank", type=Path, required=True, help="trees, whose text is rebuilt")
    parser.add_argument("--text", nargs="+", required=True, help="edited text, with a paragraph a line")
    parser.add_argument("--out", type=Path, default=WEIGHTS, help="by default, the package's own file")
    parser.add_argument("--epochs", type=int, default=EPOCHS)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args(arguments)
    if options.epochs < 1:
        parser.error("--epochs must be at least 1.")
    if options.out.is_dir() or not options.out.parent.is_dir():
        parser.error(f"{options.out} cannot be written. Give --out a file's name, in a folder that exists.")

    def report(epoch: int, loss: float) -> None:
        print(f"epoch {epoch} of {options.epochs}: loss {loss:.4f}", file=sys.stderr)

    torch.set_num_threads(1)  # the layers are too small to share
    torch.set_flush_denormal(True)  # the optimiser's averages for rare features decay into slow denormals
    try:
        web, treebank = read_documents(options.web), read_documents(options.treebank)
        corpus = read_corpus(web, treebank, options.text, Random(options.seed))
    except SpanParserError as error:
        parser.exit(1, f"{error}\n")
    fit(corpus, options.epochs, options.seed, report).save(options.out)
    print(f"wrote {options.out} ({options.out.stat().st_size:,} bytes)", file=sys.stderr)


if __name__ == "__main__":
    main()
