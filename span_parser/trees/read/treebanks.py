"""Reading treebanks from files, folders and strings."""

import re
from collections.abc import Iterator
from pathlib import Path

from span_parser.errors import InputError
from span_parser.text.files import Paths, expand_paths, listed_paths, source_name
from span_parser.trees.brackets.parser import BracketParser, shared_parser
from span_parser.trees.brackets.reader import ReadReport
from span_parser.trees.read.nltk_corpora import corpus_files
from span_parser.trees.read.sources import LocatedTree, SourceReader
from span_parser.trees.tree import Tree

_DOCUMENTATION = re.compile(
    r"(?i:^(readme|licen[cs]e|copying|copyright)(\.\w+)?$|\.(md|rst|pdf|dtd|xsd)$)|README|LICEN[CS]E"
)


def read_trees(
    paths: Paths,
    *,
    encoding: str | None = None,
    skip_bad: bool = False,
    function_tags: bool = False,
    normalise: bool = True,
    drop_lemmas: bool = False,
    untagged: bool = False,
    report: ReadReport | None = None,
) -> Iterator[Tree]:
    """Stream the trees of files, folders, globs, `nltk:treebank`, or `-` for standard input.

    Each file's content tells its format: brackets, AnCora, Alpino, TIGER-XML or NEGRA export.
    Traces, indices, metadata and function tags are removed, the last unless `function_tags` is set; with
    `normalise=False` all of them stay. In brackets, `drop_lemmas` removes the lemma after each word, and
    `untagged` accepts words that have no tag.

    A malformed tree raises `InputError`, or with `skip_bad` is named in a warning. So does a named file
    with no trees. The trees left out are listed in `report` if it is given, or else in a last warning.
    """
    located = read_located_trees(
        paths,
        encoding=encoding,
        skip_bad=skip_bad,
        function_tags=function_tags,
        normalise=normalise,
        drop_lemmas=drop_lemmas,
        untagged=untagged,
        report=report,
    )
    return (tree for _, tree in located)


def read_located_trees(
    paths: Paths,
    *,
    encoding: str | None = None,
    skip_bad: bool = False,
    function_tags: bool = False,
    normalise: bool = True,
    drop_lemmas: bool = False,
    untagged: bool = False,
    report: ReadReport | None = None,
) -> Iterator[LocatedTree]:
    """As `read_trees`, with each tree's `file:line` before it."""
    parser = BracketParser(normalise, function_tags, drop_lemmas, untagged)
    reader = SourceReader(Tree, parser, skip_bad, report or ReadReport())
    listed = listed_paths(paths)
    named = set(map(Path, listed))
    files = treebank_files(listed)
    before = reader.report.trees
    for path in files:
        empty_files = len(reader.report.empty_files)
        yield from reader.read_file(path, encoding)
        if len(reader.report.empty_files) > empty_files and path in named and not skip_bad:
            raise _no_trees(reader, path, " To pass over it, use --skip-bad." * (len(files) > 1))
    if files and reader.report.trees == before:
        raise _no_trees(reader, files[-1], " Nor did any other file have one." * (len(files) > 1))
    if report is None:
        reader.warn_of_omissions()


def _no_trees(reader: SourceReader, path: Path, ending: str) -> InputError:
    name = source_name(path)
    if reader.last_kind:
        cause = f"It seems to be {reader.last_kind}."
    elif name in reader.report.empty_files:
        cause = "It seems to be a treebank's header, with no sentence. Check the path."
    elif reader.report.malformed:
        cause = f"It seems to be a treebank whose trees are all malformed.{reader.advice}"
    else:
        cause = "It seems to hold only traces and metadata, which `span-parser trees` shows."
    return InputError(f"{name}: found no trees. {cause}{ending}")


def trees_from_string(
    text: str,
    *,
    skip_bad: bool = False,
    function_tags: bool = False,
    normalise: bool = True,
    drop_lemmas: bool = False,
    untagged: bool = False,
) -> list[Tree]:
    """The trees in a string, read as `read_trees` reads a file."""
    parser = shared_parser(normalise, function_tags, drop_lemmas, untagged)
    reader = SourceReader(Tree, parser, skip_bad, ReadReport())
    trees = [tree for _, tree in reader.read_string(text)]
    reader.warn_of_omissions()
    return trees


def tree_from_string(text: str, *, function_tags: bool = False, normalise: bool = True) -> Tree:
    """The one tree in a string."""
    return Tree.from_string(text, function_tags=function_tags, normalise=normalise)


def treebank_files(paths: Paths) -> list[Path]:
    """The files behind the paths, without the READMEs and licences that treebanks' folders hold."""
    files = []
    for path in listed_paths(paths):
        if isinstance(path, str) and path.startswith("nltk:"):
            files += corpus_files(path.removeprefix("nltk:"))
        else:
            files += expand_paths([path], keep=lambda file: not _DOCUMENTATION.search(file.name))
    return files
