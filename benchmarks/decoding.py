"""Time `best_trees` against torch-struct's `TreeCRF.argmax`, on random unlabelled scores.

Use an idle machine or `--threads 1`: torch's threads spin, so other load slows them many times over.

    pip install --no-deps torch-struct
    python benchmarks/decoding.py [--device cuda] [--threads N] [--workloads sample tail 10 40 100 500 limit]
"""

import argparse
import ctypes
import platform
import statistics
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numba
import numpy as np
import torch
from torch import Tensor
from torch.utils._python_dispatch import TorchDispatchMode
from torch_struct import TreeCRF

from span_parser.decoding import best_trees, marginals

# How many of the 3,914 sentences in NLTK's sample of the Penn Treebank have 1, 2, 3... words.
SAMPLE_COUNTS = (
    "1 19 10 25 37 42 61 48 80 70 75 100 115 117 122 131 114 142 136 160 144 156 139 147 132 135 125 110 117 "
    "103 91 88 92 87 83 73 62 63 45 32 26 39 22 24 22 17 14 20 15 16 9 5 10 4 3 5 3 6 1 2 1 1 3 1 1 2 1 1"
)
SAMPLE_LONGEST = [70, 74, 75, 78, 81, 81, 89, 100, 111, 114, 249]
BATCH = 128
# torch-struct needs gigabytes for a full batch of sentences this long.
LONG, LONG_BATCH = 500, 4
SLOW_ROUND = 4  # Seconds. A round this long is not repeated.

Batch = tuple[Tensor, Tensor]
Decoder = Callable[[Tensor, Tensor], Any]


def now() -> float:
    """Processor time if one CPU thread does all the work, as other load moves it less; else wall time."""
    one_thread = torch.get_num_threads() == 1 and not torch.cuda.is_initialized()
    return time.process_time() if one_thread else time.perf_counter()


def random_batch(lengths: list[int], device: torch.device) -> Batch:
    fence = max(lengths) + 1
    return torch.randn(len(lengths), fence, fence, device=device), torch.tensor(lengths)


def workloads(names: list[str], device: torch.device) -> dict[str, list[Batch]]:
    found = {}
    for name in names:
        if name in ("sample", "tail"):
            counts = enumerate(map(int, SAMPLE_COUNTS.split()), 1)
            lengths = [length for length, count in counts for _ in range(count)] + SAMPLE_LONGEST
            batches = [random_batch(lengths[at : at + BATCH], device) for at in range(0, len(lengths), BATCH)]
            # The last batch is padded to 249 words, which only `cpu` and `triton` skip, so it stands apart.
            found[name] = batches[:-1] if name == "sample" else batches[-1:]
        elif name != "limit":
            size = BATCH if int(name) < LONG else LONG_BATCH
            found[f"{size} of {name} words"] = [random_batch([int(name)] * size, device)]
    return found


def for_torch_struct(scores: Tensor, lengths: Tensor) -> Batch:
    """Its spans include their last word, and it always has a label axis."""
    return scores[:, :-1, 1:, None].contiguous(), lengths.to(scores.device)


def torch_struct(scores: Tensor, lengths: Tensor) -> Tensor:
    return TreeCRF(scores, lengths).argmax


def check_same_trees(batch: Batch, backend: str) -> None:
    scores, lengths = for_torch_struct(*batch)
    theirs = (torch_struct(scores, lengths) * scores).sum((1, 2, 3))
    torch.testing.assert_close(best_trees(*batch, backend).scores, theirs.detach(), atol=1e-3, rtol=1e-4)


def seconds(decode: Decoder, batches: list[Batch]) -> float:
    """The time for a pass over the batches. Short passes are repeated for a fifth of a second."""
    times: list[float] = []
    while sum(times) < 0.2:
        start = now()
        for batch in batches:
            decode(*batch)
        if batches[0][0].is_cuda:
            torch.cuda.synchronize()
        times.append(now() - start)
    return statistics.median(times)


def peak_megabytes(decode: Decoder, batch: Batch) -> float:
    """The most memory that one call adds. On the CPU this needs Linux and glibc; elsewhere it is NaN."""
    if batch[0].is_cuda:
        torch.cuda.reset_peak_memory_stats()
        before = torch.cuda.memory_allocated()
        decode(*batch)
        return (torch.cuda.max_memory_allocated() - before) / 1e6
    if platform.libc_ver()[0] != "glibc":
        return float("nan")

    def high_water_mark() -> int:
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024

    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")  # Resets the high-water mark.
    before = high_water_mark()
    decode(*batch)
    return (high_water_mark() - before) / 1e6


