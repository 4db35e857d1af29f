"""Reading treebanks from files and strings."""

from span_parser.text.files import Paths
from span_parser.trees.brackets.reader import ReadReport
from span_parser.trees.read.treebanks import (
    LocatedTree,
    read_located_trees,
    read_trees,
    tree_from_string,
    treebank_files,
    trees_from_string,
)

__all__ = [
    "LocatedTree",
    "Paths",
    "ReadReport",
    "read_located_trees",
    "read_trees",
    "tree_from_string",
    "treebank_files",
    "trees_from_string",
]
