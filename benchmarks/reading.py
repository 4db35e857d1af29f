"""Time the tree reader against NLTK's, and check that reading and scoring grow in step with the input.

python benchmarks/reading.py TREEBANK_FOLDER
"""

import argparse
import sys
import tempfile
import time
import warnings
from collections import deque
from collections.abc import Callable
from pathlib import Path

from span_parser.scoring import score_trees
from span_parser.text.files import read_blocks
from span_parser.trees.read import read_trees, treebank_files
from span_parser.trees.records import records_from_blocks
from span_parser.trees.write import to_brackets


def best_times(jobs: list[Callable[[], object]], repeats: int) -> list[float]:
    """Each job's least processor time, with the jobs taking turns so that they share any disturbance."""
    best = [float("inf")] * len(jobs)
    for _ in range(repeats):
        for index, job in enumerate(jobs):
            start = time.process_time()
            job()
            best[index] = min(best[index], time.process_time() - start)
    return best


def growth(paths: list[str], repeats: int) -> None:
    lines = [to_brackets(tree) + "\n" for tree in read_trees(paths, skip_bad=True)]
    tenth = len(lines) // 10
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small"), Path(folder, "large")
        small.write_text("".join(lines[: tenth * 10 : 10]), encoding="utf-8")
        large.write_text("".join(lines[: tenth * 10]), encoding="utf-8")
        short, long = best_times(
            [
                lambda: score_trees(read_trees(small), read_trees(small)).f1,
                lambda: score_trees(read_trees(large), read_trees(large)).f1,
            ],
            repeats,
        )
    print(f"read and score {tenth:,} pairs: {short:.2f} s; {tenth * 10:,} pairs: {long:.2f} s")
    print(f"{long / short:.1f} times as long; torch imported: {'torch' in sys.modules}")


def against_nltk(paths: list[str], repeats: int) -> None:
    import nltk

    # NLTK gets each tree's text ready in memory; our time includes finding, decoding and normalising them.
    texts = [
        record.text for file in treebank_files(paths) for record in records_from_blocks(read_blocks(file))
    ]

    def read_with_nltk() -> None:
        for text in texts:
            try:
                nltk.Tree.fromstring(text)
            except ValueError:
                continue

    ours, theirs = best_times([lambda: deque(read_trees(paths, skip_bad=True), 0), read_with_nltk], repeats)
    print(f"read {len(texts):,} trees: {ours:.2f} s; NLTK {nltk.__version__}: {theirs:.2f} s")
    print(f"{theirs / ours:.1f} times as fast")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    growth(arguments.paths, arguments.repeats)
    against_nltk(arguments.paths, arguments.repeats)


if __name__ == "__main__":
    main()
