"""How kernels are compiled and cached."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba import njit
from numba.extending import register_jitable

# Kernels allocate nothing, so they need no reference counts, which threads would fight over.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_SOURCES = zlib.crc32(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))

helper = register_jitable(forceinline=True, **_OPTIONS)


def compiled(function: Callable[..., Any]) -> Any:
    """A kernel, cached beside its source or else in the user's cache folder."""
    # numba notices a change to the kernel's own file only, so the cache's name covers its helpers' files.
    function.__qualname__ += f"_{_SOURCES:08x}"
    try:
        return njit(function, nogil=True, cache=True, **_OPTIONS)
    except RuntimeError:  # Neither folder can be written, so each process compiles its own.
        return njit(function, nogil=True, **_OPTIONS)
