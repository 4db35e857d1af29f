"""The one reader: paths in, passages or sentences out, and one bad file costs no other."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

from span_parser.documents.document import Document
from span_parser.documents.formats import FORMATS, detect_format, format_from_name, passages_of
from span_parser.documents.passages import Failure, Passage, Source
from span_parser.documents.prose.plain import Splitter, stream_sentences
from span_parser.documents.tables.cell_markup import CELL_FORMATS, noting_markup, without_markup
from span_parser.errors import InputError, UsageError
from span_parser.text.decode import ErrorHandler
from span_parser.text.files import Paths, expand_paths, listed_paths
from span_parser.text.tokens import Sentence

Item = TypeVar("Item")
# What Office, Windows and Spark leave beside the files that matter.
_CLUTTER = re.compile(r"~\$.*|Thumbs\.db|desktop\.ini|_SUCCESS", re.IGNORECASE)


def read_passages(
    paths: Paths,
    *,
    input: str | None = None,
    column: str | None = None,
    encoding: str | None = None,
    on_error: ErrorHandler | None = None,
) -> Iterator[Passage]:
    """The paragraphs, headings, list items and cells of files, folders, globs, or `-` for standard input.

    `input` names the format, which is otherwise found from each file. `column` holds a table's text;
    with it, an `input` of `html` or `markdown` is the format of the cells. `encoding` overrides detection.
    A line, row or file that cannot be read raises `InputError`, or goes to `on_error` and costs no other.
    """
    reader = Reader(document_files(paths), input, column, encoding)
    passages = _handled(reader.each(reader.passages), on_error)
    return (passage for passage in passages if passage.text.strip())


def read_sentences(
    paths: Paths,
    convention: str = "revised",
    *,
    input: str | None = None,
    column: str | None = None,
    encoding: str | None = None,
    on_error: ErrorHandler | None = None,
    abbreviations: Iterable[str] = (),
) -> Iterator[tuple[Source, Sentence]]:
    """Each sentence of what `read_passages` reads, after the place where it starts.

    `abbreviations` are words, such as `approx.`, that keep their stop and end no sentence.
    """
    from span_parser.text.abbreviations import as_abbreviations
    from span_parser.text.sentences import split_sentences

    reader = Reader(document_files(paths), input, column, encoding)
    split = partial(split_sentences, convention=convention, abbreviations=as_abbreviations(abbreviations))
    return _handled(reader.each(lambda document: reader.sentences(document, split)), on_error)


def document_files(paths: Paths, keep: Callable[[Path], bool] = lambda _: True) -> list[Path]:
    return expand_paths(
        listed_paths(paths),
        lambda file: keep(file) and not _CLUTTER.fullmatch(file.name),
        keep_unlistable=True,
    )


class Reader:
    """Some files, and how to read them."""

    def __init__(
        self, files: Sequence[Path], format: str | None, column: str | None, encoding: str | None
    ) -> None:
        if format is not None and format not in FORMATS:
            raise UsageError(f"unknown input {format!r}. Choose {', '.join(FORMATS)}.")
        self._cell_format = format if column is not None and format in CELL_FORMATS else None
        format = None if self._cell_format else format
        formats = {format} if format else set(map(format_from_name, files)) or {None}
        has_tables = any(FORMATS[name].is_table for name in formats if name)
        if column is not None and not has_tables and None not in formats:
            raise UsageError("--column picks a column of a table, and no input is one. Leave it out.")
        self.files = files
        self.keep_blank_rows = False
        """Whether a table's row with no text gives a sentence of no tokens."""
        self._format, self._column, self._encoding = format, column, encoding
        self._expect_tables = column is not None and not has_tables

    def each(self, read: Callable[[Document], Iterable[Item]]) -> Iterator[Item | Failure]:
        """What `read` finds in each file in turn, with a failure for a file that it cannot finish."""
        for file in self.files:
            document = Document(file, self._encoding, self._column)
            try:
                yield from read(document)
            except InputError as error:
                yield Failure(document.source(), error)

    def format_of(self, document: Document) -> str:
        return self._format or detect_format(document, self._expect_tables)

    def passages(self, document: Document) -> Iterator[Passage | Failure]:
        return self._passages(document, self.format_of(document))

    def sentences(self, document: Document, split: Splitter) -> Iterator[tuple[Source, Sentence] | Failure]:
        format = self.format_of(document)
        if format == "text":
            yield from stream_sentences(document, split)
            return
        for passage in self._passages(document, format):
            if isinstance(passage, Failure):
                yield passage
                continue
            if self.keep_blank_rows and FORMATS[format].is_table and not passage.text.strip():
                yield passage.source, Sentence((), (), "")
            for sentence in split(passage.text):
                yield passage.source_at(sentence.offsets[0][0]), sentence

    def _passages(self, document: Document, format: str) -> Iterator[Passage | Failure]:
        passages = passages_of(document, format)
        if not FORMATS[format].is_table:
            return passages
        return without_markup(passages, self._cell_format) if self._cell_format else noting_markup(passages)


def _handled(items: Iterable[Item | Failure], on_error: ErrorHandler | None) -> Iterator[Item]:
    for item in items:
        if not isinstance(item, Failure):
            yield item
        elif on_error is None:
            raise item.error
        else:
            on_error(item.error)
