"""One worker's job: a table of texts in, the same rows with their trees out."""

import warnings
from collections.abc import Sequence
from itertools import islice
from typing import Any

import pyarrow as pa

from span_parser.documents.tables.parquet import cell_value
from span_parser.errors import InputError, SpanParserWarning, UsageError
from span_parser.inference.input_sentence import SentenceLike
from span_parser.integrations.batches import parse_each
from span_parser.parser import Parser
from span_parser.text.sentences import split_sentences
from span_parser.text.strings import split_tokens
from span_parser.trees.tree import Tree
from span_parser.trees.write import to_dict

KINDS = ("text", "lines", "tokens")
_ADDED = ("trees", "error", "warning")
_CONSTITUENT = pa.struct(
    {"label": pa.string()} | dict.fromkeys(("start", "end", "start_char", "end_char"), pa.int64())
)
_DETAILS = pa.struct(
    {
        "text": pa.string(),
        "tokens": pa.list_(pa.string()),
        "tags": pa.list_(pa.string()),
        "tree": pa.string(),
        "constituents": pa.list_(_CONSTITUENT),
        "offsets": pa.list_(pa.list_(pa.int64())),
    }
)


def with_trees(table: pa.Table, parser: Parser, column: str, kind: str, details: bool) -> pa.Table:
    check_columns(table.column_names, column)
    rows = [_sentences(cell, kind, parser.convention) for cell in table[column]]
    answers = iter(parse_each(parser, (sentence for sentences, _, _ in rows for sentence in sentences)))
    shown = to_dict if details else str
    trees, errors = [], []
    for sentences, error, _ in rows:
        own = list(islice(answers, len(sentences)))
        trees.append([shown(answer) if isinstance(answer, Tree) else None for answer in own])
        failures = (
            f"sentence {number}: {answer}" if kind == "text" else str(answer)
            for number, answer in enumerate(own, 1)
            if isinstance(answer, InputError)
        )
        errors.append(error or " ".join(failures) or None)
    return (
        table.append_column("trees", pa.array(trees, trees_type(details)))
        .append_column("error", pa.array(errors, pa.string()))
        .append_column("warning", pa.array([warning for _, _, warning in rows], pa.string()))
    )


def trees_type(details: bool) -> pa.DataType:
    return pa.list_(_DETAILS if details else pa.string())


def check_columns(names: Sequence[str], column: str) -> None:
    if column not in names:
        raise UsageError(f"the dataset has no column {column!r}. Set `column` to one of: {', '.join(names)}.")
    if taken := [name for name in _ADDED if name in names]:
        raise UsageError(f"the dataset already has a column {taken[0]!r}. Rename or drop it first.")


def content(value: Any, kind: str) -> str | list[str]:
    """A row's value, checked: a list of strings for `tokens`, and otherwise a string."""
    if isinstance(value, str):
        return split_tokens(value) if kind == "tokens" else value
    if isinstance(value, list) and all(isinstance(token, str) for token in value):
        if kind != "tokens":
            raise InputError("the text is a list. If these are tokens, use --input tokens.")
        return value
    found = "null" if value is None else f"of type {type(value).__name__}"
    raise InputError(f"the text is {found}. Give a string, or with --input tokens a list of strings.")


def _sentences(
    cell: pa.Scalar, kind: str, convention: str
) -> tuple[list[SentenceLike], str | None, str | None]:
    """A row's sentences, why it has none, and what was guessed in finding them."""
    try:
        value = content(cell_value(cell), kind)
    except InputError as error:
        return [], str(error), None
    if isinstance(value, list):
        return [value] if value else [], None, None
    if kind == "lines":
        return [value] if value.strip() else [], None, None
    with warnings.catch_warnings(record=True, action="always", category=SpanParserWarning) as caught:
        sentences: list[SentenceLike] = list(split_sentences(value, convention))
    return sentences, None, str(caught[0].message) if caught else None
