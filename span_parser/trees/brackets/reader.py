"""Records to trees, accounting for all that is left out."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Generic

from span_parser.errors import InputError, LimitError, SpanParserWarning
from span_parser.text.strings import with_unix_newlines
from span_parser.trees.brackets.dialects import has_spaced_lemmas, with_backslashed_brackets_named
from span_parser.trees.brackets.lexer import UNREADABLE, Malformed, NoLeaf
from span_parser.trees.brackets.parser import BracketParser, Parsed, Parts, shared_parser
from span_parser.trees.brackets.records import Record, records_from_blocks, smaller_records
from span_parser.trees.spans import AnyTree

_PLACES_SHOWN = 3


@dataclass
class ReadReport:
    """What a reading found. It is complete once the trees have all been taken."""

    files: int = 0
    trees: int = 0
    traces: int = 0
    metadata: int = 0
    wordless: list[str] = field(default_factory=list)
    """The `file:line` of each tree left out for having only traces or metadata."""
    malformed: list[str] = field(default_factory=list)
    """The place and cause of each tree skipped on request."""
    empty_files: list[str] = field(default_factory=list)
    discontinuous: int = 0
    """How many constituents were made continuous by raising."""

    def left_out(self, with_places: bool = True) -> str:
        """One line on the trees that were left out or rearranged, or "" if there were none."""
        parts = []
        if self.malformed:
            parts.append(f"skipped {_trees(len(self.malformed), 'malformed ')}")
        if self.wordless:
            parts.append(f"left out {_trees(len(self.wordless))} with no words")
        if self.wordless and with_places:
            more = ", …; `span-parser trees --stats` names them all" * (len(self.wordless) > _PLACES_SHOWN)
            parts[-1] += f" ({', '.join(self.wordless[:_PLACES_SHOWN])}{more})"
        if self.empty_files:
            parts.append(f"found no trees in {', '.join(self.empty_files)}")
        if self.discontinuous:
            parts.append(f"made {self.discontinuous:,} discontinuous constituent(s) continuous, by raising")
        return "; ".join(parts)


@dataclass
class Reader(Generic[AnyTree]):
    tree_type: type[AnyTree]
    parser: BracketParser
    skip_bad: bool
    report: ReadReport
    advice: str = ""
    """The option that might have read a tree that was skipped."""

    def read(self, blocks: Iterable[list[str]], name: str) -> Iterator[tuple[str, AnyTree]]:
        report = self.report
        for record in records_from_blocks(with_backslashed_brackets_named(blocks)):
            for offset, parts, traces, metadata in self._parse(record, name):
                report.traces += traces
                report.metadata += metadata
                yield from self.counted(f"{name}:{record.line + offset}", parts)

    def counted(self, place: str, parts: Parts) -> list[tuple[str, AnyTree]]:
        """The tree, or nothing if it has no words."""
        if not parts[0]:
            self.report.wordless.append(place)
            return []
        self.report.trees += 1
        return [(place, self.tree_type(*parts))]

    def reject(self, error: Malformed, name: str, first: int, last: int = 0, advice: str = "") -> None:
        """Raise, or when skipping, name and count the tree on lines `first` to `last`."""
        problem = f"{name}:{first + error.line}: {error}"
        if error.line:
            problem += f", in the tree from line {first}"
        if not self.skip_bad:
            kind = LimitError if error.is_limit else InputError
            raise kind(f"{problem}. Fix it, or pass --skip-bad.{advice}") from None
        self.report.malformed.append(problem)
        self.advice = self.advice or advice
        lines = f"lines {first} to {last}" if last > first else "it"
        warnings.warn(f"{problem}. Skipped {lines}.", SpanParserWarning, stacklevel=2)

    def warn_of_omissions(self, stacklevel: int = 3) -> None:
        if summary := self.report.left_out():
            warnings.warn(summary, SpanParserWarning, stacklevel=stacklevel)

    def _parse(self, record: Record, name: str, may_cut: bool = True) -> list[Parsed]:
        try:
            if UNREADABLE in record.text:
                line = record.text.partition(UNREADABLE)[0].count("\n")
                raise Malformed("this line is too long or cannot be decoded", line)
            return self.parser.parse(record.text)
        except Malformed as error:
            parts = smaller_records(record) if may_cut else [record]
            if len(parts) == 1:
                last = record.line + record.text.rstrip().count("\n")
                may_be_a_dialect = isinstance(error, NoLeaf) and not self.parser.untagged
                advice = _dialect_advice(record.text) if may_be_a_dialect else ""
                self.reject(error, name, record.line, last, advice)
                return []
        return [
            (part.line - record.line + offset, tree, traces, metadata)
            for part in parts
            for offset, tree, traces, metadata in self._parse(part, name, may_cut=False)
        ]


def parse_one(tree_type: type[AnyTree], text: str, *, function_tags: bool, normalise: bool) -> AnyTree:
    reader = Reader(tree_type, shared_parser(normalise, function_tags), False, ReadReport())
    trees = [tree for _, tree in reader.read([[with_unix_newlines(text)]], "<string>")]
    reader.warn_of_omissions(stacklevel=4)
    if len(trees) != 1:
        raise InputError(f"<string>: expected one tree with words, but found {len(trees)}.")
    return trees[0]


def _dialect_advice(text: str) -> str:
    untagged = " If words are meant to have no tags, `span-parser trees --untagged` reads them."
    lemmas = " If a lemma follows each word, `span-parser trees --drop-lemmas` removes it."
    return lemmas + untagged if has_spaced_lemmas(text) else untagged


def _trees(count: int, kind: str = "") -> str:
    return f"{count:,} {kind}tree{'' if count == 1 else 's'}"
