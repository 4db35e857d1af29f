"""The tensors that the decoder passes around."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from jaxtyping import Float, Int
from torch import Tensor

Scores: TypeAlias = Float[Tensor, "batch fence fence *label"]
Lengths: TypeAlias = Int[Tensor, "batch"] | Int[np.ndarray, "batch"] | Sequence[int]
Totals: TypeAlias = Float[Tensor, "batch"]
Chart: TypeAlias = Float[Tensor, "batch fence fence"]
Spans: TypeAlias = Int[Tensor, "batch node 2"]

# What a back end sees, with the labels reduced away. `brackets[0]` scores a span as a left child or the
# root, `brackets[-1]` as a right child. There is one role unless an empty label tells the two apart.
Brackets: TypeAlias = Float[Tensor, "role batch fence fence"]
HostLengths: TypeAlias = Int[np.ndarray, "batch"]
