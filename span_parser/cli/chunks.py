"""How `chunk` prints its answers."""

from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TextIO

from span_parser.cli.formats import Format, chosen_format
from span_parser.documents.passages import Source
from span_parser.errors import InputError, UsageError
from span_parser.trees.write import json_line

if TYPE_CHECKING:
    from span_parser.inference.input_sentence import InputSentence
    from span_parser.trees.iob import ChunkedSentence
    from span_parser.trees.tree import Tree


class ChunkFormat(StrEnum):
    brackets = "brackets"
    iob = "iob"
    json = "json"
    csv = "csv"


class Chunked(NamedTuple):
    sentence: "InputSentence | Tree"
    found: "ChunkedSentence"


def chosen_chunk_format(format: ChunkFormat | None, output: Path | None) -> ChunkFormat:
    """The format that was asked for, or else the one that the output's name stands for."""
    if format is not None:
        return format
    suffix = output.suffix.lower() if output else ""
    if suffix in (".iob", ".conll", ".conllu"):
        return ChunkFormat.iob
    if (named := chosen_format(None, output)) in (Format.svg, Format.latex):
        raise UsageError(f"-o: chunks cannot be written as {suffix}. Name a .txt, .iob, .json or .csv file.")
    return ChunkFormat(named)


def write_chunks(
    answers: Iterable[tuple[Source, Chunked | InputError]],
    format: ChunkFormat,
    stream: TextIO,
    several_files: bool,
) -> None:
    if format is ChunkFormat.csv:
        _write_csv(answers, stream, several_files)
    elif format is ChunkFormat.json:
        stream.writelines(
            json_line(_record(answer) | {"source": source.as_dict()}) + "\n" for source, answer in answers
        )
    else:
        stream.writelines(_text(answer, format) + "\n" for _, answer in answers)


def _text(answer: Chunked | InputError, format: ChunkFormat) -> str:
    from span_parser.trees.chunks import bracketed
    from span_parser.trees.iob import conll_columns

    if isinstance(answer, InputError):
        return ""
    found = answer.found
    return conll_columns(found) if format is ChunkFormat.iob else bracketed(found.tokens, found.chunks)


def _record(answer: Chunked | InputError) -> dict[str, Any]:
    if isinstance(answer, InputError):
        return {"error": str(answer)}
    sentence, found = answer
    chunks = [{"label": label, "start": start, "end": end} for start, end, label in found.chunks]
    record = {"text": sentence.text, "tokens": found.tokens, "tags": found.tags, "chunks": chunks}
    return {
        key: value for key, value in (record | {"offsets": sentence.offsets}).items() if value is not None
    }


def _write_csv(
    answers: Iterable[tuple[Source, Chunked | InputError]], stream: TextIO, several_files: bool
) -> None:
    from span_parser.cli.spreadsheet import SourcedRows

    rows = SourcedRows(stream, ["sentence", "chunks", "error"], several_files)
    for source, answer in answers:
        if isinstance(answer, InputError):
            rows.write_error(source, answer)
        elif tokens := answer.found.tokens:
            text = answer.sentence.text or " ".join(tokens)
            rows.write(source, {"sentence": text, "chunks": _text(answer, ChunkFormat.brackets)})
    rows.finish()
