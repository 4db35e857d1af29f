"""The Triton kernels. One program decodes one sentence, a width at a time, in tiles of starts by splits.

A sentence's chart is a square in global memory: `chart[i, j]` holds span (i, j) as a left child and
`chart[j, i]` as a right child, so the splits of a span are contiguous in rows i and j.
`to_right` is the distance from a span's score as a left child to its score as a right child.
"""

import triton
import triton.language as tl

TILE_SIZE = 32
# One stage, so that the compiler never moves a load ahead of a barrier to prefetch it.
OPTIONS = {"num_warps": 4, "num_stages": 1}

# A new chart size must not compile a new kernel.
_kernel = triton.jit(do_not_specialize=["fence", "to_right"])


@triton.jit
def _split_scores(
    chart: tl.tensor, fence: tl.tensor, i: tl.tensor, j: tl.tensor, k: tl.tensor, real: tl.tensor
) -> tl.tensor:
    """The sum of the two children, for a column of spans (i, j) and a tile of their splits k."""
    lefts = tl.load(chart + i[:, None] * fence + k, mask=real, other=-float("inf"))
    rights = tl.load(chart + j[:, None] * fence + k, mask=real, other=-float("inf"))
    return lefts + rights


@triton.jit
def _store_spans(
    brackets: tl.tensor,
    to_right: tl.tensor,
    chart: tl.tensor,
    fence: tl.tensor,
    i: tl.tensor,
    j: tl.tensor,
    live: tl.tensor,
    subtrees: tl.tensor,
) -> tl.tensor:
    """Add each span's own score, and return 1 where that gave NaN or +inf, which `tl.max` would hide."""
    as_left = subtrees + tl.load(brackets + i * fence + j, mask=live, other=0.0)
    as_right = subtrees + tl.load(brackets + to_right + i * fence + j, mask=live, other=0.0)
    good = (as_left < float("inf")) & (as_right < float("inf"))
    tl.store(chart + i * fence + j, tl.where(good, as_left, -float("inf")), mask=live)
    tl.store(chart + j * fence + i, tl.where(good, as_right, -float("inf")), mask=live)
    return tl.where(good, 0, 1)


@triton.jit
def _store_total(total: tl.tensor, root: tl.tensor, faults: tl.tensor) -> None:
    tl.store(total, tl.where(tl.max(faults, 0) > 0, float("nan"), tl.load(root)))


@_kernel
def best(
    brackets: tl.tensor,
    lengths: tl.tensor,
    chart: tl.tensor,
    splits: tl.tensor,
    totals: tl.tensor,
    spans: tl.tensor,
    fence: tl.tensor,
    to_right: tl.tensor,
    TILE: tl.constexpr,
) -> None:
    sentence = tl.program_id(0).to(tl.int64)
    n = tl.load(lengths + sentence).to(tl.int32)
    square = sentence * fence * fence
    brackets, chart, splits = brackets + square, chart + square, splits + square
    lane = tl.arange(0, TILE)
    faults = tl.full([TILE], 0, tl.int32)
    for width in range(1, n + 1):
        for first_start in range(0, n - width + 1, TILE):
            i = first_start + lane
            j = i + width
            live = j <= n
            top = tl.full([TILE], tl.where(width == 1, 0.0, -float("inf")), chart.dtype.element_ty)
            split = i + 1
            for first_split in range(1, width, TILE):
                k = i[:, None] + first_split + lane[None, :]
                scores = _split_scores(chart, fence, i, j, k, live[:, None] & (k < j[:, None]))
                tile_top, at = tl.max(scores, 1, return_indices=True, return_indices_tie_break_left=True)
                split = tl.where(tile_top > top, i + first_split + at, split)
                top = tl.maximum(top, tile_top)
            tl.store(splits + i * fence + j, split, mask=live)
            faults |= _store_spans(brackets, to_right, chart, fence, i, j, live, top)
        # Other threads load these spans next, and Triton does not order a store to global memory
        # before a later load of it.
        tl.debug_barrier()
    _store_total(totals + sentence, chart + n, faults)
    _backtrack(splits, fence, n, spans + sentence * (2 * fence - 3) * 2, 4 * TILE)


