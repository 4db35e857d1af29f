"""The trees of a command's input: read from its treebanks, and parsed from its texts and documents."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Annotated, TextIO

import typer

from span_parser.cli.answers import Answers
from span_parser.cli.inputs import InputKind, Inputs, find_files
from span_parser.cli.options import Style
from span_parser.documents.passages import Source
from span_parser.errors import SpanParserWarning, UsageError
from span_parser.text.files import STDIN, source_name
from span_parser.trees.heads import foreign_tags
from span_parser.trees.penn import in_penn_style
from span_parser.trees.read import read_located_trees, treebank_files, trees_from_string
from span_parser.trees.read.sniffing import holds_trees, starts_with_tree
from span_parser.trees.tree import Tree

if TYPE_CHECKING:
    from span_parser.inference.input_sentence import InputSentence
    from span_parser.parser import Parser


TreesOrTextOption = Annotated[
    InputKind | None,
    typer.Option(
        "--input",
        metavar="KIND",
        help="How to read the input, if not by its name and content: trees, which are used as they are, or "
        "any kind that `parse` takes.",
    ),
]


@dataclass(frozen=True)
class Reading:
    """How treebanks are read."""

    skip_bad: bool = False
    function_tags: bool = False
    normalise: bool = True
    drop_lemmas: bool = False
    untagged: bool = False
    style: Style | None = None


@dataclass(frozen=True)
class Parsing:
    """How texts are parsed."""

    model: str | None = None
    device: str = "auto"
    function_tags: bool = False
    style: Style | None = None
    abbreviations: str | None = None


class Corpus:
    """Making one checks that the files exist. A model is loaded only when a text needs it."""

    def __init__(
        self,
        files: list[str] | None,
        text: str | None,
        kind: InputKind | None,
        encoding: str | None,
        column: str | None,
        reading: Reading,
        parsing: Parsing,
    ) -> None:
        self.reading, self.parsing = reading, parsing
        self.files: list[Path] = []
        self.failed = False
        self.unread_files: set[str] = set()
        self._text, self._encoding = text, encoding
        self._parts: list[Inputs | list[str]] = []  # texts to parse, or the names of treebanks
        read = partial(Inputs, abbreviations=parsing.abbreviations, keep_blank_rows=True)
        if text is not None:
            inputs = read(files, text, kind, encoding, column)
            are_trees = kind is InputKind.trees or (kind is None and starts_with_tree(text))
            self._parts.append([] if are_trees else inputs)
            return
        named = (part for name in files or [STDIN] for part in self._sorted_out(name, kind))
        for are_trees, group in groupby(named, itemgetter(1)):
            names = [name for name, _ in group]
            self._parts.append(names if are_trees else read(names, None, kind, encoding, column))
        if column is not None and not self.has_texts:
            raise UsageError("--column picks a column of a table, and a treebank has none. Leave it out.")

    @property
    def all_files(self) -> list[Path]:
        """Every file that is read, and so must not be written."""
        return [*self.files, *map(Path, filter(None, [self.parsing.abbreviations]))]

    @property
    def has_texts(self) -> bool:
        return any(isinstance(part, Inputs) for part in self._parts)

    @property
    def has_treebanks(self) -> bool:
        return any(isinstance(part, list) for part in self._parts)

    @property
    def names(self) -> list[str]:
        """Each input in order, as a tree's source calls it."""
        return ["--text"] if self._text is not None else list(dict.fromkeys(map(source_name, self.files)))

    def trees(self, stream: TextIO) -> Iterator[tuple[Source, Tree]]:
        """A blank line or row may give a tree of no words. What cannot be parsed is named and left out."""
        for part in self._parts:
            yield from self._parsed(part, stream) if isinstance(part, Inputs) else self._read(part)

    def exit_if_failed(self) -> None:
        if self.failed:
            raise typer.Exit(1)

    def _sorted_out(self, name: str, kind: InputKind | None) -> list[tuple[str, bool]]:
        """The name, or the files behind it if they are of both kinds, each with whether it holds trees."""
        files = find_files([name], InputKind.trees if name.startswith("nltk:") else kind)
        if kind is not None or name.startswith("nltk:"):
            self.files += files
            return [(name, kind in (InputKind.trees, None))]
        verdicts = {file: holds_trees(file) for file in files}
        if any(verdicts.values()) and files != [Path(name)]:
            kept = set(treebank_files([name]))  # a treebank's README is no text to parse
            files = [file for file in files if file in kept]
        self.files += files
        kinds = {verdicts[file] for file in files} - {None}
        if len(kinds) < 2 or self.reading.skip_bad:
            return [(name, True in kinds)]
        text = next(file for file in files if verdicts[file] is False)
        warnings.warn(
            f"{source_name(name)} holds treebanks and also texts, such as {source_name(text)}, which "
            "are parsed. To leave those out, pass --skip-bad.",
            SpanParserWarning,
            stacklevel=1,
        )
        return [(str(file), bool(verdicts[file])) for file in files]

    def _read(self, names: list[str]) -> Iterator[tuple[Source, Tree]]:
        options = vars(self.reading).copy()
        style = options.pop("style")
        if self._text is not None:
            located = iter([("--text:1", tree) for tree in trees_from_string(self._text, **options)])
        else:
            located = read_located_trees(names, encoding=self._encoding, **options)
        for place, tree in located:
            source = Source.from_place(place)
            if style and foreign_tags(tree):
                message = f"{source.file}: the Penn style is for English trees, and this file has other tags."
                warnings.warn(message, SpanParserWarning, stacklevel=1)
            yield source, in_penn_style(tree) if style else tree

    def _parsed(self, inputs: Inputs, stream: TextIO) -> Iterator[tuple[Source, Tree]]:
        parser, style = self.parser, self.parsing.style
        model = SimpleNamespace(convention=self.convention, language=parser.language)

        def solve(sentences: list["InputSentence"]) -> list[Tree]:
            return parser.parse_sents(
                sentences, function_tags=self.parsing.function_tags, style=style.value if style else None
            )

        answers = Answers(inputs, model, stream)
        try:
            yield from answers.found(solve)
        except typer.Exit:  # none of these files could be read
            if len(self._parts) == 1:
                raise
        self.failed |= answers.failed
        self.unread_files |= answers.unread_files

    @cached_property
    def parser(self) -> "Parser":
        from span_parser.parser import load

        return load(self.parsing.model, self.parsing.device)

    @property
    def convention(self) -> str:
        """How texts are cut into tokens."""
        from span_parser.inference.request import convention_of

        return convention_of(self.parser.convention, self.parsing.style)
