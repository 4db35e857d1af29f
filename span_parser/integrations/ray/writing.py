"""Results as JSON Lines or Parquet."""

import json
import warnings
from collections.abc import Iterable
from itertools import islice
from typing import Any, BinaryIO, TextIO

import pyarrow as pa
import pyarrow.parquet as pq

from span_parser.errors import OutputError, SpanParserWarning
from span_parser.integrations.ray.jobs import Result
from span_parser.integrations.ray.tables import trees_type
from span_parser.text.output import printable

ROW_GROUP = 10_000
_UNFIT = (pa.ArrowException, OverflowError, TypeError, UnicodeError)


def write_json_lines(results: Iterable[Result], stream: TextIO) -> None:
    for result in results:
        stream.write(json.dumps(result._asdict(), default=str) + "\n")


def write_parquet(results: Iterable[Result], stream: BinaryIO, name: str, details: bool) -> None:
    """The ids' type is that of the first row group's."""
    results = iter(results)
    group = list(islice(results, ROW_GROUP))
    id_type = _id_type([result.id for result in group])
    schema = pa.schema(
        {"id": id_type, "source": pa.string(), "trees": trees_type(details), "error": pa.string()}
    )
    try:
        with pq.ParquetWriter(stream, schema) as writer:
            while group:
                rows = [result._asdict() | {"id": _fitted(result, id_type)} for result in group]
                writer.write_table(pa.Table.from_pylist(rows, schema))
                group = list(islice(results, ROW_GROUP))
    except OSError as error:
        raise OutputError(
            f"{name}: cannot be written ({error.strerror or error}). Fix that, or write elsewhere."
        ) from None


def _id_type(ids: list[Any]) -> pa.DataType:
    """The one type that all the ids have; and strings if there is none."""
    kinds = {type(id) for id in ids if id is not None}
    if len(kinds) == 1 and not kinds & {dict, list}:
        for wanted in (None, pa.uint64()):
            try:
                return pa.array(ids, wanted).type
            except _UNFIT:
                continue
    return pa.string()


def _fitted(result: Result, id_type: pa.DataType) -> Any:
    id = result.id
    if id_type == pa.string() and not isinstance(id, str | None):
        id = json.dumps(id, default=str)
    try:
        if pa.scalar(id, id_type).as_py() == id:
            return id
    except _UNFIT:
        pass
    warnings.warn(
        f"{result.source}: the id {printable(repr(id), 60)} does not fit a column of {id_type}, so it is "
        "written as null. Give all ids one type, or write JSON Lines.",
        SpanParserWarning,
        stacklevel=2,
    )
    return None
