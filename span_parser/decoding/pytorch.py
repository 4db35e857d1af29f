"""The `pytorch` back end: one step for each span width, over the whole batch, on any device."""

import math
from collections.abc import Callable
from typing import NamedTuple

import torch
from jaxtyping import Float, Int
from torch import Tensor

from span_parser.decoding.shapes import Brackets, Chart, HostLengths, Spans, Totals

Nodes = Int[Tensor, "node"]

# From this batch size on, operators run faster along the batch than along the splits.
_WIDE_BATCH = 32


class Charts(NamedTuple):
    """Span (i, j) as a left child at `lefts[b, i, j]`, and as a right child at `rights[b, j, i]`."""

    lefts: Chart
    rights: Chart

    @classmethod
    def of_scores(cls, brackets: Brackets, words: Int[Tensor, "batch"]) -> "Charts":
        """Each span's own score, with -inf wherever there is no span."""
        _, sentences, fence, _ = brackets.shape
        if sentences >= _WIDE_BATCH:
            charts = brackets.new_empty(2, fence, fence, sentences).permute(0, 3, 1, 2)
        else:
            charts = brackets.new_empty(2, sentences, fence, fence)
        posts = torch.arange(fence, device=brackets.device)
        is_span = (posts[:, None] < posts) & (posts <= words[:, None, None])
        scores = brackets.where(is_span, -math.inf)
        return cls(charts[0].copy_(scores[0]), charts[1].copy_(scores[-1].mT))

    def spans(self, width: int) -> tuple[Float[Tensor, "1 start batch"], Float[Tensor, "1 start batch"]]:
        """Views of the spans of this width, as left children and as right children."""
        return _diagonals(self.lefts, 0, width, width, 1), _diagonals(self.rights, width, 0, width, 1)

    def children(
        self, width: int
    ) -> tuple[Float[Tensor, "split start batch"], Float[Tensor, "split start batch"]]:
        """Views of the two children at each split of each span of this width."""
        splits = width - 1
        return _diagonals(self.lefts, 0, 1, width, splits), _diagonals(self.rights, width, 1, width, splits)

    def roots(self, words: Int[Tensor, "batch"]) -> Totals:
        return self.lefts[:, 0].gather(1, words[:, None])[:, 0]


def _diagonals(chart: Chart, row: int, column: int, width: int, count: int) -> Tensor:
    """The view `[k, i, b] = chart[b, row + i, column + k]`, for each start i of a span of this width."""
    (sentences, fence, _), (to_next, down, across) = chart.shape, chart.stride()
    offset = chart.storage_offset() + row * down + column * across
    return chart.as_strided((count, fence - width, sentences), (across, down + across, to_next), offset)


def fill(
    brackets: Brackets,
    lengths: HostLengths,
    reduce: Callable[[Tensor, int], Tensor],
    below: Chart | None = None,
) -> tuple[Totals, Charts]:
    """The CKY recurrence, up to the longest sentence. `below` receives each span's value less its score."""
    words, fence = torch.from_numpy(lengths).to(brackets.device), int(lengths.max(initial=1)) + 1
    charts = Charts.of_scores(brackets[:, :, :fence, :fence], words)
    for width in range(2, fence):
        subtrees = reduce(torch.add(*charts.children(width)), 0)
        for spans in charts.spans(width):
            spans += subtrees
        if below is not None:
            below[:, :fence, :fence].diagonal(width, 1, 2).copy_(subtrees.T)
    return charts.roots(words), charts


def descend(words: Int[Tensor, "tree"], fence: int, split: Callable[[Nodes, Nodes, Nodes], Nodes]) -> Spans:
    """Grow trees from their roots, a level a step, cutting each span at `split(tree, start, end)`."""
    zeros = torch.zeros_like(words)
    nodes = torch.stack([torch.arange(len(words), device=words.device), zeros, zeros, words])
    levels = [nodes]
    while (wide := (nodes[3] - nodes[2] > 1).nonzero()).numel():
        tree, row, i, j = nodes.index_select(1, wide.view(-1)).unbind()
        k = split(tree, i, j)
        # A left child of w words fills the 2w - 1 rows after its parent.
        nodes = torch.cat([tree, tree, row + 1, row.add(k - i, alpha=2), i, k, k, j]).view(4, -1)
        levels.append(nodes)
    nodes = torch.cat(levels, 1)
    spans = words.new_zeros(len(words), 2 * fence - 3, 2)
    spans[nodes[0], nodes[1]] = nodes[2:].T
    return spans


def best(brackets: Brackets, lengths: HostLengths) -> tuple[Totals, Spans]:
    # Small operators run a fifth faster in inference mode, but autograd can use only copies of its tensors.
    with torch.inference_mode():
        totals, spans = _best(brackets, lengths)
    return totals.clone(), spans.clone()


def _best(brackets: Brackets, lengths: HostLengths) -> tuple[Totals, Spans]:
    totals, charts = fill(brackets, lengths, torch.amax)
    fence = charts.lefts.shape[1]
    lefts, rights = (chart.contiguous().flatten(0, 1) for chart in charts)

    # Redoing the sums at the n chosen spans is far cheaper than an argmax at all n² of them.
    def best_split(sentence: Nodes, i: Nodes, j: Nodes) -> Nodes:
        splits = lefts.index_select(0, i.add(sentence, alpha=fence))
        splits += rights.index_select(0, j.add(sentence, alpha=fence))
        return splits.argmax(1)

    # A sentence with no finite total has no tree to follow, and its caller raises an error.
    words = torch.from_numpy(lengths).to(brackets.device).where(totals.isfinite(), 1)
    return totals, descend(words, brackets.shape[2], best_split)


def inside(brackets: Brackets, lengths: HostLengths) -> tuple[Totals, Chart]:
    below = torch.zeros_like(brackets[0], dtype=torch.float64)
    totals, _ = fill(brackets.double(), lengths, torch.logsumexp, below)
    return totals, below


def inside_outside(brackets: Brackets, lengths: HostLengths) -> tuple[Totals, Brackets]:
    totals, charts = fill(brackets.double(), lengths, torch.logsumexp)
    # Probability flows down from the root: each span shares its own among its splits.
    flow = Charts(*map(torch.zeros_like, charts))
    words, fence = torch.from_numpy(lengths).to(brackets.device), charts.lefts.shape[1]
    flow.lefts[:, 0].scatter_(1, words[:, None], totals.isfinite().double()[:, None])
    for width in range(fence - 1, 1, -1):
        shares = torch.add(*charts.children(width)).softmax(0).nan_to_num_(0.0)
        shares *= torch.add(*flow.spans(width))
        for children in flow.children(width):
            children += shares
    return totals, marginals_by_role(flow, brackets)


def marginals_by_role(flow: Charts, brackets: Brackets) -> Brackets:
    """What reached each span, with the shape and the precision of the brackets."""
    shares, fence = brackets.new_zeros(brackets.shape), flow.lefts.shape[1]
    shares[0, :, :fence, :fence] = flow.lefts
    shares[-1, :, :fence, :fence] += flow.rights.mT
    return shares.clamp_(max=1)
