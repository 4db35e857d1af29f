"""One file or string, in whichever format it has, to trees."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from span_parser.errors import InputError, LimitError, SpanParserWarning
from span_parser.text.decode import decode_blocks
from span_parser.text.streams import read_chunks, source_name
from span_parser.text.strings import split_lines
from span_parser.trees.brackets.lemmas import lemma_separator
from span_parser.trees.brackets.lexer import UNREADABLE, Malformed
from span_parser.trees.brackets.reader import Reader
from span_parser.trees.read.formats.graph import Sentence, parts_from_root, prune
from span_parser.trees.read.formats.negra import read_export
from span_parser.trees.read.formats.raising import make_continuous
from span_parser.trees.read.formats.recognise import Format, declared_encoding, recognise, seeming_kind
from span_parser.trees.read.formats.xml_treebanks import read_xml
from span_parser.trees.tree import Tree

LocatedTree = tuple[str, Tree]
"""A tree after its place, `file:line`."""

_HEAD_LENGTH = 4_000
_TREES_SEARCHED_FOR_LEMMAS = 5
_WORDS_THAT_SHOW_LEMMAS = 5


@dataclass
class SourceReader(Reader[Tree]):
    last_kind: str | None = None
    """What the last file seemed to be, if it had no tree and is no treebank."""
    _has_noted_lemmas: bool = False

    def read_file(self, path: Path, encoding: str | None) -> Iterator[LocatedTree]:
        name, report = source_name(path), self.report
        before = report.trees + len(report.wordless)
        malformed = len(report.malformed)
        blocks = self._blocks(path, encoding)
        format, taken = recognise(blocks)
        head = "\n".join(line[:_HEAD_LENGTH] for block in taken for line in block[:200])[:_HEAD_LENGTH]
        try:
            for number, (place, tree) in enumerate(self._read(format, chain(taken, blocks), name)):
                if number < _TREES_SEARCHED_FOR_LEMMAS and format is Format.BRACKETS:
                    self._note_lemmas(place, tree)
                yield place, tree
        except InputError as error:
            is_first = report.trees + len(report.wordless) == before and not isinstance(error, LimitError)
            if is_first and format is Format.BRACKETS and (kind := seeming_kind(head)):
                raise InputError(f"{error} The file seems to be {kind}.") from None
            raise
        report.files += 1
        self.last_kind = None
        if report.trees + len(report.wordless) == before:
            self.last_kind = seeming_kind(head) if format is Format.BRACKETS else None
            if len(report.malformed) == malformed:
                report.empty_files.append(name)

    def read_string(self, text: str) -> Iterator[LocatedTree]:
        lines = split_lines(text.removeprefix("\ufeff"))
        return self._read(recognise(iter([lines]))[0], [lines], "<string>")

    def _blocks(self, path: Path, encoding: str | None) -> Iterator[list[str]]:
        """When skipping, a mark replaces each unreadable line, so that no tree is read without it."""
        name, chunks = source_name(path), read_chunks(path)
        head = next(chunks, b"")
        errors: list[InputError] = []
        encoding = encoding or declared_encoding(head, name)
        on_error = errors.append if self.skip_bad else None
        for block in decode_blocks(chain([head], chunks), name, encoding, on_error):
            yield [UNREADABLE] if errors else block
            errors.clear()

    def _read(self, format: Format, blocks: Iterable[list[str]], name: str) -> Iterator[LocatedTree]:
        if format is Format.BRACKETS:
            return self.read(blocks, name)
        lines = chain.from_iterable(blocks)
        return self._trees(read_xml(lines, name) if format is Format.XML else read_export(lines), name)

    def _trees(self, sentences: Iterable[Sentence], name: str) -> Iterator[LocatedTree]:
        normalise = self.parser.normalise
        for line, root in sentences:
            try:
                if isinstance(root, Malformed):
                    raise root
                self.report.traces += prune(root, keep_traces=not normalise)
                self.report.discontinuous += make_continuous(root)
                parts = parts_from_root(root, self.parser.function_tags or not normalise)
            except Malformed as error:
                self.reject(error, name, line)
            else:
                yield from self.counted(f"{name}:{line}", parts)

    def _note_lemmas(self, place: str, tree: Tree) -> None:
        if self._has_noted_lemmas or self.parser.drop_lemmas:
            return
        if separator := lemma_separator(tree.tokens, tree.tags, _WORDS_THAT_SHOW_LEMMAS):
            self._has_noted_lemmas = True
            message = (
                f'{place}: the words seem to have lemmas after "{separator}". '
                "`span-parser trees --drop-lemmas` removes them."
            )
            warnings.warn(message, SpanParserWarning, stacklevel=1)
