"""What training minimises."""

from collections.abc import Sequence

from jaxtyping import Float
from torch import Tensor
from torch.nn.functional import cross_entropy

from span_parser.model.arrays import NO_TAG, gold_spans, gold_tags
from span_parser.model.encoder import on_device
from span_parser.model.network import Network
from span_parser.trees.tree import Tree


def summed_loss(network: Network, trees: Sequence[Tree], margin: float) -> Float[Tensor, ""]:
    """The tags' cross-entropy plus the span scorer's own loss, summed over the trees."""
    device = network.device
    inputs = on_device(network.encoder.prepare([tree.tokens for tree in trees]), device)
    words = network.dropout(network.encoder(inputs))
    tags = gold_tags(trees, network.heads).to(device)
    tag_scores = network.tagger(words).float()
    loss = cross_entropy(tag_scores.flatten(0, 1), tags.flatten(), ignore_index=NO_TAG, reduction="sum")
    if network.scorer is None:
        return loss
    return loss + network.scorer.loss(
        words, inputs["lengths"], gold_spans(trees, network.heads, device), margin
    )
