"""What this process may use: its cores, their instructions, and perhaps a GPU."""

import functools
import math
import os
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import numpy as np

from span_parser.errors import UsageError

CGROUPS = Path("/sys/fs/cgroup")
OWN_CGROUPS = Path("/proc/self/cgroup")
# NVIDIA's driver, Windows' GPUs under WSL, AMD's ROCm, which PyTorch calls cuda too, and Jetson's.
GPU_DEVICES = ("/dev/nvidiactl", "/proc/driver/nvidia", "/dev/dxg", "/dev/kfd", "/dev/nvmap")


def thread_count() -> int:
    """The cores allowed, or fewer if `torch.set_num_threads` or `OMP_NUM_THREADS` asks."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    asked = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    if torch_threads := getattr(sys.modules.get("torch"), "get_num_threads", None):
        asked = str(torch_threads())  # which starts from the variable
    return min(cores, cpu_quota() or cores, (asked.isdecimal() and int(asked)) or cores)


@functools.cache
def cpu_quota() -> int | None:
    """The tightest limit on this process's control group or those above it, in whole cores."""
    try:
        groups = [line.split(":", 2)[1:] for line in OWN_CGROUPS.read_text().splitlines()]
    except OSError:
        return None
    quotas = []
    for controllers, name in groups:
        if controllers and "cpu" not in controllers.split(","):
            continue
        group = Path(name.lstrip("/"))
        files = ["cpu.cfs_quota_us", "cpu.cfs_period_us"] if controllers else ["cpu.max"]
        for folder in (CGROUPS / controllers / level for level in (group, *group.parents)):
            with suppress(OSError, ValueError):  # no limit reads "max", or -1 in version 1
                quota, period = map(int, " ".join((folder / file).read_text() for file in files).split())
                if quota > 0:
                    quotas.append(math.ceil(quota / period))
    return min(quotas, default=None)


def instruction_sets() -> list[str]:
    """Those of this CPU that matter to matrix products, as NumPy names them."""
    core = "core" if np.__version__.startswith("1.") else "_core"
    found = import_module(f"numpy.{core}._multiarray_umath").__cpu_features__
    return [name for name in ("AVX2", "AVX512F", "AVX512VNNI", "ASIMD", "ASIMDDP") if found.get(name)]


def int8_is_faster() -> bool:
    return not {"AVX2", "ASIMDDP"}.isdisjoint(instruction_sets())


def check_device(name: str) -> None:
    kind, colon, index = name.partition(":")
    if name != "auto" and (kind not in ("cpu", "cuda", "mps") or (colon and not index.isdecimal())):
        raise UsageError(f"unknown device {name!r}. Choose auto, cpu, cuda, cuda:N or mps.")


def may_have_gpu() -> bool:
    """Whether there is a GPU's driver, so that asking PyTorch is worth the seconds that it takes to load."""
    if os.environ.get("CUDA_VISIBLE_DEVICES") in ("", "-1"):
        return False
    if sys.platform == "win32":
        system = Path(os.environ.get("SYSTEMROOT", "C:/Windows"), "System32")
        return (system / "nvcuda.dll").exists() or any(system.glob("amdhip64*.dll"))
    return any(map(os.path.exists, GPU_DEVICES))