@triton.jit
def _backtrack(
    splits: tl.tensor, fence: tl.tensor, n: tl.tensor, spans: tl.tensor, ROWS: tl.constexpr
) -> None:
    """Each row of the preorder walks down from the root to its own span, so no row waits for another."""
    for first_row in range(0, 2 * fence - 3, ROWS):
        row = first_row + tl.arange(0, ROWS)
        real = row < 2 * n - 1
        i, j = tl.full([ROWS], 0, tl.int32), tl.where(real, n, 0)
        rows_to_go = tl.where(real, row, 0)
        while tl.max(rows_to_go, 0) > 0:
            moving = rows_to_go > 0
            k = tl.load(splits + i * fence + j, mask=moving, other=0)
            to_right_child = 2 * (k - i)
            right = moving & (rows_to_go >= to_right_child)
            left = moving & (rows_to_go < to_right_child)
            rows_to_go -= tl.where(right, to_right_child, left.to(tl.int32))
            i, j = tl.where(right, k, i), tl.where(left, k, j)
        tl.store(spans + 2 * row, i, mask=row < 2 * fence - 3)
        tl.store(spans + 2 * row + 1, j, mask=row < 2 * fence - 3)


@_kernel
def inside(
    brackets: tl.tensor,
    lengths: tl.tensor,
    chart: tl.tensor,
    subtrees: tl.tensor,
    totals: tl.tensor,
    fence: tl.tensor,
    to_right: tl.tensor,
    TILE: tl.constexpr,
) -> None:
    """A span's sum over its splits is `subtrees[i, j] * exp(subtrees[j, i])`.

    Logarithms are added in float64. Only their differences are exponentiated, in the brackets' precision.
    """
    sentence = tl.program_id(0).to(tl.int64)
    n = tl.load(lengths + sentence).to(tl.int32)
    square = sentence * fence * fence
    brackets, chart, subtrees = brackets + square, chart + square, subtrees + square
    lane = tl.arange(0, TILE)
    faults = tl.full([TILE], 0, tl.int32)
    for width in range(1, n + 1):
        for first_start in range(0, n - width + 1, TILE):
            i = first_start + lane
            j = i + width
            live = j <= n
            top = tl.full([TILE], tl.where(width == 1, 0.0, -float("inf")), tl.float64)
            total = tl.full([TILE], tl.where(width == 1, 1.0, 0.0), tl.float64)
            for first_split in range(1, width, TILE):
                k = i[:, None] + first_split + lane[None, :]
                scores = _split_scores(chart, fence, i, j, k, live[:, None] & (k < j[:, None]))
                new_top = tl.maximum(top, tl.max(scores, 1))
                unit = tl.where(new_top > -float("inf"), new_top, 0.0)
                weights = tl.exp((scores - unit[:, None]).to(brackets.dtype.element_ty))
                total = total * tl.exp(top - unit) + tl.sum(weights, 1)
                top = new_top
            tl.store(subtrees + i * fence + j, total, mask=live)
            tl.store(subtrees + j * fence + i, top, mask=live)
            faults |= _store_spans(brackets, to_right, chart, fence, i, j, live, top + tl.log(total))
        tl.debug_barrier()  # As in `best`: the next width loads what this one stored.
    _store_total(totals + sentence, chart + n, faults)


@triton.jit(do_not_specialize=["fence"])
def outside(
    chart: tl.tensor,
    lengths: tl.tensor,
    subtrees: tl.tensor,
    flow: tl.tensor,
    fence: tl.tensor,
    TILE: tl.constexpr,
) -> None:
    """Probability flows down from the root, into a zeroed square laid out like the chart.

    Spans of one width have different left children and different right children, so no add is atomic.
    """
    sentence = tl.program_id(0).to(tl.int64)
    n = tl.load(lengths + sentence).to(tl.int32)
    square = sentence * fence * fence
    chart, subtrees, flow = chart + square, subtrees + square, flow + square
    lane = tl.arange(0, TILE)
    tl.store(flow + n, tl.where(tl.load(chart + n) > -float("inf"), 1.0, 0.0))
    for step in range(0, n - 1):
        tl.debug_barrier()  # As in `best`: this width loads what the wider ones stored.
        width = n - step
        for first_start in range(0, step + 1, TILE):
            i = first_start + lane
            j = i + width
            mass = tl.load(flow + i * fence + j, mask=j <= n, other=0.0)
            mass += tl.load(flow + j * fence + i, mask=j <= n, other=0.0)
            live = mass > 0
            scale = mass / tl.load(subtrees + i * fence + j, mask=live, other=1.0).to(flow.dtype.element_ty)
            top = tl.load(subtrees + j * fence + i, mask=live, other=0.0)
            for first_split in range(1, width, TILE):
                k = i[:, None] + first_split + lane[None, :]
                real = live[:, None] & (k < j[:, None])
                scores = _split_scores(chart, fence, i, j, k, real) - top[:, None]
                shares = scale[:, None] * tl.exp(scores.to(flow.dtype.element_ty))
                lefts, rights = flow + i[:, None] * fence + k, flow + j[:, None] * fence + k
                tl.store(lefts, tl.load(lefts, mask=real, other=0.0) + shares, mask=real)
                tl.store(rights, tl.load(rights, mask=real, other=0.0) + shares, mask=real)
