"""A command's sentences, in blocks, without making a pipe or a terminal wait."""

import os
import re
import time
import warnings
from collections.abc import Iterable, Iterator
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from span_parser.documents.document import Document
from span_parser.documents.formats import FORMATS, passages_of
from span_parser.documents.pacing import paced
from span_parser.documents.passages import Failure, Passage, Source
from span_parser.documents.reading import Reader, document_files
from span_parser.errors import InputError, SpanParserWarning, UsageError
from span_parser.text import signatures
from span_parser.text.files import STDIN
from span_parser.text.output import printable
from span_parser.text.strings import split_lines, split_tokens

if TYPE_CHECKING:
    from span_parser.inference.input_sentence import InputSentence, SentenceLike
    from span_parser.text.tokens import Sentence

LONGEST_WAIT_SECONDS = 1.0
_INNER_SPACE = re.compile(r"[^\S \t\r\n]")


class InputKind(StrEnum):
    text = "text"
    paragraphs = "paragraphs"
    lines = "lines"
    tokens = "tokens"
    tagged = "tagged"
    trees = "trees"
    markdown = "markdown"
    html = "html"
    subtitles = "subtitles"
    csv = "csv"
    jsonl = "jsonl"
    word = "word"
    excel = "excel"
    pdf = "pdf"
    parquet = "parquet"


_SENTENCE_A_LINE = (InputKind.lines, InputKind.tokens, InputKind.tagged)

KindOption = Annotated[
    InputKind | None,
    typer.Option(
        "--input",
        metavar="KIND",
        help="How to read the input, if not by its extension: text; paragraphs or lines (a paragraph or a "
        "sentence a line); tokens; tagged (word/TAG); trees; markdown, html, subtitles, csv, jsonl, word, "
        "excel, pdf or parquet. With --column, html and markdown describe the cells.",
    ),
]
ColumnOption = Annotated[
    str | None, typer.Option("--column", metavar="NAME", help="A table's column, or a JSON field, to read.")
]
AbbreviationsOption = Annotated[
    str | None,
    typer.Option(metavar="FILE", help="Your own abbreviations, one a line, which end no sentence."),
]
TextOption = Annotated[str | None, typer.Option("--text", metavar="TEXT", help="Use this text, not a file.")]


class Entry(NamedTuple):
    """A sentence, or why there is none where one was due."""

    source: Source
    sentence: "InputSentence | InputError"


