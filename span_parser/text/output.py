"""Writing results without ever damaging a file, and showing users' text safely."""

import io
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path
from typing import Any, TextIO, cast

from span_parser.errors import OutputError, UsageError

# Controls, line separators, the marks that reverse the direction of text, and undecodable bytes.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_TERMINAL_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_OPEN_DESCRIPTOR = re.compile(r"/dev/(stdout|stderr|fd/\d+)|/proc/self/fd/\d+")


def printable(text: str, limit: int | None = None) -> str:
    """The text on one line, cut to `limit` characters, with nothing that a terminal would obey."""
    if limit is not None and len(text) > limit:
        text = text[: limit - 1] + "…"
    return _UNPRINTABLE.sub(_spelt_out, text)


@contextmanager
def open_output(
    path: str | PathLike[str] | None, inputs: Iterable[str | PathLike[str]] = ()
) -> Iterator[TextIO]:
    """A UTF-8 stream to `path`, or to standard output for None and `-`.

    A file is replaced only when the block ends without an exception, and never if it is among `inputs`.
    Control characters are spelt out for a terminal, and written as they are anywhere else.
    A failure to write is an `OutputError`, except that a closed pipe stays a `BrokenPipeError`.
    """
    if path is None or os.fspath(path) == "-":
        with _standard_output() as stream:
            yield stream
        return

    name = printable(os.fspath(path))
    with _writing(name):
        try:
            existing = os.stat(path)
        except FileNotFoundError:
            existing = None
    if existing and (not stat.S_ISREG(existing.st_mode) or _OPEN_DESCRIPTOR.fullmatch(os.fspath(path))):
        # A device or a pipe cannot be replaced, and has no content to protect.
        with _file(path, "a", name) as stream:
            yield stream
        return

    if existing and any(_is_same_file(existing, source) for source in inputs):
        raise UsageError(f"{name}: this file is also an input. Write to another file.")
    if existing and not os.access(path, os.W_OK):
        raise OutputError(f"{name}: cannot be written (it is read-only). Write to another file.")
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.part")
    try:
        with _file(draft, "x", name) as stream:
            if existing:
                with suppress(OSError):  # not every file system has permissions
                    draft.chmod(stat.S_IMODE(existing.st_mode))
            yield stream
            stream.flush()
            with _writing(name):
                os.fsync(stream.fileno())
        with _writing(name):
            draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def _spelt_out(match: re.Match[str]) -> str:
    return ascii(match[0])[1:-1]


class _GuardedStream:
    """Names the destination in its own failures, so that no other `OSError` is blamed on it."""

    def __init__(self, stream: TextIO, name: str) -> None:
        self._stream = stream
        self._name = name
        self._is_terminal = stream.isatty()

    def write(self, text: str) -> int:
        if self._is_terminal:
            text = _TERMINAL_CONTROL.sub(_spelt_out, text)
        try:
            return self._stream.write(text)
        except BrokenPipeError:
            raise
        except OSError as error:
            raise _output_error(self._name, error) from None

    def writelines(self, lines: Iterable[str]) -> None:
        for line in lines:
            self.write(line)

    def flush(self) -> None:
        with _writing(self._name):
            self._stream.flush()

    def __getattr__(self, attribute: str) -> Any:
        return getattr(self._stream, attribute)


@contextmanager
def _file(path: str | PathLike[str], mode: str, name: str) -> Iterator[TextIO]:
    with _writing(name):
        file = cast(TextIO, open(path, mode, encoding="utf-8", errors="backslashreplace", newline="\n"))  # noqa: SIM115
    try:
        yield cast(TextIO, _GuardedStream(file, name))
        with _writing(name):
            file.close()
    finally:
        with suppress(OSError):
            file.close()


@contextmanager
def _standard_output() -> Iterator[TextIO]:
    if sys.stdout is None:
        raise OutputError("standard output is closed. Name a file with -o.")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    stream = _GuardedStream(sys.stdout, "standard output")
    try:
        yield cast(TextIO, stream)
        stream.flush()
    finally:
        try:
            sys.stdout.flush()
        except OSError:
            # Python would try the unwritten text again on exit, and print a second error.
            with suppress(OSError), open(os.devnull, "w") as nowhere:
                os.dup2(nowhere.fileno(), sys.stdout.fileno())


@contextmanager
def _writing(name: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _output_error(name, error) from None


def _output_error(name: str, error: OSError) -> OutputError:
    if isinstance(error, FileNotFoundError):
        return OutputError(f"{name}: cannot be written (its folder does not exist). Create the folder.")
    return OutputError(
        f"{name}: cannot be written ({error.strerror or error}). Fix that, or write elsewhere."
    )


def _is_same_file(target: os.stat_result, source: str | PathLike[str]) -> bool:
    try:
        found = os.fstat(sys.stdin.fileno()) if os.fspath(source) == "-" else os.stat(source)
    except (OSError, ValueError, AttributeError):
        return False
    return os.path.samestat(target, found)
