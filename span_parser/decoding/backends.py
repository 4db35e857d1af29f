"""The interface of a back end, and the choice of one."""

import functools
import importlib
import importlib.util
import sys
import threading
import warnings
from typing import Protocol, cast

import numpy as np
import torch

from span_parser.decoding import pytorch
from span_parser.decoding.batch import Batch
from span_parser.decoding.shapes import Brackets, Chart, HostLengths, Spans, Totals
from span_parser.errors import SpanParserWarning, UsageError, cause_of, import_extra

_CPU_MODULE = "span_parser.decoding.cpu"
_GPU_MODULE = "span_parser.decoding.gpu"

# Loading numba costs more than this much work in `pytorch`, so a short-lived process never loads it.
_seconds_before_numba = 0.25
_SECONDS_A_WIDTH = 2e-4
_SECONDS_A_SPLIT = 5e-9

_trusted: dict[torch.device, "Backend"] = {}
_checking = threading.Lock()


class Backend(Protocol):
    """Results are on the brackets' device. A NaN or +inf in a sentence makes its total NaN or +inf."""

    def best(self, brackets: Brackets, lengths: HostLengths) -> tuple[Totals, Spans]:
        """The best score and its tree, in the brackets' precision, ties going to the leftmost split."""

    def inside(self, brackets: Brackets, lengths: HostLengths) -> tuple[Totals, Chart]:
        """In float64, the log partition and each span's log-sum over subtrees, less its own score."""

    def inside_outside(self, brackets: Brackets, lengths: HostLengths) -> tuple[Totals, Brackets]:
        """The log partition in float64, and the marginal of each span in each role."""


def choose_backend(name: str, batch: Batch, *, training: bool = False) -> Backend:
    device = batch.scores.device
    if name == "pytorch":
        return pytorch
    if name == "cpu":
        return _load_cpu()
    if name == "triton":
        return _load_triton(device)
    if name != "auto":
        raise UsageError(f"there is no back end {name!r}. Choose 'auto', 'pytorch', 'cpu' or 'triton'.")
    if device.type == "cuda":
        return checked_triton(device)
    # Sums can differ in their last bit, and a resumed training run must repeat the original exactly.
    if device.type == "cpu" and (training or _numba_pays(batch.lengths)):
        return _cpu_or_pytorch()
    return pytorch


def numba_is_loaded() -> bool:
    return _CPU_MODULE in sys.modules


def _numba_pays(lengths: HostLengths) -> bool:
    global _seconds_before_numba
    if numba_is_loaded():
        return True
    words = int(lengths.max(initial=0))
    _seconds_before_numba -= words * _SECONDS_A_WIDTH + len(lengths) * words**3 / 6 * _SECONDS_A_SPLIT
    return _seconds_before_numba < 0


@functools.cache
def _load_cpu() -> Backend:
    try:
        return cast(Backend, importlib.import_module(_CPU_MODULE))
    except ImportError as error:
        raise UsageError(
            f"the 'cpu' back end needs numba, which cannot be imported ({error}). Run: pip install -U numba"
        ) from error


@functools.cache
def _cpu_or_pytorch() -> Backend:
    try:
        return _load_cpu()
    except UsageError as error:
        warnings.warn(f"decoding with 'pytorch', because {error}", SpanParserWarning, stacklevel=4)
        return pytorch


def _load_triton(device: torch.device) -> Backend:
    import_extra("triton", "gpu")
    gpu = importlib.import_module(_GPU_MODULE)
    if device.type != "cuda" and not (device.type == "cpu" and gpu.INTERPRETED):
        raise UsageError(
            f"the 'triton' back end needs scores on a CUDA device, and these are on {device}. Move them, "
            "choose 'auto', or set TRITON_INTERPRET=1 to run its kernels slowly on the CPU."
        )
    return cast(Backend, gpu)


def checked_triton(device: torch.device) -> Backend:
    """`triton` if it is installed and agrees with `pytorch` on this device, which is tried once."""
    with _checking:
        if device not in _trusted:
            _trusted[device] = _try_triton(device) if importlib.util.find_spec("triton") else pytorch
        return _trusted[device]


def _try_triton(device: torch.device) -> Backend:
    try:
        backend = _load_triton(device)
        if _agrees_with_pytorch(backend, device):
            return backend
        problem = "disagrees with it"
    except torch.OutOfMemoryError:
        raise  # No fault of the kernels: the caller may free memory and come back.
    except Exception as error:  # A compiler, a driver or a device can fail in any way.
        problem = f"failed ({cause_of(error)})"
    warnings.warn(
        f"decoding on {device} with the slower 'pytorch' back end, because 'triton' {problem}. "
        "Check that triton's version matches torch's.",
        SpanParserWarning,
        stacklevel=5,
    )
    return pytorch


# The longest spans more than one of the kernels' tiles.
_TRIAL_LENGTHS = (40, 1, 9)


def _agrees_with_pytorch(backend: Backend, device: torch.device) -> bool:
    lengths, fence = np.array(_TRIAL_LENGTHS), max(_TRIAL_LENGTHS) + 1
    noise = np.random.default_rng(0).standard_normal((2, len(lengths), fence, fence), np.float32)
    brackets = torch.from_numpy(noise).to(device)
    found, expected = (
        (*each.best(brackets, lengths), *each.inside_outside(brackets, lengths))
        for each in (backend, pytorch)
    )
    return all(torch.allclose(a, b, atol=1e-4) for a, b in zip(found, expected, strict=True))