class Inputs:
    """A command's input. Making one checks that the files exist, before a model is loaded."""

    def __init__(
        self,
        files: list[str] | None,
        text: str | None,
        kind: InputKind | None,
        encoding: str | None,
        column: str | None = None,
        *,
        abbreviations: str | None = None,
        keep_blank_rows: bool = False,
    ) -> None:
        if files and text is not None:
            raise UsageError("both files and --text were given. Give one or the other.")
        if column is not None and kind is InputKind.trees:
            raise UsageError("--column picks a column of a table, and a treebank has none. Leave it out.")
        self.files = [] if text is not None else find_files(files or [STDIN], kind)
        self._text, self._kind, self._column = text, kind, column
        self._abbreviations = _read_abbreviations(abbreviations, kind)
        self._reader = Reader(self.files, kind if kind in FORMATS else None, column, encoding)
        self._reader.keep_blank_rows = keep_blank_rows
        self._document: Document | None = None
        self._bytes_behind = 0

    def blocks(self, convention: str, sizes: Iterator[int] | None = None) -> Iterator[list[Entry]]:
        """A block ends at the next of `sizes` in words, when the input pauses, or after a second's wait."""
        from span_parser.inference.input_sentence import BLOCK_WORDS

        block: list[Entry] = []
        room = due = 0.0
        for entry in self._entries(convention):
            if entry is not None:
                if not block:
                    room = min(next(sizes), BLOCK_WORDS) if sizes else BLOCK_WORDS
                    due = time.monotonic() + LONGEST_WAIT_SECONDS
                block.append(entry)
                room -= 1 if isinstance(entry.sentence, InputError) else 1 + len(entry.sentence.tokens)
            if block and (entry is None or room <= 0 or time.monotonic() > due):
                yield block
                block = []
        if block:
            yield block

    def total_bytes(self) -> int | None:
        """Unknown for a pipe, and for one file of trees, whose reader does not tell how far it is."""
        if self._kind is InputKind.trees and len(self.files) == 1:
            return None
        return sum(map(_size, self.files)) or None

    def bytes_read(self) -> float:
        document = self._document
        return self._bytes_behind + (document.share_read * _size(document.path) if document else 0)

    def _entries(self, convention: str) -> Iterator[Entry | None]:
        if self._text is not None:
            yield from self._from_text(self._text, convention)
            return

        def read(document: Document) -> Iterator[Entry | None]:
            self._bytes_behind += _size(self._document.path) if self._document else 0
            self._document = document
            entries = self._from_document(document, convention)
            return paced(entries) if document.may_pause else entries

        for entry in self._reader.each(read):
            yield Entry(*entry) if isinstance(entry, Failure) else entry

    def _from_text(self, text: str, convention: str) -> Iterator[Entry]:
        source = Source("--text")
        if self._kind is InputKind.trees:
            from span_parser.trees.read import trees_from_string

            yield from (_entry(source, tree, convention) for tree in trees_from_string(text))
        elif self._column is None and self._kind in (None, InputKind.text):
            line, counted = 1, 0
            for sentence in self._split(convention, text):  # as one string, to keep its offsets
                line += text.count("\n", counted, sentence.offsets[0][0])
                counted = sentence.offsets[0][0]
                yield _entry(source._replace(line=line), sentence, convention)
        elif self._column is None and self._kind in _SENTENCE_A_LINE:
            lines = enumerate(split_lines(text.removesuffix("\n")), 1)
            yield from self._one_each((Passage(line, Source("--text", n)) for n, line in lines), convention)
        else:
            yield from self._from_document(Document.from_string(text, "--text", self._column), convention)

    def _from_document(self, document: Document, convention: str) -> Iterator[Entry]:
        if self._kind is InputKind.trees:
            from span_parser.trees.read import read_located_trees

            for place, tree in read_located_trees(document.path, encoding=document.encoding):
                yield _entry(document.source(Source.from_place(place).line), tree, convention)
        elif self._kind in _SENTENCE_A_LINE:
            has_lines = self._column is None and not signatures.identify(document.head)
            format = "text" if has_lines else self._reader.format_of(document)
            passages = passages_of(document, "paragraphs" if format == "text" else format)
            yield from self._one_each(passages, convention)
        else:
            for found in self._reader.sentences(document, partial(self._split, convention)):
                yield Entry(*found) if isinstance(found, Failure) else _entry(*found, convention)

    def _split(self, convention: str, text: str | Iterable[str | None]) -> Iterator["Sentence"]:
        from span_parser.text.sentences import split_sentences

        return split_sentences(text, convention, abbreviations=self._abbreviations)

    def _one_each(self, passages: Iterable[Passage | Failure], convention: str) -> Iterator[Entry]:
        """Take every line, or every cell, for one sentence."""
        may_warn = self._kind is not InputKind.lines
        for passage in passages:
            if isinstance(passage, Failure):
                yield Entry(*passage)
                continue
            line, source = passage.text, passage.source
            if may_warn and (space := _INNER_SPACE.search(line)):
                may_warn = False
                message = (
                    f"{source}: the space U+{ord(space[0]):04X} is kept inside its token, here and below. "
                    "To separate tokens, use plain spaces or tabs."
                )
                warnings.warn(message, SpanParserWarning, stacklevel=1)
            if self._kind is InputKind.tagged:
                yield _tagged(source, line, convention)
            elif self._abbreviations:
                from span_parser.text.tokens import tokenise

                yield _entry(
                    source, tokenise(line, convention, abbreviations=self._abbreviations), convention
                )
            else:
                sentence = line if self._kind is InputKind.lines else split_tokens(line)
                yield _entry(source, sentence, convention)


def find_files(names: list[str], kind: InputKind | None) -> list[Path]:
    from span_parser.trees.read import treebank_files

    files = []
    for name in names:
        try:
            files += treebank_files([name]) if kind is InputKind.trees else document_files([name])
        except InputError as error:
            if os.path.exists(name) or not _reads_as_text(name):
                raise
            raise InputError(f"{error} To use these words themselves, put --text before them.") from None
    return files


def _read_abbreviations(path: str | None, kind: InputKind | None) -> Iterable[str]:
    if path is None:
        return ()
    if kind in (InputKind.tokens, InputKind.tagged, InputKind.trees):
        raise UsageError(f"--abbreviations is for raw text, and this input is {kind}. Leave it out.")
    if path == STDIN:
        raise UsageError("--abbreviations cannot be standard input. Name a file.")
    from span_parser.text.abbreviations import read_abbreviations

    return read_abbreviations(path)


def _reads_as_text(name: str) -> bool:
    """Whether a missing file's name is more likely a sentence: it has no extension, or ends as one does."""
    has_spaces = len(name.split()) > 1
    return not re.search(r"\.[^\W\d]\w{0,7}$", name) and (has_spaces or not re.search(r"[/\\*]", name))


def _size(file: Path) -> int:
    try:
        return os.stat(0 if str(file) == STDIN else file).st_size
    except OSError:
        return 0


def _tagged(source: Source, line: str, convention: str) -> Entry:
    pairs = []
    for field in split_tokens(line):
        token, _, tag = field.rpartition("/")
        if not (token and tag):
            problem = f'"{printable(field, 40)}" is not word/TAG. Tag every word, or use --input tokens.'
            return Entry(*Failure.at(source, problem))
        pairs.append((token, tag))
    return _entry(source, pairs, convention)


def _entry(source: Source, sentence: "SentenceLike", convention: str) -> Entry:
    from span_parser.inference.input_sentence import as_sentence

    try:
        return Entry(source, as_sentence(sentence, convention))
    except InputError as error:
        return Entry(*Failure.at(source, error))
