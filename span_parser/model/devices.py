"""Which device to run on, and at what precision."""

import torch

from span_parser.errors import UsageError
from span_parser.runtime.machine import check_device


def choose_device(name: str) -> torch.device:
    """`auto` is CUDA where there is one, and the CPU otherwise."""
    check_device(name)
    if name == "auto":
        name = "cuda" if torch.cuda.is_available() else "cpu"
    kind, _, index = name.partition(":")
    count = {"cpu": 1, "cuda": torch.cuda.device_count(), "mps": int(torch.backends.mps.is_available())}[kind]
    if int(index or 0) >= count:
        raise UsageError(
            f"device {name} was asked for, but PyTorch finds {count or 'no'} {kind} device(s) here. "
            "Use --device cpu or auto, or install a PyTorch build for your GPU."
        )
    return torch.device(name)


def fastest_dtype(device: torch.device) -> torch.dtype:
    """Half precision where the hardware has instructions for it; emulated, it is slower than float32."""
    if device.type == "cuda":
        return torch.bfloat16 if torch.cuda.is_bf16_supported(including_emulation=False) else torch.float16
    has_bfloat16 = getattr(torch.cpu, "_is_avx512_bf16_supported", bool)
    return torch.bfloat16 if device.type == "cpu" and has_bfloat16() else torch.float32


def parsing_dtype(device: torch.device, name: str) -> torch.dtype:
    """`auto` never takes float16, in which some encoders overflow, as T5 does."""
    if name != "auto":
        return getattr(torch, name)
    has_bfloat16 = device.type == "cuda" and fastest_dtype(device) == torch.bfloat16
    return torch.bfloat16 if has_bfloat16 else torch.float32


def is_out_of_memory(error: RuntimeError) -> bool:
    """Only CUDA raises the error made for it."""
    causes = ("out of memory", "Invalid buffer size", "can't allocate memory")
    return isinstance(error, torch.OutOfMemoryError) or any(cause in str(error) for cause in causes)


def precision(device: torch.device, dtype: torch.dtype) -> torch.autocast:
    enabled = dtype != torch.float32
    return torch.autocast(device.type, dtype if enabled else None, enabled=enabled)
