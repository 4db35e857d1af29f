"""Finding the files that a user means, and reading their text. The path `-` is standard input."""

import glob
import os
from collections.abc import Callable, Iterable, Iterator
from os import PathLike
from pathlib import Path

from span_parser.errors import InputError
from span_parser.text.decode import ErrorHandler, decode_blocks, decode_text
from span_parser.text.streams import STDIN, read_chunks, source_name

__all__ = [
    "STDIN",
    "Paths",
    "expand_paths",
    "listed_paths",
    "read_blocks",
    "read_lines",
    "read_text",
    "source_name",
]

Paths = str | PathLike[str] | Iterable[str | PathLike[str]]


def listed_paths(paths: Paths) -> list[str | PathLike[str]]:
    return [paths] if isinstance(paths, str | PathLike) else list(paths)


def expand_paths(
    paths: Iterable[str | PathLike[str]],
    keep: Callable[[Path], bool] = lambda _: True,
    keep_unlistable: bool = False,
) -> list[Path]:
    """The files behind each file name, folder or glob: in the order given, and sorted within each.

    Folders are searched to any depth, without their hidden files. `keep` chooses among the files found
    in a folder or by a glob; a file given by name is always kept. A folder that cannot be listed is an
    error, or with `keep_unlistable` is returned as if it were a file, to fail alone when it is read.
    """
    files = []
    for path in [os.fspath(path) for path in paths]:
        if path == STDIN or (os.path.exists(path) and not os.path.isdir(path)):
            files.append(Path(path))
            continue
        name = source_name(path)
        matches = [path] if os.path.isdir(path) else _matches(path)
        if not matches:
            problem = (
                "no file matches this pattern" if glob.escape(path) != path else "no such file or folder"
            )
            raise InputError(f"{name}: {problem}. Check the path.")
        walked = {file for match in matches for file in _walk(match, keep_unlistable)}
        found = [file for file in sorted(walked) if keep(file)]
        if not found:
            raise InputError(f"{name}: there are no files to read here. Check the path.")
        files += found
    return files


def read_text(path: str | PathLike[str], encoding: str | None = None) -> str:
    """A file's whole text, decompressed and decoded, with its own line endings and no byte-order mark."""
    return decode_text(read_chunks(path), source_name(path), encoding)


def read_lines(
    path: str | PathLike[str], encoding: str | None = None, on_error: ErrorHandler | None = None
) -> Iterator[str]:
    """Stream a file's lines without their endings, never waiting for more than the next line.

    A line that is undecodable or too long raises, or goes to `on_error` and is replaced by "".
    """
    for block in read_blocks(path, encoding, on_error):
        yield from block


def read_blocks(
    path: str | PathLike[str], encoding: str | None = None, on_error: ErrorHandler | None = None
) -> Iterator[list[str]]:
    """As `read_lines`, with the lines that arrived together in one list."""
    return decode_blocks(read_chunks(path), source_name(path), encoding, on_error)


def _matches(pattern: str) -> list[str]:
    return [] if "\0" in pattern else glob.glob(os.path.expanduser(pattern), recursive=True)


def _walk(path: str, keep_unlistable: bool) -> Iterator[Path]:
    if not os.path.isdir(path):
        yield Path(path)
        return
    visited = set()
    unlistable: list[OSError] = []
    on_error = unlistable.append if keep_unlistable else _refuse_folder
    for folder, folders, names in os.walk(path, onerror=on_error, followlinks=True):
        if (real := os.path.realpath(folder)) in visited:  # links can form a loop
            folders.clear()
            continue
        visited.add(real)
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
        yield from (Path(folder, name) for name in names if not name.startswith("."))
    yield from (Path(error.filename) for error in unlistable)


def _refuse_folder(error: OSError) -> None:
    raise InputError(
        f"{source_name(error.filename)}: cannot be listed ({error.strerror}). Check its permissions."
    )
