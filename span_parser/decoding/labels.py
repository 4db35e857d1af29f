"""From labelled scores to the brackets that a back end decodes, and from its spans back to labels."""

import math
from collections.abc import Iterator

import torch
from jaxtyping import Float, Int
from torch import Tensor

from span_parser.decoding.batch import Batch
from span_parser.decoding.shapes import Brackets, Scores


def scores_by_role(batch: Batch) -> Iterator[Scores]:
    """The labelled scores of each span as a left child, then as a right child if those differ."""
    yield batch.scores
    if batch.empty_label is not None:
        as_right = batch.scores.clone()
        wide = torch.ones(as_right.shape[1:3], dtype=torch.bool, device=as_right.device).triu(2)
        # Adding -inf, unlike assigning it, keeps a NaN in sight.
        as_right[..., batch.empty_label] += torch.where(wide, -math.inf, 0.0)
        yield as_right


def best_brackets(batch: Batch) -> Brackets:
    """Each span's score with its best label."""
    if not batch.labelled:
        one_role = batch.scores.unsqueeze(0)
        return one_role if one_role.dtype == batch.dtype else one_role.to(batch.dtype)
    return torch.stack([scores.amax(-1) for scores in scores_by_role(batch)]).to(batch.dtype)


def summed_brackets(batch: Batch) -> Brackets:
    """Each span's log-sum over its labels."""
    if not batch.labelled:
        return batch.scores[None].to(batch.dtype)
    roles = []
    for scores in scores_by_role(batch):
        top = scores.amax(-1, keepdim=True).to(batch.dtype).nan_to_num(neginf=0.0)
        # The two parts meet in float64, where a large score cannot swallow the small logarithm.
        roles.append(top[..., 0].double() + (scores - top).exp_().sum(-1).double().log())
    return torch.stack(roles)


def label_probabilities(batch: Batch) -> Iterator[Scores]:
    """For each role, the probability of a label given its span; 0 where that is undefined."""
    for scores in scores_by_role(batch):
        yield scores.softmax(-1, dtype=batch.dtype).nan_to_num_(0.0)


def at_spans(scores: Scores, spans: Int[Tensor, "batch *tree node 2"]) -> Tensor:
    """The entries of each sentence's chart at its spans."""
    sentences = torch.arange(len(spans), device=spans.device).view(-1, *[1] * (spans.dim() - 2))
    return scores[sentences, spans[..., 0], spans[..., 1]]


def label_choices(
    batch: Batch, spans: Int[Tensor, "batch *tree node 2"]
) -> Float[Tensor, "batch *tree node label"]:
    """The score of each label at each node of the trees. Padding can take only label 0."""
    choices = at_spans(batch.scores, spans).to(batch.dtype)
    widths = spans[..., 1] - spans[..., 0]
    if batch.empty_label is not None:
        # In preorder, the right children are the nodes that follow a word.
        wide_right = (widths[..., :-1] == 1) & (widths[..., 1:] > 1)
        choices[..., 1:, batch.empty_label].masked_fill_(wide_right, -math.inf)
    choices.masked_fill_(widths[..., None] == 0, -math.inf)
    choices[..., 0].masked_fill_(widths == 0, 0.0)
    return choices


def node_scores(
    scores: Scores, spans: Int[Tensor, "batch *tree node 2"], labels: Int[Tensor, "batch *tree node"] | None
) -> Float[Tensor, "batch *tree node"]:
    """What each node adds to its tree's score."""
    found = at_spans(scores, spans)
    if labels is not None:
        found = found.gather(-1, labels[..., None])[..., 0]
    return found.where(spans[..., 1] > 0, 0.0)
