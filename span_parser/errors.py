"""The errors that a user's input can cause. Each message says where, what and what to do."""

import importlib
from types import ModuleType

MAX_WORDS = 2_000
MAX_DEPTH = 10_000


class SpanParserError(Exception):
    """The base of every error that is the input's fault rather than ours."""


class InputError(SpanParserError, ValueError):
    """A file, tree, grammar, sentence or tensor that cannot be used."""


class LimitError(InputError):
    """Input past a documented limit."""


class UsageError(SpanParserError, ValueError):
    """A wrong option, config or device, or a missing extra."""


class CheckpointError(SpanParserError):
    """A model that cannot be found or read."""


class OutputError(SpanParserError):
    """A result that cannot be written."""


class TrainingError(SpanParserError):
    """A training run that cannot go on."""


class SpanParserWarning(UserWarning):
    """Something was left out, guessed or replaced, and the work went on."""


def cause_of(error: BaseException) -> str:
    """A library's error on one short line, to quote in one of ours."""
    return f"{type(error).__name__}: {' '.join(str(error).split())[:200]}"


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which command installs it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise UsageError(
            f"{module} cannot be imported ({error}). In span-parser's checkout, run: pip install '.[{extra}]'"
        ) from error
