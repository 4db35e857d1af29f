"""Running a kernel over a batch on several threads.

numba's own parallel loops break after a fork or under concurrent calls, depending on the threading layer
installed. So kernels release the GIL instead, and each thread claims sentences from a shared counter.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

import numpy as np
import torch
from numba import types
from numba.extending import intrinsic

from span_parser.decoding.shapes import HostLengths

# Work is counted in split points. A thread is worth waking for about half a millisecond of them.
_WORK_A_SPAN = 30
_WORK_A_THREAD = 3_000_000


@intrinsic
def claim(_: Any, counter: Any) -> Any:
    """Add one to `counter[0]` atomically, and return what it was."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = context.make_array(counter)(context, builder, arguments[0]).data
        return builder.atomic_rmw("add", address, context.get_constant(types.int64, 1), "monotonic")

    return types.int64(counter), generate


def share_sentences(work: Callable[[np.ndarray, np.ndarray], None], lengths: HostLengths, cost: int) -> None:
    """Call `work(queue, counter)` on as many of torch's threads as the batch repays.

    The queue is longest first, which balances the threads by n³ even when one of them starts late.
    `cost` is the time for a split point, in units of one add-and-max.
    """
    if not len(lengths):
        return
    queue, counter = (-lengths).argsort(), np.zeros(1, np.int64)
    others = []
    if cost * len(lengths) * _work(int(lengths[queue[0]])) >= 2 * _WORK_A_THREAD:
        worth_waking = cost * int(_work(lengths).sum()) // _WORK_A_THREAD
        with suppress(RuntimeError):  # No thread can start, as during shutdown: this one does it all.
            for _ in range(min(torch.get_num_threads(), len(lengths), worth_waking) - 1):
                others.append(_pool.submit(work, queue, counter))
    work(queue, counter)
    for other in others:
        if not other.cancel():
            other.result()


def _work(words: Any) -> Any:
    return words * words * (words + 3 * _WORK_A_SPAN) // 6


def _new_pool() -> None:
    global _pool
    _pool = ThreadPoolExecutor(os.cpu_count(), thread_name_prefix="span-parser-decoder")


_pool: ThreadPoolExecutor
_new_pool()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_new_pool)  # A child inherits the pool but not its threads.
