"""The `parse` command as a user meets it: time to the first tree, and peak memory (Linux).

python benchmarks/command.py start [--model MODEL]
python benchmarks/command.py memory TREEBANK... [--model MODEL] [--sentences N...]
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from itertools import cycle, islice
from pathlib import Path

from span_parser.trees.read import read_trees

PROGRAM = [sys.executable, "-m", "span_parser"]


def measured(command: list[str], **environment: str) -> tuple[float, float]:
    """Seconds, and peak resident megabytes."""
    began = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, env=os.environ | environment)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(command)}")
    return time.perf_counter() - began, usage.ru_maxrss / 1024


def start(model: str) -> None:
    parse = [*PROGRAM, "parse", "--model", model, "--text", "Owls hunt mice at dusk."]
    with tempfile.TemporaryDirectory() as empty:
        first, _ = measured(parse, NUMBA_CACHE_DIR=empty)
    commands = {
        "import BertModel": [sys.executable, "-c", "from transformers import BertModel"],
        "first tree": parse,
        "--help": [*PROGRAM, "--help"],
    }
    best = {name: min(measured(command)[0] for _ in range(3)) for name, command in commands.items()}
    for name, seconds in (best | {"first tree, no compiled cache": first}).items():
        print(f"{name:30} {seconds:6.2f} s  {seconds / best['import BertModel']:.2f} of the baseline")


def memory(model: str, treebank: list[str], counts: list[int]) -> None:
    lines = [" ".join(tree.tokens) + "\n" for tree in read_trees(treebank, skip_bad=True)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "tokens.txt")
        for count in counts:
            path.write_text("".join(islice(cycle(lines), count)), encoding="utf-8")
            _, megabytes = measured([*PROGRAM, "parse", str(path), "--model", model, "--input", "tokens"])
            print(f"{count:9,} sentences  {megabytes:5,.0f} MB")


if __name__ == "__main__":
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("what", choices=["start", "memory"])
    options.add_argument("treebank", nargs="*")
    options.add_argument("--model", default="en-small")
    options.add_argument("--sentences", type=int, nargs="+", default=[10_000, 100_000])
    given = options.parse_args()
    if given.what == "start":
        start(given.model)
    else:
        memory(given.model, given.treebank, given.sentences)
