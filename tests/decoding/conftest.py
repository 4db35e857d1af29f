import pytest
import torch
from hypothesis import given, settings


def triton_device():
    """Where the kernels run: on the CPU in Triton's interpreter, or else on a GPU."""
    pytest.importorskip("triton")
    from span_parser.decoding import gpu

    if not gpu.INTERPRETED and not torch.cuda.is_available():
        pytest.skip("needs a CUDA device or TRITON_INTERPRET=1")
    return torch.device("cpu" if gpu.INTERPRETED else "cuda")


class Runner:
    """Calls a decoding function with one back end on its device, and brings the results to the CPU."""

    def __init__(self, backend, device):
        self.backend, self.device = backend, torch.device(device)

    def for_all(self, strategy):
        """Run the decorated check under Hypothesis, on fewer examples in Triton's slow interpreter."""
        interpreted = self.backend == "triton" and self.device.type == "cpu"
        return lambda check: settings(max_examples=8 if interpreted else 40)(given(strategy)(check))()

    def __call__(self, function, scores, *arguments, **options):
        result = function(scores.to(self.device), *arguments, backend=self.backend, **options)
        if isinstance(result, torch.Tensor):
            assert result.device.type == self.device.type
            return result.cpu()
        assert all(part is None or part.device.type == self.device.type for part in result)
        return type(result)(*(None if part is None else part.cpu() for part in result))


@pytest.fixture(
    scope="session",
    params=[
        "pytorch",
        "cpu",
        "triton",
        *(
            pytest.param(f"{name}@cuda", marks=pytest.mark.gpu)
            for name in ["pytorch", "cpu", "triton", "auto"]
        ),
    ],
)
def run(request):
    backend, _, device = request.param.partition("@")
    if device and not torch.cuda.is_available():
        pytest.skip("needs a CUDA device")
    return Runner(backend, device or (triton_device() if backend == "triton" else "cpu"))
