"""Write the shipped models' training trees: MASC and CRAFT, without the habits peculiar to either.

python scripts/prepare_english.py MASC_TRAIN CRAFT OUT_FOLDER
"""

import random
import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from span_parser.trees.normalise import category, without_labels
from span_parser.trees.read import read_trees
from span_parser.trees.tree import Tree

DOCUMENT_LABELS = {"TITLE", "HEADING", "CAPTION", "CIT"}


def with_penn_tags(tree: Tree) -> Tree:
    """MASC tags a straight quote as itself; users expect the opening or the closing tag."""
    tags = [tag if tag.startswith("-") else category(tag) for tag in tree.tags]
    is_open = False
    for place, tag in enumerate(tags):
        if tag in ('"', "'"):
            closes = is_open or place == len(tags) - 1 or (place > 0 and tags[place - 1] == ".")
            tags[place] = "''" if closes else "``"
        if tags[place] in ("``", "''"):
            is_open = tags[place] == "``"
    return replace(tree, tags=tuple(tags))


def with_slashes(tree: Tree, rng: random.Random) -> Tree:
    """MASC spells `/` as `$$`. A few keep that spelling, so that MASC's own tokens still parse."""
    if rng.random() < 0.25:
        return tree
    return replace(tree, tokens=tuple(token.replace("$$", "/") for token in tree.tokens))


def write_distinct(trees: Iterable[Tree], path: Path) -> None:
    path.write_text("".join(f"{tree}\n" for tree in dict.fromkeys(trees)), encoding="utf-8")


def main(masc: str, craft: str, out: str) -> None:
    rng = random.Random(1)
    folder = Path(out)
    folder.mkdir(parents=True, exist_ok=True)
    masc_trees = (with_slashes(with_penn_tags(tree), rng) for tree in read_trees(masc, skip_bad=True))
    write_distinct(masc_trees, folder / "masc.mrg")
    craft_trees = (without_labels(tree, DOCUMENT_LABELS) for tree in read_trees(craft, skip_bad=True))
    write_distinct(map(with_penn_tags, craft_trees), folder / "craft.mrg")


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
