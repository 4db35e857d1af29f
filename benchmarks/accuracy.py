"""An English model's card: F1 on repaired MASC, the WSJ sample and the constructions; pairs; function tags.

python benchmarks/accuracy.py MODEL [--masc FOLDER [--rewritten]] [--wsj FOLDER] [--constructions FOLDER]
"""

import argparse
import re
from collections import Counter, defaultdict
from pathlib import Path

import span_parser
from span_parser.scoring import COLLINS, score_trees
from span_parser.scoring.significance import f1_interval
from span_parser.training.data.augment import lower_cased, with_hyphens_joined, without_full_stop
from span_parser.training.data.repair import repaired
from span_parser.trees.function_tags import without_function_tags
from span_parser.trees.pairs import bracket_pairs, split_pairs
from span_parser.trees.penn import in_penn_style
from span_parser.trees.read import read_trees
from span_parser.trees.tree import Tree

# Our own grouping of the test documents, by their names.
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


def parsed(parser: span_parser.Parser, gold: list[Tree]) -> list[Pair]:
    sentences = [tree.tokens for tree in gold]
    try:
        predicted = parser.parse_sents(sentences, function_tags=True)
    except span_parser.UsageError:  # the model has no function tagger
        predicted = parser.parse_sents(sentences)
    return list(zip(gold, predicted, strict=True))


def show(name: str, pairs: list[Pair], ignored: tuple[str, ...] = ()) -> None:
    gold, predicted = (map(without_function_tags, side) for side in zip(*pairs, strict=True))
    scores = score_trees(gold, predicted, COLLINS.ignoring(ignored))
    low, high = f1_interval(scores)
    print(f"| {name} | {len(pairs):,} | {scores.f1:.2f} | {low:.1f} to {high:.1f} |")


def heading(name: str) -> None:
    print(f"\n| {name} | Sentences | F1 | 95% interval |\n|---|--:|--:|---|")


def show_split_pairs(pairs: list[Pair]) -> None:
    total = sum(len(bracket_pairs(tree.tokens)) for _, tree in pairs)
    split = sum(len(split_pairs(tree)) for _, tree in pairs)
    print(f"\nPairs of brackets split: {split} of {total} ({split / max(total, 1):.1%})")


def function_tags_of(tree: Tree) -> dict[tuple[int, int, str], set[str]]:
    labels = ((start, end, label.split("-")) for start, end, chain in tree.spans for label in chain)
    return {(start, end, name): set(tags) for start, end, (name, *tags) in labels}


def show_function_tags(pairs: list[Pair]) -> None:
    """Over the constituents whose span and category are right, as Blaheta and Charniak (2000) score them."""
    right, in_gold, in_predicted = Counter(), Counter(), Counter()
    for gold, predicted in (map(function_tags_of, pair) for pair in pairs):
        for bracket in gold.keys() & predicted.keys():
            right.update(gold[bracket] & predicted[bracket])
            in_gold.update(gold[bracket])
            in_predicted.update(predicted[bracket])
    if in_predicted:
        either = in_gold + in_predicted
        each = (f"{tag} {200 * right[tag] / either[tag]:.1f}" for tag, _ in in_gold.most_common(10))
        print(f"Function tags' F1: all {200 * right.total() / either.total():.1f},", ", ".join(each))


def by_file(parser: span_parser.Parser, located: list[tuple[str, Tree]]) -> dict[str, list[Pair]]:
    grouped = defaultdict(list)
    for (name, _), pair in zip(located, parsed(parser, [tree for _, tree in located]), strict=True):
        grouped[name].append(pair)
    return dict(sorted(grouped.items()))


def trees_in(folder: Path) -> list[tuple[str, Tree]]:
    files = sorted(folder.glob("*.mrg"))
    return [(file.stem, tree) for file in files for tree in read_trees(file, function_tags=True)]


def masc(parser: span_parser.Parser, folder: Path, rewritten: bool) -> None:
    def genre(name: str) -> str:
        return next((genre for genre in GENRES if re.match(GENRES[genre], name)), "Other")

    mended = [(genre(name), repaired(tree)) for name, tree in trees_in(folder)]
    genres = by_file(parser, [(name, tree) for name, tree in mended if tree.tokens])
    pairs = [pair for some in genres.values() for pair in some]
    heading(f"MASC {folder.name}, repaired")
    show("All", pairs)
    show("All, without `NML`", pairs, ("NML",))
    for name, some in genres.items():
        show(name, some)
    for name, rewrite in REWRITES.items() if rewritten else ():
        show(name, parsed(parser, [rewrite(gold) for gold, _ in pairs]))
    show_split_pairs(pairs)
    show_function_tags(pairs)


def wsj(parser: span_parser.Parser, folder: Path) -> None:
    pairs = parsed(parser, [tree for _, tree in trees_in(folder)])
    heading("WSJ sample")
    show("Without `NML`", pairs, ("NML",))
    show("With `--style penn`", [(gold, in_penn_style(tree)) for gold, tree in pairs])
    show_split_pairs(pairs)
    show_function_tags(pairs)


def constructions(parser: span_parser.Parser, folder: Path) -> None:
    kinds = by_file(parser, trees_in(folder))
    heading("Constructions (model-labelled)")
    show("All", [pair for some in kinds.values() for pair in some])
    for name, some in kinds.items():
        show(name.capitalize(), some)


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("model")
    for name in ("--masc", "--wsj", "--constructions"):
        options.add_argument(name, type=Path, metavar="FOLDER")
    options.add_argument("--rewritten", action="store_true", help="also parse three rewritten copies of MASC")
    given = options.parse_args()
    parser = span_parser.load(given.model)
    if given.masc:
        masc(parser, given.masc, given.rewritten)
    if given.wsj:
        wsj(parser, given.wsj)
    if given.constructions:
        constructions(parser, given.constructions)


if __name__ == "__main__":
    main()
