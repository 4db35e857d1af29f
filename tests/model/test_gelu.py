import pytest
import torch
from torch.nn import functional

from span_parser.model.gelu import gelu


@pytest.mark.parametrize("shape", [(), (0, 8), (1,), (17, 3), (5, 41, 128)])
def test_values_and_gradients_are_pytorchs(shape):
    values = torch.randn(shape, generator=torch.Generator().manual_seed(1))
    torch.testing.assert_close(gelu(values), functional.gelu(values))
    values.requires_grad_()
    ours, theirs = (torch.autograd.grad(each(values).sum(), values) for each in (gelu, functional.gelu))
    torch.testing.assert_close(ours, theirs)


def test_a_strided_view_is_read_in_order():
    values = torch.linspace(-3, 3, 7 * 9 * 4).view(7, 9, 4)[..., 1:3].transpose(0, 1)
    torch.testing.assert_close(gelu(values), functional.gelu(values))


def test_batches_of_many_sizes_share_a_few_kernels():
    with torch.profiler.profile(record_shapes=True) as profile:
        for rows in range(1, 64):
            gelu(torch.ones(rows, 32))
    shapes = {tuple(event.input_shapes[0]) for event in profile.events() if event.name == "aten::gelu"}
    assert shapes == {(32,), (64,), (128,), (256,), (512,), (1024,)}