class OperatorCounter(TorchDispatchMode):
    calls = 0

    def __torch_dispatch__(self, operator: Any, types: Any, args: Any = (), kwargs: Any = None) -> Any:
        self.calls += 1
        return operator(*args, **kwargs or {})


@numba.njit(nogil=True)
def add_and_max(a: np.ndarray, b: np.ndarray, top: np.ndarray, repeats: int) -> None:
    for _ in range(repeats):
        for k in range(len(top)):
            total = a[k] + b[k]
            top[k] = total if total > top[k] else top[k]


def plain_loop_rate(size: int = 2048, repeats: int = 200_000) -> float:
    """Add-and-max steps a second on all of torch's threads, over arrays that fit the first-level cache."""
    threads = torch.get_num_threads()
    arrays = [torch.randn(3, size).numpy() for _ in range(threads)]
    add_and_max(*arrays[0], 1)
    with ThreadPoolExecutor(threads) as pool:
        start = now()
        list(pool.map(lambda own: add_and_max(*own, repeats), arrays))
        return threads * size * repeats / (now() - start)


def split_points(batches: list[Batch]) -> int:
    return sum(int((lengths**3 - lengths).sum()) // 6 for _, lengths in batches)


def compare(name: str, batches: list[Batch], backends: list[str], rounds: int, plain_rate: float) -> None:
    contenders = {"torch-struct": (torch_struct, [for_torch_struct(*batch) for batch in batches])}
    contenders |= {backend: (partial(best_trees, backend=backend), batches) for backend in backends}
    # Contenders take turns, so that a slow spell of the machine falls on all of them.
    timings = [[seconds(*each) for each in contenders.values()]]
    while len(timings) < rounds and sum(timings[0]) < SLOW_ROUND:
        timings.append([seconds(*each) for each in contenders.values()])
    times = np.median(timings, axis=0)
    for taken, (contender, (decode, own)) in zip(times, contenders.items(), strict=True):
        with OperatorCounter() as counter:
            memory = peak_megabytes(decode, own[len(own) // 2])
        rate = split_points(batches) / taken
        print(
            f"| {name} | {contender} | {taken * 1e3:.2f} | {times[0] / taken:.1f} | {rate / 1e6:.0f} "
            f"| {rate / plain_rate:.1%} | {memory:.1f} | {counter.calls} |",
            flush=True,
        )


def time_the_limit(backend: str, device: torch.device) -> None:
    print()
    longest = random_batch([2000], device)
    for function in [best_trees, marginals]:
        decode = partial(function, backend=backend)
        decode(*random_batch([2], device))
        start = now()
        memory = peak_megabytes(decode, longest)
        print(f"{function.__name__}, 2,000 words: {now() - start:.2f} s, {memory:.0f} MB")


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    options.add_argument(
        "--device", type=torch.device, default="cuda" if torch.cuda.is_available() else "cpu"
    )
    options.add_argument("--threads", type=int, default=torch.get_num_threads())
    options.add_argument("--rounds", type=int, default=3)
    options.add_argument(
        "--workloads", nargs="*", default=["sample", "tail", "10", "40", "100", "500", "limit"]
    )
    arguments = options.parse_args()
    warnings.filterwarnings("ignore", message=".*arg_constraints.*")
    torch.manual_seed(0)
    torch.set_num_threads(arguments.threads)

    device = arguments.device
    backends = ["pytorch", "triton" if device.type == "cuda" else "cpu"]
    for backend in backends:
        with OperatorCounter():  # Its first use imports much of torch, which must not count as memory.
            check_same_trees(random_batch([40, 1, 17], device), backend)
    plain_rate = max(plain_loop_rate() for _ in range(3))
    print(f"{device}, {torch.get_num_threads()} threads; plain CPU loop: {plain_rate / 1e6:.0f}M steps/s\n")
    print("| Sentences | Decoder | ms | Speed-up | M splits/s | Of plain loop | Peak MB | Operator calls |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    for name, batches in workloads(arguments.workloads, device).items():
        compare(name, batches, backends, arguments.rounds, plain_rate)

    if "limit" in arguments.workloads:
        time_the_limit(backends[-1], device)


if __name__ == "__main__":
    main()
