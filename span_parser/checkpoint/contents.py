"""A checkpoint in memory, and its tensors as NumPy arrays."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
import safetensors.numpy

from span_parser.checkpoint import store
from span_parser.checkpoint.adapter import DOWN, UP, Adapter, verified_base_folder
from span_parser.checkpoint.finding import find
from span_parser.checkpoint.output_spec import OutputSpec
from span_parser.errors import CheckpointError, SpanParserError, cause_of

SCALE = ":scale"
"""Ends the name of the rows' scales of a matrix that is stored as int8."""
Frozen = Mapping[str, tuple[str, bool]]
"""For each tensor that an adapter leaves out: its name in the base encoder, and whether it is transposed."""


class Checkpoint(NamedTuple):
    origin: str
    record: dict[str, Any]
    files: dict[str, bytes]

    @classmethod
    def read(cls, model: str | Path | None) -> Self:
        folder = find(model)
        return cls(str(folder), *store.read(folder))

    @property
    def outputs(self) -> OutputSpec:
        with describing_a_model(self.origin):
            return OutputSpec.from_record(self.record["heads"])


class Weights:
    """A checkpoint's tensors in float32, each made when asked for, with any adapter merged in."""

    def __init__(self, checkpoint: Checkpoint, frozen: Frozen) -> None:
        self._stored = safetensors.numpy.load(checkpoint.files["weights.safetensors"])
        self._frozen, self._file_from_key = frozen, {}
        if frozen:
            adapter = checkpoint.record["encoder"]["adapter"]
            self._file_from_key = base_tensors(verified_base_folder(Adapter(**adapter)))

    def __contains__(self, name: str) -> bool:
        return name in self._stored or name in self._frozen

    def __getitem__(self, name: str) -> np.ndarray:
        if name in self._stored:
            tensor = self._stored[name]
            return tensor * self._stored[name + SCALE] if name + SCALE in self._stored else _widened(tensor)
        (key, is_transposed), layer = self._frozen[name], name.removesuffix(".weight")
        tensor = _widened(self._file_from_key[key].get_tensor(key))
        if layer + DOWN in self._stored:
            update = self[layer + UP] @ self[layer + DOWN]
            tensor += update.T if is_transposed else update
        return tensor


def base_tensors(folder: Path) -> dict[str, Any]:
    """The open file that holds each tensor of a base encoder."""
    files = [safetensors.safe_open(path, "numpy") for path in sorted(folder.glob("model*.safetensors"))]
    return {key: file for file in files for key in file.keys()}  # noqa: SIM118 (it is no dict)


def _widened(tensor: np.ndarray) -> np.ndarray:
    return tensor.astype(np.float32, copy=False) if tensor.dtype.kind == "f" else tensor


@contextmanager
def describing_a_model(origin: object) -> Iterator[None]:
    """Turn whatever a library raises over a checkpoint's contents into one line."""
    try:
        yield
    except (SpanParserError, MemoryError):
        raise
    except Exception as error:  # tokenizers, safetensors and ONNX Runtime raise bare exceptions
        raise CheckpointError(
            f"{origin}: the files do not describe a model ({cause_of(error)}). "
            "Restore the checkpoint from a copy."
        ) from error
