"""The one tree type: immutable and flat, so that depth never meets the recursion limit."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Span(NamedTuple):
    """Words `start` to `end - 1`, under a unary chain of labels, outermost first.

    The empty chain marks a node that binarisation added.
    """

    start: int
    end: int
    labels: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Tree:
    """A parse: tokens, their tags, and one span for each bracketed stretch, in preorder.

    The `TOP` root is implied and is no span. Tokens are unescaped: `(`, not `-LRB-`.
    Two trees are equal when their tokens, tags and spans are.
    """

    tokens: tuple[str, ...]
    tags: tuple[str, ...]
    spans: tuple[Span, ...]
    offsets: tuple[tuple[int, int], ...] | None = field(default=None, compare=False)
    """Where each token starts and ends in the original text, if the tree came from text."""
    text: str | None = field(default=None, compare=False)
    """The original text from the first token's start to the last one's end."""
    confidences: tuple[float, ...] | None = field(default=None, compare=False)
    """For each span, the probability that it is a constituent with these labels, if asked for."""
    probability: float | None = field(default=None, compare=False)
    """The probability of the whole tree, if asked for."""


def crossing(a: Span, b: Span) -> bool:
    """Whether the spans overlap with neither inside the other."""
    return a.start < b.start < a.end < b.end or b.start < a.start < b.end < a.end
