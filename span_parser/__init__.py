"""A span-based constituency parser. Importing it is quick: torch is imported when a model is loaded."""

from typing import TYPE_CHECKING, Any

from span_parser.errors import (
    CheckpointError,
    InputError,
    LimitError,
    OutputError,
    SpanParserError,
    SpanParserWarning,
    TrainingError,
    UsageError,
)
from span_parser.trees.tree import Tree

if TYPE_CHECKING:
    from span_parser.parser import Parser, load

__all__ = [
    "CheckpointError",
    "InputError",
    "LimitError",
    "OutputError",
    "Parser",
    "SpanParserError",
    "SpanParserWarning",
    "TrainingError",
    "Tree",
    "UsageError",
    "load",
]


def __getattr__(name: str) -> Any:
    if name in ("Parser", "load"):
        import importlib

        return getattr(importlib.import_module("span_parser.parser"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
