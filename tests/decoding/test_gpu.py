import json
import math
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import torch
from torch.testing import assert_close

from span_parser import decoding
from span_parser.decoding import best_trees, marginals
from tests.decoding.conftest import triton_device
from tests.decoding.oracles import noise

KERNELS = Path(decoding.__file__).with_name("gpu_kernels.py")


def assert_agrees_with_pytorch(lengths, device):
    fence = max(lengths) + 1
    scores = noise(len(lengths), fence, fence, 2).round()
    scores[:, 1:3, 3] = -math.inf
    scores[:, 2, 3] = 0
    for decode in [best_trees, marginals]:
        found = decode(scores.to(device), lengths, "triton", empty_label=0)
        assert_close(found, decode(scores, lengths, "pytorch", empty_label=0), check_device=False)


def test_a_sentence_longer_than_a_tile(monkeypatch):
    device = triton_device()
    if device.type == "cpu":
        monkeypatch.setattr("span_parser.decoding.gpu_kernels.TILE_SIZE", 2)
    assert_agrees_with_pytorch([6 if device.type == "cpu" else 70], device)


@pytest.mark.slow
def test_a_sentence_longer_than_a_tile_of_the_real_size():
    assert_agrees_with_pytorch([35], triton_device())


@pytest.mark.gpu
@pytest.mark.skipif(not torch.cuda.is_available(), reason="needs a CUDA device")
def test_a_full_device_shows_no_race():
    for _ in range(5):
        assert_agrees_with_pytorch([1 + 7 * b % 150 for b in range(512)], "cuda")
    assert_agrees_with_pytorch([2000], "cuda")


@pytest.mark.parametrize(
    ("floats", "architecture"),
    [
        ("fp32", 80),
        ("fp32", 90),
        pytest.param("fp64", 80, marks=pytest.mark.slow),
        pytest.param("fp64", 90, marks=pytest.mark.slow),
    ],
)
def test_the_kernels_compile_with_a_barrier_between_widths(floats, architecture):
    pytest.importorskip("triton")
    command = [
        sys.executable,
        Path(__file__).with_name("compile_kernels.py"),
        KERNELS,
        floats,
        str(architecture),
    ]
    done = subprocess.run(command, env=os.environ | {"TRITON_INTERPRET": "0"}, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    source = KERNELS.read_text().splitlines()
    ours = [number for number, line in enumerate(source, 1) if "tl.debug_barrier()" in line]
    for (name, ptx), line in zip(json.loads(done.stdout).items(), ours, strict=True):
        assert f".target sm_{architecture}" in ptx
        # Reductions bring barriers of their own, so look for one that the PTX traces to our line.
        traced = [code for code in re.split(r"\.loc\s+", ptx) if re.match(rf"1 {line} ", code)]
        assert any(re.search(r"\bbar(rier)?\.sync", code) for code in traced), name


def test_float64_marginals_never_launch_a_compiled_kernel(monkeypatch):
    pytest.importorskip("triton")
    from span_parser.decoding import gpu, pytorch

    monkeypatch.setattr(gpu, "INTERPRETED", False)
    monkeypatch.setattr(gpu, "_launch", None)
    brackets, lengths = torch.arange(25.0).double().cos().reshape(1, 1, 5, 5), torch.tensor([4]).numpy()
    found, expected = (backend.inside_outside(brackets, lengths) for backend in (gpu, pytorch))
    torch.testing.assert_close(found, expected)
