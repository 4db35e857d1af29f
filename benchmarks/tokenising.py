"""Token and sentence-boundary F1, and speed, on text rebuilt from a treebank's tokens.

python benchmarks/tokenising.py ../shared/data/masc/dev
"""

import argparse
import re
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from nltk.tokenize import NLTKWordTokenizer

from span_parser import SpanParserWarning, Tree
from span_parser.text.sentences import split_sentences
from span_parser.text.tokens import CONVENTIONS, tokenise
from span_parser.trees.read import read_located_trees

Offsets = tuple[int, int]

HUGS_THE_LEFT = re.compile(r"[.,;:?!…]+|[)\]}%®°]|(?i:n['’]t|['’](?:s|re|ve|ll|d|m))")
HUGS_THE_RIGHT = {"(", "[", "{", "$", "#", "£", "€", "US$"}
FUSED = {("gon", "na"), ("wan", "na"), ("got", "ta"), ("lem", "me"), ("gim", "me")}
QUOTES = {'"': '"', "``": '"', "''": '"', "'": "'", "`": "'", "“": "“", "”": "”", "‘": "‘", "’": "’"}
TREEBANK_SPELLINGS = {"$$": "/", "RSQUO": "’", "n?t": "n’t", "\\/": "/", "\\*": "*"}
ENDS_A_SENTENCE = re.compile(r"""[.?!…]["'”’)\]]*$""")


class Document(NamedTuple):
    text: str
    sentences: list[list[Offsets]]


def typed(tree: Tree) -> Iterator[tuple[str, bool]]:
    """Each token as a person would type it, and whether a space comes before it."""
    open_quotes: set[str] = set()
    previous, hug = "", True
    for place, (token, tag) in enumerate(zip(tree.tokens, tree.tags, strict=True), 1):
        if tag == "SU":  # a transcriber's mark
            continue
        for spelling, character in TREEBANK_SPELLINGS.items():
            token = token.replace(spelling, character)
        left = bool(HUGS_THE_LEFT.fullmatch(token)) or (previous.lower(), token.lower()) in FUSED
        right = token in HUGS_THE_RIGHT
        if tag == "POS" or token.lower() == "nt":
            left = True
        elif token in QUOTES:
            closes = token in ("''", "”", "’") or token in open_quotes or place == len(tree.tokens)
            token = QUOTES[token]
            (open_quotes.discard if closes else open_quotes.add)(token)
            left, right = closes, not closes
        elif tag == "HYPH" or token in ("/", "—") or (tag == "SYM" and token in "-–" and previous.isdigit()):
            left = right = True
        yield token, not (hug or left)
        previous, hug = token, right


def rebuilt(trees: Iterable[Tree]) -> Document:
    """Sentences run on after final punctuation; one with none, such as a heading, ends a paragraph."""
    text, sentences = "", []
    for tree in trees:
        offsets = []
        for token, spaced in typed(tree):
            text += " " * spaced + token
            offsets.append((len(text) - len(token), len(text)))
        if offsets:
            sentences.append(offsets)
            text += " " if ENDS_A_SENTENCE.search(text[-10:]) else "\n\n"
    return Document(text, sentences)


def documents(path: str) -> list[Document]:
    warnings.simplefilter("ignore", SpanParserWarning)
    files = groupby(read_located_trees(path, skip_bad=True), lambda located: located[0].rpartition(":")[0])
    return [rebuilt(tree for _, tree in trees) for _, trees in files]


def scores(gold: set, found: set) -> str:
    matched = 100 * len(gold & found)
    return (
        f"precision {matched / len(found):.2f}, recall {matched / len(gold):.2f}, "
        f"F1 {2 * matched / (len(gold) + len(found)):.2f} (of {len(gold):,})"
    )


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("treebank")
    options.add_argument("--convention", choices=CONVENTIONS, default="revised")
    arguments = options.parse_args()
    texts = documents(arguments.treebank)
    whole = "\n\n".join(document.text for document in texts)
    ours = seconds(lambda: list(split_sentences(whole, arguments.convention)))

    gold = [(n, sentence) for n, document in enumerate(texts) for sentence in document.sentences]
    found = [
        (n, sentence.offsets)
        for n, document in enumerate(texts)
        for sentence in split_sentences(document.text, arguments.convention)
    ]
    lines = [(n, offsets[0][0], texts[n].text[offsets[0][0] : offsets[-1][1]]) for n, offsets in gold]
    given = [(n, tokenise(line, arguments.convention, start=start).offsets) for n, start, line in lines]
    tokens = [{(n, token) for n, offsets in side for token in offsets} for side in (gold, found, given)]
    ends = [{(n, offsets[-1][1]) for n, offsets in side} for side in (gold, found)]
    inner = [{(n, end) for n, end in side if texts[n].text[end : end + 2].strip()} for side in ends]
    print("tokens:                        ", scores(tokens[0], tokens[1]))
    print("tokens, given the sentences:   ", scores(tokens[0], tokens[2]))
    print("sentence ends:                 ", scores(*ends))
    print("sentence ends within paragraphs:", scores(*inner))

    baseline = NLTKWordTokenizer()
    theirs = seconds(lambda: [baseline.tokenize(line) for *_, line in lines])
    print(
        f"speed: {len(tokens[1]) / ours:,.0f} tokens a second with sentences and offsets, "
        f"{theirs / ours:.1f} times NLTK's word tokeniser given the sentences"
    )


if __name__ == "__main__":
    main()
