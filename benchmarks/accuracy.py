"""A model's F1 on MASC's test documents: in all, by genre, and on tokens as users bring them.

python benchmarks/accuracy.py MODEL MASC_TEST_FOLDER [--rewritten]
"""

import argparse
import re
from collections import defaultdict
from pathlib import Path

import span_parser
from span_parser.scoring import COLLINS, score_trees
from span_parser.scoring.significance import f1_interval
from span_parser.training.augment import lower_cased, with_hyphens_joined, without_full_stop
from span_parser.trees.read import read_trees
from span_parser.trees.tree import Tree

# Our own grouping, by the documents' names.
GENRES = {
    "Letters": r"\d{3}C[A-Z]{2}\d+|IFAW|aspca|wwf",
    "Spam": r"111348|1144\d\d|ucb|Re_JobOffer|SEO|record_volume",
    "Email": r"\d+$|lists-",
    "Blogs and essays": r"Acephalous|Uprooted|Ohio_Steel|Article",
    "Government": r"Env_Prot",
    "Fiction": r"The_Black_Willow",
    "Interview": r"interview",
    "Jokes": r"jokes",
}
REWRITES = {
    "In lower case": lower_cased,
    "With no full stop": without_full_stop,
    "With hyphens unsplit": with_hyphens_joined,
}
Pair = tuple[Tree, Tree]


def show(name: str, pairs: list[Pair], ignored: tuple[str, ...] = ()) -> None:
    scores = score_trees(*zip(*pairs, strict=True), COLLINS.ignoring(ignored))
    low, high = f1_interval(scores)
    print(f"| {name} | {len(pairs):,} | {scores.f1:.1f} | {low:.1f} to {high:.1f} |")


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("model")
    options.add_argument("folder", type=Path)
    options.add_argument("--rewritten", action="store_true", help="also parse three rewritten copies")
    given = options.parse_args()
    parser = span_parser.load(given.model)

    def parsed(gold: list[Tree]) -> list[Pair]:
        return list(zip(gold, parser.parse_sents(tree.tokens for tree in gold), strict=True))

    located = [(file.stem, tree) for file in sorted(given.folder.iterdir()) for tree in read_trees(file)]
    pairs = parsed([tree for _, tree in located])
    by_genre = defaultdict(list)
    for (name, _), pair in zip(located, pairs, strict=True):
        by_genre[next((genre for genre in GENRES if re.match(GENRES[genre], name)), "Other")].append(pair)

    print("| MASC test | Sentences | F1 | 95% interval |\n|---|--:|--:|---|")
    show("All", pairs)
    show("All, without `NML`", pairs, ("NML",))
    for genre in sorted(by_genre):
        show(genre, by_genre[genre])
    for name, rewrite in REWRITES.items() if given.rewritten else ():
        show(name, parsed([rewrite(gold) for gold, _ in pairs]))


if __name__ == "__main__":
    main()
