"""Write the English models' data, as docs/english-data.md describes it.

python scripts/prepare_english.py MASC CRAFT OUT_FOLDER [EWT_TRAIN]

MASC is the folder that holds train, dev and test. With EWT_TRAIN, a CoNLL-U file, it also writes text/,
which adds web text and rare constructions to what a teacher labels.
"""

import sys
from collections.abc import Iterable
from itertools import islice
from pathlib import Path

from span_parser.text.files import read_lines
from span_parser.training.data.constructions import Rewriter
from span_parser.training.data.repair import repaired
from span_parser.trees.read import read_trees
from span_parser.trees.tree import Tree

CRAFT_STRIDE = 8
"""Biomedical text is a small share of training, so one tree in this many is enough."""
DERIVED_OF_EACH_KIND = 500


def write(trees: Iterable[Tree], path: Path) -> None:
    path.write_text("".join(f"{tree}\n" for tree in trees if tree.tokens), encoding="utf-8")


def read(path: Path) -> Iterable[Tree]:
    return read_trees(path, skip_bad=True, function_tags=True)


def write_text(sentences: Iterable[str], path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_text("".join(f"{sentence}\n" for sentence in sentences), encoding="utf-8")


def web_sentences(conllu: Path) -> Iterable[str]:
    comments = (line for line in read_lines(conllu) if line.startswith("# text = "))
    return (comment.removeprefix("# text = ").strip() for comment in comments)


def main(masc: Path, craft: Path, out: Path, ewt: Path | None = None) -> None:
    out.mkdir(parents=True, exist_ok=True)
    trees = list(dict.fromkeys(map(repaired, read(masc / "train"))))
    write(trees, out / "masc.mrg")
    write(Rewriter(trees, seed=1).derive(DERIVED_OF_EACH_KIND), out / "derived.mrg")
    write(dict.fromkeys(map(repaired, islice(read(craft), 0, None, CRAFT_STRIDE))), out / "craft.mrg")
    for split in ("dev", "test"):
        write(map(repaired, read(masc / split)), out / f"masc-{split}.mrg")
    if ewt:
        derived = Rewriter(trees, seed=2).derive(len(trees))
        write_text((" ".join(tree.tokens) for tree in derived), out / "text" / "derived.txt")
        write_text(web_sentences(ewt), out / "text" / "web.txt")


if __name__ == "__main__":
    if len(sys.argv) not in (4, 5):
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
