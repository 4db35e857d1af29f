"""One open input, as the readers see it."""

import os
from collections.abc import Iterator
from functools import cached_property
from itertools import chain
from pathlib import Path
from types import ModuleType

from span_parser.documents.passages import Source
from span_parser.errors import InputError, LimitError, UsageError, import_extra
from span_parser.text.decode import decode_blocks, decode_text, looks_binary
from span_parser.text.streams import STDIN, read_any_chunks, refuse_other_than_text, source_name
from span_parser.text.strings import with_unix_newlines

MAX_DOCUMENT_BYTES = 200_000_000
"""The limit on what is held whole, both as it is stored and once it is unpacked."""


class OptionError(InputError, UsageError):
    """A file that other options, or an extra, would let us read. It is wrong usage if no file can be read."""


class Document:
    """A file, standard input or a string. Its lines can be streamed only once."""

    def __init__(self, path: Path, encoding: str | None = None, column: str | None = None) -> None:
        self.path, self.encoding, self.column = path, encoding, column
        self.name = source_name(path)
        self.share_read = self._share_fetched = 0.0
        self._chunks = read_any_chunks(path, self._note_progress)

    @staticmethod
    def from_string(text: str, name: str, column: str | None = None) -> "Document":
        document = Document(Path(name), "utf-8", column)
        document._chunks = iter([text.encode("utf-8", "surrogatepass")])
        return document

    @cached_property
    def head(self) -> bytes:
        """The first bytes: many from a file, and from a pipe perhaps one line."""
        return next(self._chunks, b"")

    @property
    def may_pause(self) -> bool:
        """Whether this is a pipe or a terminal."""
        return str(self.path) == STDIN or (os.path.exists(self.path) and not os.path.isfile(self.path))

    def source(self, line: int | None = None) -> Source:
        return Source(self.name, line)

    def lines(self) -> Iterator[str | InputError]:
        """Stream each line without its ending, or the reason why it cannot be read."""
        errors: list[InputError] = []
        for block in decode_blocks(self._text_chunks(), self.name, self.encoding, errors.append):
            # Progress goes line by line: under a slow model, one block can take minutes.
            step = (self._share_fetched - self.share_read) / len(block)
            for line in block:
                self.share_read += step
                yield errors.pop() if errors else line

    def text(self, declared_encoding: str | None = None) -> str:
        """The whole text, with `\\n` for every line ending."""
        text = decode_text(self._limited(self._text_chunks()), self.name, self.encoding or declared_encoding)
        return with_unix_newlines(text)

    @cached_property
    def content(self) -> bytes:
        return b"".join(self._limited(chain([self.head], self._chunks)))

    def library(self, module: str, extra: str = "documents") -> ModuleType:
        """An optional library. Without it this file fails, and others can still be read."""
        try:
            return import_extra(module, extra)
        except UsageError as error:
            raise OptionError(f"{self.name}: {error}") from None

    def check_size(self, size: int, state: str = "") -> None:
        if size > MAX_DOCUMENT_BYTES:
            raise LimitError(
                f"{self.name}: {state}this file is over the limit of {MAX_DOCUMENT_BYTES // 10**6} MB. "
                "Split it, or save it as plain text, CSV or JSON Lines, which have no limit."
            )

    def _text_chunks(self) -> Iterator[bytes]:
        refuse_other_than_text(self.head, self.name)
        if self.encoding is None and looks_binary(self.head):
            raise InputError(
                f"{self.name}: this is binary data, not text. If it is text after all, pass --encoding."
            )
        # `cached_property` keeps the content there once it has been taken.
        return iter([self.content]) if "content" in vars(self) else chain([self.head], self._chunks)

    def _limited(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        size = 0
        for chunk in chunks:
            size += len(chunk)
            self.check_size(size)
            yield chunk

    def _note_progress(self, share: float) -> None:
        self._share_fetched = share
