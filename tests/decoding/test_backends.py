import subprocess
import sys
import warnings
from types import SimpleNamespace

import pytest
import torch

from span_parser.decoding import backends, best_trees, pytorch
from span_parser.errors import SpanParserWarning, UsageError
from tests.decoding.conftest import triton_device

SCORES = torch.zeros(1, 3, 3)
CPU = torch.device("cpu")


@pytest.fixture(autouse=True)
def nothing_chosen_yet(monkeypatch):
    monkeypatch.setattr(backends, "_trusted", {})
    monkeypatch.setattr(backends, "_TRIAL_LENGTHS", (4, 1))
    backends._load_cpu.cache_clear()
    yield
    backends._cpu_or_pytorch.cache_clear()


def test_numba_loads_only_once_it_pays_and_triton_never():
    program = """
import sys, torch
from span_parser.decoding import backends, best_trees, marginals
from span_parser.decoding.batch import Batch
scores = torch.zeros(1, 21, 21)
best_trees(scores, [20]), marginals(scores, [20])
print(sorted({"numba", "triton"} & set(sys.modules)))
chosen = [backends.choose_backend("auto", Batch.checked(scores, [20], None)) for _ in range(200)]
print(chosen[0].__name__, chosen[-1].__name__, "triton" in sys.modules)
"""
    output = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    ).stdout
    assert output.split() == ["[]", "span_parser.decoding.pytorch", "span_parser.decoding.cpu", "False"]


def test_an_unknown_back_end_lists_the_known_ones():
    with pytest.raises(UsageError, match=r"no back end 'gpu'.*'triton'"):
        best_trees(SCORES, [2], "gpu")


def test_without_triton_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "triton", None)
    with pytest.raises(UsageError, match=r"\[gpu\]"):
        best_trees(SCORES, [2], "triton")
    with warnings.catch_warnings(action="error"):
        assert backends.checked_triton(CPU) is pytorch


def test_triton_refuses_cpu_tensors_outside_its_interpreter(monkeypatch):
    triton_device()
    monkeypatch.setattr("span_parser.decoding.gpu.INTERPRETED", False)
    with pytest.raises(UsageError, match="needs scores on a CUDA device"):
        best_trees(SCORES, [2], "triton")


def test_without_numba_cpu_is_an_error_and_auto_warns_once(monkeypatch):
    backends._cpu_or_pytorch.cache_clear()
    monkeypatch.setitem(sys.modules, "span_parser.decoding.cpu", None)
    with pytest.raises(UsageError, match="needs numba"):
        best_trees(SCORES, [2], "cpu")
    with pytest.warns(SpanParserWarning, match="needs numba") as caught:
        assert [best_trees(SCORES, [2]).scores.item() for _ in range(2)] == [0, 0]
    assert len(caught) == 1


def test_kernels_that_agree_are_trusted():
    device = triton_device()
    with warnings.catch_warnings(action="error", category=SpanParserWarning):
        assert backends.checked_triton(device).__name__ == "span_parser.decoding.gpu"


def fail(*_):
    raise RuntimeError("no kernel\nimage")


def flip(function):
    return lambda brackets, lengths: function(-brackets, lengths)


@pytest.mark.parametrize(
    ("best", "inside_outside", "message"),
    [
        (fail, pytorch.inside_outside, "RuntimeError: no kernel image"),
        (flip(pytorch.best), pytorch.inside_outside, "disagrees"),
        (pytorch.best, flip(pytorch.inside_outside), "disagrees"),
    ],
)
def test_kernels_that_fail_or_disagree_are_dropped_with_one_warning(
    monkeypatch, best, inside_outside, message
):
    triton_device()
    monkeypatch.setattr(
        backends, "_load_triton", lambda _: SimpleNamespace(best=best, inside_outside=inside_outside)
    )
    with pytest.warns(SpanParserWarning, match=message) as caught:
        assert [backends.checked_triton(CPU) for _ in range(2)] == [pytorch, pytorch]
    assert len(caught) == 1


def test_running_out_of_memory_is_not_held_against_the_kernels(monkeypatch):
    triton_device()

    def out_of_memory(_):
        raise torch.OutOfMemoryError

    monkeypatch.setattr(backends, "_load_triton", out_of_memory)
    with pytest.raises(torch.OutOfMemoryError):
        backends.checked_triton(CPU)
    assert not backends._trusted
