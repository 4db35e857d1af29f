import math
import re
from functools import partial

import numpy as np
import pytest
import torch
from torch.testing import assert_close

from span_parser.decoding import (
    best_trees,
    entropy,
    k_best_trees,
    log_partition,
    marginals,
    minimum_risk_trees,
    sample_trees,
)
from span_parser.errors import InputError, UsageError
from tests.decoding.oracles import noise, within

DECODERS = [
    best_trees,
    minimum_risk_trees,
    log_partition,
    marginals,
    entropy,
    partial(k_best_trees, k=2),
    partial(sample_trees, k=2),
]


def test_padding_never_matters(run):
    lengths = [6, 1, 3]
    junk = torch.tensor([1e4, math.inf, math.nan, -math.inf]).repeat(37)[: 3 * 7 * 7].view(3, 7, 7)
    scores = noise(3, 7, 7).where(within(lengths, 7), junk)
    best, totals, found = (run(decode, scores, lengths) for decode in [best_trees, log_partition, marginals])
    assert not found[~within(lengths, 7)].any()
    for b, n in enumerate(lengths):
        alone = scores[b : b + 1, : n + 1, : n + 1]
        assert torch.equal(best.spans[b, : 2 * n - 1], best_trees(alone, [n]).spans[0])
        assert_close(totals[b], log_partition(alone, [n])[0])
        assert_close(found[b, : n + 1, : n + 1], marginals(alone, [n])[0])


def test_huge_equal_scores_give_equal_probabilities(run):
    scores = torch.full((1, 5, 5), 1e6)
    assert run(k_best_trees, scores, [4], 9).probabilities[0].tolist() == pytest.approx([1 / 5] * 5)
    assert run(entropy, scores, [4]).item() == pytest.approx(math.log(5))
    found = run(marginals, scores, [4])
    assert found.max() == 1
    assert found[0, 0].tolist() == pytest.approx([0, 1, 2 / 5, 2 / 5, 1])


def test_huge_labelled_scores_keep_their_small_differences(run):
    scores = noise(1, 5, 5, 3).round()
    assert_close(run(marginals, scores + 1e6, [4], empty_label=0), marginals(scores, [4], empty_label=0))


@pytest.mark.parametrize(("dtype", "labels"), [(torch.float16, ()), (torch.bfloat16, (2,))])
def test_half_precision_is_accumulated_in_float32(run, dtype, labels):
    scores = (noise(1, 4, 4, *labels) * 100 + 30_000).to(dtype)
    assert_close(run(best_trees, scores, [3]).scores, best_trees(scores.float(), [3]).scores)
    assert_close(run(marginals, scores, [3]), marginals(scores.float(), [3]))
    total = run(log_partition, scores.requires_grad_(), [3])
    assert_close(total, log_partition(scores.float(), [3]))
    total.backward()
    assert scores.grad.dtype == dtype


def test_inference_mode_and_autocast_change_nothing(run):
    for decode in [partial(k_best_trees, k=3), marginals]:
        expected = decode(noise(1, 4, 4, 2), [3], empty_label=0)
        with torch.inference_mode(), torch.autocast(run.device.type):
            assert_close(run(decode, noise(1, 4, 4, 2), [3], empty_label=0), expected)


def test_strided_scores_and_any_kind_of_lengths_are_read_and_left_alone(run):
    scores = noise(4, 4, 2).permute(2, 1, 0)
    before = scores.clone()
    for lengths in [(3, 2), np.array([3, 2], np.uint8), torch.tensor([3, 0, 2], dtype=torch.int32)[::2]]:
        assert torch.equal(
            run(best_trees, scores, lengths).spans, best_trees(before.contiguous(), [3, 2]).spans
        )
    assert torch.equal(scores, before)


@pytest.mark.parametrize("labels", [(), (2,)])
def test_an_empty_batch_gives_empty_results(run, labels):
    for decode in DECODERS:
        result = run(decode, torch.zeros(0, 4, 4, *labels), [])
        assert len(getattr(result, "spans", result)) == 0


@pytest.mark.parametrize(
    ("value", "name", "span"),
    [(math.nan, "NaN", (0, 2)), (math.nan, "NaN", (1, 3)), (math.inf, "+inf", (1, 3))],
)
def test_nan_or_infinity_in_a_sentence_is_located(run, value, name, span):
    message = re.escape(f"scores[1, {span[0]}, {span[1]}] holds {name}")
    scores = noise(2, 4, 4, 2)
    scores[1, *span, 0] = value
    with pytest.raises(InputError, match=message):
        run(best_trees, scores[..., 0], [1, 3])
    with pytest.raises(InputError, match=message):
        run(marginals, scores, [1, 3], empty_label=0)


@pytest.mark.parametrize("decode", DECODERS)
def test_every_decoder_refuses_nan(decode):
    with pytest.raises(InputError, match="NaN"):
        decode(torch.full((1, 3, 3), math.nan, requires_grad=True), [2])


def test_a_sentence_with_no_tree_and_an_overflow_are_told_apart(run):
    scores = torch.zeros(2, 4, 4)
    scores[1, 1, 2] = -math.inf
    for decode in [best_trees, marginals]:
        with pytest.raises(InputError, match="sentence 1 of the batch has no tree"):
            run(decode, scores, [1, 3])
    with pytest.raises(InputError, match="overflow"):
        run(best_trees, torch.full((1, 4, 4), 2e38), [3])


@pytest.mark.parametrize(
    ("scores", "lengths", "message"),
    [
        (torch.zeros(4, 4), [3], "shape [4, 4]"),
        (torch.zeros(1, 4, 5), [3], "shape [1, 4, 5]"),
        (torch.zeros(1, 1, 1), [1], "at least one word"),
        (torch.zeros(1, 4, 4, 0), [3], "one label"),
        (torch.zeros(1, 4, 4, dtype=torch.int64), [3], "floating-point torch tensor, not torch.int64"),
        (np.zeros((1, 4, 4)), [3], "not ndarray"),
        (torch.zeros(2, 4, 4), [3, 4], "lengths[1] is 4"),
        (torch.zeros(2, 4, 4), [0, 3], "lengths[0] is 0"),
        (torch.zeros(2, 4, 4), [3], "lengths has shape [1]"),
        (torch.zeros(1, 4, 4), [2.5], "whole number"),
        (torch.zeros(1, 4, 4), None, "whole number"),
        (torch.zeros(2, 4, 4), [1, [2]], "lengths cannot be read"),
    ],
)
def test_wrong_shapes_and_lengths_are_named(scores, lengths, message):
    for decode in DECODERS:
        with pytest.raises(InputError, match=re.escape(message)):
            decode(scores, lengths)


def test_wrong_options_are_named():
    scores = torch.zeros(1, 4, 4, 2)
    with pytest.raises(UsageError, match="needs scores with a label axis"):
        best_trees(scores[..., 0], [3], empty_label=0)
    with pytest.raises(UsageError, match="from 0 to 1"):
        best_trees(scores, [3], empty_label=2)
    for decode, k in [(k_best_trees, 0), (sample_trees, 1.5)]:
        with pytest.raises(UsageError, match=f"k is {k}"):
            decode(scores, [3], k)
