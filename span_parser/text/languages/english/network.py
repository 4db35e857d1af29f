"""The trained model of sentence ends: a small network over the words around a gap, run in NumPy.

`training/splitter` builds it, and holds the same network in PyTorch. It is shallow because most paragraphs
have few doubtful gaps, so that its time goes on NumPy's calls and not on arithmetic.
"""

from collections.abc import Container, Sequence
from functools import cache
from itertools import repeat
from pathlib import Path
from struct import Struct

import numpy as np
from numpy.typing import NDArray
from safetensors.numpy import load_file

from span_parser.text.languages.english.gaps import GAP_FEATURES, gap_features
from span_parser.text.languages.english.words import EDGE, MOST_FEATURES, features
from span_parser.text.languages.memo import Memo

WEIGHTS = Path(__file__).parent / "model" / "weights.safetensors"
CONTEXT_WORDS = 4
"""How many words the model reads on each side of a gap."""
SLOTS = 2 * CONTEXT_WORDS + 1
"""A slot for each of those words, and one for the gap itself."""
SLOT_IDS = 1 + MOST_FEATURES

_PACKERS = [Struct(f"{count}H{2 * (SLOT_IDS - count)}x").pack for count in range(SLOT_IDS + 1)]
_BLOCK = 16  # gaps at once: BLAS starts no threads for so few, and so takes no core from the parser


class Vocabulary:
    """Rows of one table: nothing, the gaps' features, the words' features, then words by frequency."""

    def __init__(self, words: Sequence[str], feature_names: Sequence[str]) -> None:
        self.first_word = GAP_FEATURES + len(feature_names)
        self.id_from_feature = dict(zip(feature_names, range(GAP_FEATURES, self.first_word), strict=True))
        self.id_from_word = dict(
            zip(words, range(self.first_word, self.first_word + len(words)), strict=True)
        )
        self._slots = Memo(self._slot)

    def encode(
        self, words: list[str], outline: str, places: Sequence[int], breaks: Container[int] = ()
    ) -> NDArray[np.uint16]:
        """For the gap after each of `places`, the ids in each of its slots."""
        edged = [EDGE] * (CONTEXT_WORDS - 1) + words + [EDGE] * CONTEXT_WORDS
        slot_of = self._slots.__getitem__
        slots: list[bytes] = []
        for place, ids in zip(places, gap_features(words, outline, places, breaks), strict=True):
            slots += map(slot_of, edged[place : place + 2 * CONTEXT_WORDS])
            slots.append(_PACKERS[len(ids)](*ids))
        return np.frombuffer(b"".join(slots), np.uint16).reshape(-1, SLOTS, SLOT_IDS)

    def _slot(self, word: str) -> bytes:
        key, names = features(word)
        known = self.id_from_word.get
        word_id = known(key) or known(key.removesuffix("'s").rpartition("-")[2], 0)
        return _PACKERS[len(names) + 1](word_id, *map(self.id_from_feature.get, names, repeat(0)))


class SplitterNetwork:
    def __init__(self, path: Path) -> None:
        tensors = load_file(path)
        words, names = (tensors[name].tobytes().decode().split("\n") for name in ("words", "feature_names"))
        self.vocabulary = Vocabulary(words, names)
        self._common = bytes(self.vocabulary.first_word) + tensors["common"].tobytes()
        scales, projection, self._hidden, self._bias, self._output = (
            tensors[name].astype(np.float32) for name in ("scales", "projection", "hidden", "bias", "output")
        )
        self._output_bias = float(tensors["output_bias"][0])
        lexicon = tensors["lexicon"].astype(np.float32)
        self._table = np.concatenate([tensors["embeddings"] * scales, lexicon @ projection])

    def is_common(self, word: str) -> bool:
        """Whether the word, given in lower case, is known and seldom has a capital inside a sentence."""
        return bool(self._common[self.vocabulary.id_from_word.get(word, 0)])

    def odds(self, gaps: NDArray[np.uint16]) -> list[float]:
        """The log odds that a sentence ends at each of the gaps that the vocabulary has encoded."""
        found: list[float] = []
        for start in range(0, len(gaps), _BLOCK):
            block = gaps[start : start + _BLOCK]
            slots = np.add.reduce(self._table.take(block.transpose(2, 0, 1), axis=0))
            hidden = slots.reshape(len(block), -1).dot(self._hidden)
            hidden += self._bias
            found += np.maximum(hidden, 0, out=hidden).dot(self._output).tolist()
        return [value + self._output_bias for value in found]


@cache
def shipped_network() -> SplitterNetwork:
    return SplitterNetwork(WEIGHTS)
