import numpy as np
import pytest
import torch
from torch.testing import assert_close

from span_parser.decoding import best_trees, marginals, pytorch
from tests.decoding.oracles import noise


@pytest.mark.parametrize("empty_label", [None, 0])
def test_a_wide_batch_has_its_own_layout_and_the_same_results(empty_label):
    lengths = [1 + b % 12 for b in range(pytorch._WIDE_BATCH)]
    scores = noise(len(lengths), 14, 14, 2).round()
    for decode in [best_trees, marginals]:
        assert_close(*(decode(scores, lengths, name, empty_label=empty_label) for name in ["pytorch", "cpu"]))


def test_the_recurrence_never_reads_a_value_on_the_host():
    # A meta tensor has no values, so reading one raises an error.
    totals, _ = pytorch.fill(torch.empty(2, 3, 5, 5, device="meta"), np.array([4, 1, 2]), torch.amax)
    assert totals.shape == (3,)


def test_operator_calls_do_not_grow_with_the_batch():
    class Counter(torch.overrides.TorchFunctionMode):
        calls = 0

        def __torch_function__(self, function, types, args=(), kwargs=None):
            self.calls += 1
            return function(*args, **kwargs or {})

    def calls(sentences):
        scores = noise(1, 9, 9).expand(sentences, 9, 9)
        with Counter() as counter:
            best_trees(scores, [8] * sentences, "pytorch")
        return counter.calls

    assert calls(2) == calls(20) > 0
