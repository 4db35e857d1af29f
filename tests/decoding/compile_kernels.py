"""Compile the Triton kernels ahead of time, with no GPU, and print their PTX as JSON.

A program of its own, because a process that has imported Triton's interpreter cannot compile.
Usage: compile_kernels.py KERNELS_FILE FLOAT_TYPE ARCHITECTURE
"""

import importlib.util
import json
import sys

import triton
from triton.backends.compiler import GPUTarget
from triton.compiler import ASTSource


def compile_kernels(path, floats, architecture):
    # Loading the file alone spares the import of torch.
    spec = importlib.util.spec_from_file_location("gpu_kernels", path)
    kernels = sys.modules["gpu_kernels"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(kernels)
    ptx = {}
    for name, sums in [("best", floats), ("inside", "fp64"), ("outside", "fp64")]:
        types = {"lengths": "*i64", "spans": "*i64", "splits": "*i32", "fence": "i32", "to_right": "i32"}
        types |= {"brackets": f"*{floats}", "flow": "*fp32", "TILE": "constexpr"}
        types |= dict.fromkeys(["chart", "subtrees", "totals"], f"*{sums}")
        kernel = getattr(kernels, name)
        source = ASTSource(
            kernel, {name: types[name] for name in kernel.arg_names}, {"TILE": kernels.TILE_SIZE}
        )
        ptx[name] = triton.compile(source, GPUTarget("cuda", architecture, 32), kernels.OPTIONS).asm["ptx"]
    return ptx


if __name__ == "__main__":
    json.dump(compile_kernels(sys.argv[1], sys.argv[2], int(sys.argv[3])), sys.stdout)
