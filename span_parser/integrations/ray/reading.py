"""Rows from text, JSON Lines and Parquet files.

Ray's own readers give no line numbers, and lose a whole file to one bad line.
"""

import json
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from span_parser.errors import InputError, SpanParserWarning
from span_parser.integrations.ray.tables import content, from_cell
from span_parser.text.files import read_lines, source_name
from span_parser.text.output import printable

_FORMAT_FROM_SUFFIX = dict.fromkeys((".jsonl", ".ndjson", ".json"), "jsonl") | {".parquet": "parquet"}
_COMPRESSED = (".gz", ".bz2", ".xz")


class Row(NamedTuple):
    id: Any
    source: str
    """The file, and the line or row in it."""
    content: str | list[str] | None
    error: str | None = None


def format_of(path: Path) -> str:
    suffix = (path.with_suffix("") if path.suffix.lower() in _COMPRESSED else path).suffix
    return _FORMAT_FROM_SUFFIX.get(suffix.lower(), "text")


@dataclass(frozen=True)
class Reader:
    kind: str = "text"
    column: str = "text"
    id_column: str | None = None
    """By default `id`, where there is one."""
    format: str | None = None
    encoding: str | None = None

    def rows(self, files: Iterable[Path]) -> Iterator[Row]:
        """Every row, good or bad. A file that cannot be read to its end gives one more, which says why."""
        readers = {"text": self._text, "jsonl": self._json_lines, "parquet": self._parquet}
        for file in files:
            name = source_name(file)
            try:
                yield from readers[self.format or format_of(file)](file, name)
            except InputError as error:
                yield Row(None, name, None, str(error).removeprefix(f"{name}: "))

    def _text(self, file: Path, name: str) -> Iterator[Row]:
        for number, line, error in self._lines(file, name):
            source = f"{name}:{number}"
            yield Row(number, source, None, error) if error else self._row(number, source, line)

    def _json_lines(self, file: Path, name: str) -> Iterator[Row]:
        expect_id = self.id_column is not None
        for number, line, error in self._lines(file, name):
            source = f"{name}:{number}"
            if error:
                yield Row(None, source, None, error)
            elif line.strip():
                row = self._from_json(source, line)
                if expect_id and row.id is None and not row.error:
                    expect_id = False
                    message = f"{source}: this row has no {self.id_column!r}, so its id is null."
                    warnings.warn(message, SpanParserWarning, stacklevel=2)
                yield row

    def _from_json(self, source: str, line: str) -> Row:
        try:
            fields = json.loads(line)
        except (ValueError, RecursionError) as error:
            cause = f"{error.msg}, column {error.colno}" if isinstance(error, json.JSONDecodeError) else error
            return Row(None, source, None, f"this line is not JSON ({cause}). Give one object a line.")
        if not isinstance(fields, dict):
            return Row(None, source, None, "this line is not a JSON object. Give one object a line.")
        id = fields.get(self.id_column or "id")
        if self.column not in fields:
            return Row(id, source, None, _missing(self.column, fields, "--column"))
        return self._row(id, source, fields[self.column])

    def _parquet(self, file: Path, name: str) -> Iterator[Row]:
        id_column = self.id_column or "id"
        try:
            # Opened here, so that Arrow never takes the name for a URL.
            with file.open("rb") as stream, pq.ParquetFile(stream) as parquet:
                names = parquet.schema_arrow.names
                for wanted, option in ((self.column, "--column"), (self.id_column, "--id-column")):
                    if wanted is not None and wanted not in names:
                        raise InputError(_missing(wanted, names, option))
                number = 0
                for batch in parquet.iter_batches(1_000, columns=list({self.column, id_column} & {*names})):
                    ids = batch[id_column].to_pylist() if id_column in names else [None] * len(batch)
                    for id, cell in zip(ids, batch[self.column], strict=True):
                        number += 1
                        yield self._row(id, f"{name}:{number}", cell)
        except (OSError, UnicodeDecodeError, pa.ArrowException) as error:
            raise InputError(
                f"cannot be read as Parquet ({printable(str(error), 120)}). Get a fresh copy, or set --from."
            ) from None

    def _lines(self, file: Path, name: str) -> Iterator[tuple[int, str, str | None]]:
        errors: list[InputError] = []
        for number, line in enumerate(read_lines(file, self.encoding, errors.append), 1):
            yield number, line, str(errors.pop()).removeprefix(f"{name}:{number}: ") if errors else None

    def _row(self, id: Any, source: str, value: Any) -> Row:
        try:
            checked = content(from_cell(value) if isinstance(value, pa.Scalar) else value, self.kind)
            (checked if isinstance(checked, str) else "".join(checked)).encode()
        except InputError as error:
            return Row(id, source, None, str(error))
        except UnicodeEncodeError:
            return Row(id, source, None, "the text holds half of a surrogate pair. Remove or complete it.")
        return Row(id, source, checked)


def _missing(column: str, names: Iterable[str], option: str) -> str:
    return f"there is no {column!r}, only: {printable(', '.join(names), 200) or 'nothing'}. Set {option}."
