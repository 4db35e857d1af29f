"""Whether this CPU gains from reduced precision or ONNX Runtime, on en-small's feed-forward layer.

python benchmarks/matrix_products.py    (pip install onnx onnxruntime to include them)
"""

import importlib.util
import timeit
import warnings
from collections.abc import Callable

import torch
from torch import Tensor

ROWS, WIDTH, HIDDEN = 1024, 256, 512
Layer = Callable[[Tensor], Tensor]


def with_row_scales(product: Layer) -> Layer:
    """Scale each row by itself, so that a word's rounding does not depend on its batch."""

    def layer(rows: Tensor) -> Tensor:
        scales = rows.abs().amax(1, keepdim=True).clamp_(min=1e-9)
        return product(rows / scales).mul_(scales)

    return layer


def torch_int8(weight: Tensor) -> Layer:
    rounded = torch.quantize_per_tensor(weight, float(weight.abs().max()) / 127, 0, torch.qint8)
    packed = torch.ops.quantized.linear_prepack(rounded, None)
    product = torch.ops.quantized.linear_with_input_q_dq_qweight_dq_output_fp32
    return with_row_scales(lambda rows: product(rows, 1 / 63, 64, packed))


def onnx_runtime(weight: Tensor, int8: bool) -> Layer:
    import onnxruntime
    from onnx import TensorProto, helper, numpy_helper

    if int8:
        scale = weight.abs().max() / 127
        constants = {"w": (weight.T / scale).round().to(torch.int8), "s": scale}
        node = helper.make_node("DynamicQuantizeMatMul", ["x", "w", "s"], ["y"], domain="com.microsoft")
    else:
        constants, node = {"w": weight.T}, helper.make_node("MatMul", ["x", "w"], ["y"])
    ends = [[helper.make_tensor_value_info(name, TensorProto.FLOAT, None)] for name in "xy"]
    graph = helper.make_graph(
        [node], "layer", *ends, [numpy_helper.from_array(t.numpy(), n) for n, t in constants.items()]
    )
    sets = [helper.make_opsetid("", 17), helper.make_opsetid("com.microsoft", 1)]
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    session = onnxruntime.InferenceSession(
        helper.make_model(graph, opset_imports=sets, ir_version=9).SerializeToString(), options
    )

    def product(rows: Tensor) -> Tensor:
        return torch.from_numpy(session.run(None, {"x": rows.numpy()})[0])

    return with_row_scales(product) if int8 else product


def torch_float(weight: Tensor, dtype: torch.dtype) -> Layer:
    converted = weight.to(dtype)
    return lambda rows: torch.nn.functional.linear(rows.to(dtype), converted)


def main() -> None:
    warnings.simplefilter("ignore")  # PyTorch has deprecated its quantised tensors
    torch.set_num_threads(1)  # two libraries' thread pools would spin against each other
    makers: dict[str, Callable[[Tensor], Layer]] = {
        "float32": lambda weight: torch_float(weight, torch.float32),
        "bfloat16": lambda weight: torch_float(weight, torch.bfloat16),
        "int8 by row": torch_int8,
    }
    if importlib.util.find_spec("onnx") and importlib.util.find_spec("onnxruntime"):
        makers["ONNX Runtime, float32"] = lambda weight: onnx_runtime(weight, int8=False)
        makers["ONNX Runtime, int8 by row"] = lambda weight: onnx_runtime(weight, int8=True)
    rows, weights = torch.randn(ROWS, WIDTH), (torch.randn(HIDDEN, WIDTH), torch.randn(WIDTH, HIDDEN))

    def seconds(make: Callable[[Tensor], Layer]) -> float:
        expand, contract = map(make, weights)
        return min(timeit.repeat(lambda: contract(expand(rows).relu_()), number=1, repeat=30))

    times = {name: seconds(make) for name, make in makers.items()}
    print(f"{torch.backends.cpu.get_cpu_capability()}, one thread")
    for name, taken in times.items():
        print(f"{name:28} {times['float32'] / taken:.2f} times float32")


if __name__ == "__main__":
    main()
