"""A request's text as trees: parsed, or read from brackets, within the limits."""

from collections.abc import Iterable, Iterator
from typing import Literal, TypeVar

from span_parser.documents.language import LanguageCheck, is_other_than_english
from span_parser.errors import LimitError, UsageError
from span_parser.inference.input_sentence import InputSentence
from span_parser.inference.request import Style, convention_of
from span_parser.parser import Parser
from span_parser.server import limits
from span_parser.server.schemas import ParseRequest, TextRequest
from span_parser.text.output import printable
from span_parser.text.sentences import split_sentences
from span_parser.text.tokens import Sentence, tokenise
from span_parser.trees.read import trees_from_string
from span_parser.trees.read.sniffing import starts_with_tree
from span_parser.trees.tree import Tree

Worded = TypeVar("Worded", Sentence, InputSentence, Tree)


def input_kind(request: TextRequest) -> Literal["text", "lines", "trees"]:
    if request.input == "auto":
        return "trees" if starts_with_tree(request.text) else "text"
    return request.input


def trees_as_given(parser: Parser, request: ParseRequest, *, confidence: bool = False) -> list[Tree]:
    """To show or search. Brackets keep all their annotation."""
    if input_kind(request) == "trees":
        return bracketed_trees(request.text, normalise=False)
    sentences = _sentences(parser, request, request.style)
    return parser.parse_sents(
        sentences, confidence=confidence, function_tags=request.function_tags, style=request.style
    )


def english_trees(parser: Parser, request: TextRequest, style: Style = None) -> list[Tree]:
    """To analyse. Brackets lose their traces and metadata, which are no words. `style` is for parsing."""
    if input_kind(request) == "trees":
        return bracketed_trees(request.text, normalise=True)
    if is_other_than_english(parser.language):
        raise UsageError(
            "clauses and complexity are defined for English, and this model is for another language. "
            "Start the server with an English one."
        )
    return parser.parse_sents(_sentences(parser, request, style), style=style)


def bracketed_trees(text: str, *, normalise: bool) -> list[Tree]:
    trees = trees_from_string(text, function_tags=True, normalise=normalise, untagged=True)
    if sum(len(span.labels) for tree in trees for span in tree.spans) > limits.MAX_REQUEST_BRACKETS:
        raise LimitError(
            f"the trees are over the limit of {limits.MAX_REQUEST_BRACKETS:,} phrases. {limits.ADVICE}"
        )
    return within_limits(trees)


def within_limits(sentences: Iterable[Worded]) -> list[Worded]:
    """Those that have words. It stops reading at the first that is over a limit."""
    kept: list[Worded] = []
    words = 0
    for sentence in sentences:
        tokens = sentence.tokens
        characters = len(sentence.text or " ".join(tokens))
        if len(tokens) > limits.MAX_SENTENCE_WORDS or characters > limits.MAX_SENTENCE_CHARACTERS:
            raise LimitError(
                f'sentence {len(kept) + 1}, "{printable(" ".join(tokens), 40)}", is over the limit of '
                f"{limits.MAX_SENTENCE_WORDS} words or {limits.MAX_SENTENCE_CHARACTERS:,} characters. "
                "Split it, or have the text read as a sentence a line."
            )
        if (words := words + len(tokens)) > limits.MAX_REQUEST_WORDS:
            raise LimitError(
                f"the text passes the limit of {limits.MAX_REQUEST_WORDS:,} words in sentence "
                f"{len(kept) + 1}. {limits.ADVICE}"
            )
        if tokens:
            kept.append(sentence)
    return kept


def _sentences(parser: Parser, request: TextRequest, style: Style) -> list[Sentence]:
    split = _lines if request.input == "lines" else split_sentences
    sentences = within_limits(split(request.text, convention_of(parser.convention, style)))
    LanguageCheck(parser.language).check(("the text", sentence.tokens) for sentence in sentences)
    return sentences


def _lines(text: str, convention: str) -> Iterator[Sentence]:
    start = 0
    for line in text.splitlines(keepends=True):
        if not line.isspace():
            yield tokenise(line, convention, start=start)
        start += len(line)
