"""Write the train, dev and test trees of fr-base, es-base or id-base.

python scripts/prepare_treebank.py sequoia|ancora|icon TREEBANK_FOLDER OUT_FOLDER

The treebank's folder holds train, dev and test, as files or as folders. Sequoia also gives short.mrg.
"""

import re
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from span_parser.training.data.short_clauses import short_clauses
from span_parser.trees.normalise import with_multiwords_split
from span_parser.trees.read import read_trees
from span_parser.trees.tree import Tree

JOINED_EVERY = 10
"""One training tree in this many keeps its underscores, for users who bring the treebank's own tokens."""

_ONE_WORD = re.compile(r"(?i)\b(aujourd'|quelqu'|presqu')_")


def from_sequoia(tree: Tree) -> Tree:
    """`aujourd'_hui` is one word to any reader."""
    return replace(tree, tokens=tuple(_ONE_WORD.sub(r"\1", token) for token in tree.tokens))


def from_ancora(tree: Tree) -> Tree:
    """A word's tag keeps its category and type, `nc` of `ncms000`. Punctuation's tags stay whole."""
    return replace(tree, tags=tuple(tag if tag.startswith("f") else tag[:2] for tag in tree.tags))


def from_icon(tree: Tree) -> Tree:
    return tree


PREPARE: dict[str, Callable[[Tree], Tree]] = {
    "sequoia": from_sequoia,
    "ancora": from_ancora,
    "icon": from_icon,
}


def wording(tree: Tree) -> str:
    """What two copies of a sentence share, whatever their case, spacing and punctuation."""
    return "".join(filter(str.isalnum, "".join(tree.tokens).casefold()))


def main(treebank: str, folder: Path, out: Path) -> None:
    splits = {
        split: [PREPARE[treebank](tree) for tree in read_trees(sorted(folder.glob(f"{split}*")))]
        for split in ("train", "dev", "test")
    }
    held_out = {wording(tree) for tree in splits["dev"] + splits["test"]}
    unseen = [tree for tree in splits["train"] if wording(tree) not in held_out]
    distinct = list(dict.fromkeys(unseen))
    print(
        f"Left out of train: {len(splits['train']) - len(unseen)} sentences that dev or test has, "
        f"and {len(unseen) - len(distinct)} repeated trees."
    )
    out.mkdir(parents=True, exist_ok=True)
    splits["train"] = distinct
    if treebank == "sequoia":
        splits["short"] = [tree for tree in short_clauses(distinct, seed=0) if wording(tree) not in held_out]
    for split, trees in splits.items():
        if treebank != "icon":
            trees = [
                tree if split == "train" and not place % JOINED_EVERY else with_multiwords_split(tree)
                for place, tree in enumerate(trees, 1)
            ]
        (out / f"{split}.mrg").write_text("".join(f"{tree}\n" for tree in trees), encoding="utf-8")
        print(f"{split}: {len(trees):,} trees, {sum(len(tree.tokens) for tree in trees):,} words")


if __name__ == "__main__":
    if len(sys.argv) != 4 or sys.argv[1] not in PREPARE:
        sys.exit(__doc__)
    main(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
