"""Chooses an engine and a precision for a checkpoint, and imports only what that engine needs."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from span_parser.checkpoint import cache
from span_parser.checkpoint.contents import Checkpoint, describing_a_model
from span_parser.checkpoint.graphs import Graphs
from span_parser.errors import (
    CheckpointError,
    OutputError,
    SpanParserError,
    SpanParserWarning,
    UsageError,
    cause_of,
)
from span_parser.inference.engine import Engine
from span_parser.runtime.machine import check_device, int8_is_faster, may_have_gpu

if TYPE_CHECKING:
    from span_parser.model.network import Network

ENGINES = ("auto", "onnx", "torch")
PRECISIONS = ("auto", "float32", "int8", "float16", "bfloat16")
MOST_INT8_ERROR = 0.07
"""`auto` keeps float32 for a model whose word vectors int8 moves further than this."""

_log = logging.getLogger("span_parser")


class ExportError(CheckpointError):
    """A sound model that has no graph."""


def open_engine(
    checkpoint: Checkpoint, device: str = "auto", engine: str = "auto", precision: str = "auto"
) -> Engine:
    if choose_engine(device, engine, precision) == "torch":
        return _torch_engine(checkpoint, device, precision)
    try:
        with exporting(checkpoint):
            graphs = _graphs(checkpoint, precision)
    except (ExportError, OutputError) as error:
        if not find_spec("torch"):
            raise
        fallback = _torch_engine(checkpoint, "cpu", "float32")
        message = f"{error} Until then, the slower torch engine parses, in float32."
        warnings.warn(message, SpanParserWarning, stacklevel=3)
        return fallback
    from span_parser.inference.onnx.engine import OnnxEngine

    return OnnxEngine(checkpoint, graphs, chosen_precision(graphs, precision))


def chosen_precision(graphs: Graphs, asked: str) -> str:
    """A model too narrow to have an int8 graph runs in float32."""
    if graphs.precision or graphs.int8_error is None:
        return graphs.precision or "float32"
    if asked != "auto":
        return asked
    return "int8" if graphs.int8_error <= MOST_INT8_ERROR and int8_is_faster() else "float32"


@contextmanager
def exporting(checkpoint: Checkpoint) -> Iterator[None]:
    """Turn whatever stops an export into one line."""
    try:
        yield
    except SpanParserError:
        raise
    except ModuleNotFoundError as error:
        raise ExportError(
            f"{checkpoint.origin}: exporting its graphs needs {error.name}, which is not installed. Run "
            "`span-parser export` in a full install, and load the folder that it writes."
        ) from error
    except Exception as error:  # tracing a stranger's encoder can fail in any way
        raise ExportError(
            f"{checkpoint.origin}: cannot be exported to ONNX ({cause_of(error)}). "
            "Choose the engine torch for it."
        ) from error


def as_engine(source: "Engine | Network") -> Engine:
    """A network runs as it is, so that training can score the weights that it is changing."""
    if not hasattr(source, "state_dict"):
        return source
    from span_parser.inference.torch.engine import TorchEngine

    return TorchEngine(source)  # type: ignore[arg-type]


def choose_engine(device: str, engine: str, precision: str) -> str:
    return check_engine(device, engine, precision) or ("torch" if device == "auto" and _has_gpu() else "onnx")


def check_engine(device: str, engine: str, precision: str) -> str | None:
    """The engine that these options call for, if they leave no choice."""
    for kind, value, choices in (("engine", engine, ENGINES), ("precision", precision, PRECISIONS)):
        if value not in choices:
            raise UsageError(f"unknown {kind} {value!r}. Choose {', '.join(choices)}.")
    check_device(device)
    for_onnx = "engine onnx" if engine == "onnx" else "precision int8" if precision == "int8" else None
    for_torch = [
        *([f"device {device}"] if device not in ("auto", "cpu", "cpu:0") else []),
        *([f"precision {precision}"] if precision in ("float16", "bfloat16") else []),
        *(["engine torch"] if engine == "torch" else []),
    ]
    if for_onnx and for_torch:
        raise UsageError(
            f"{for_onnx} cannot go with {for_torch[0]}. The onnx engine runs on a CPU, in float32 or int8, "
            "and the torch engine on any device, in float32, float16 or bfloat16. Drop one of the two."
        )
    if for_torch and not find_spec("torch"):
        raise UsageError(f"{for_torch[0]} needs PyTorch, which is not installed. Run: pip install torch")
    return "torch" if for_torch else "onnx" if for_onnx else None


def _has_gpu() -> bool:
    if not (may_have_gpu() and find_spec("torch")):
        return False
    import torch

    return torch.cuda.is_available()


def _graphs(checkpoint: Checkpoint, precision: str) -> Graphs:
    with describing_a_model(checkpoint.origin):
        graphs = Graphs.among(checkpoint.files)
    if graphs and (precision == "auto" or graphs.precision in (None, precision)):
        return graphs
    entry = cache.entry_of(checkpoint)

    def announce_and_export() -> Graphs:
        from span_parser.model.export.network import export

        _log.warning("Exporting %s for ONNX Runtime, once, into %s", checkpoint.origin, entry)
        return export(checkpoint)

    return cache.read(entry) or cache.fill(entry, announce_and_export)


def _torch_engine(checkpoint: Checkpoint, device: str, precision: str) -> Engine:
    from span_parser.inference.torch.engine import TorchEngine
    from span_parser.model import saving
    from span_parser.model.devices import choose_device

    chosen, (origin, record, files) = choose_device(device), checkpoint
    network = saving.deserialise(Path(origin), record, dict(files), for_training=False)
    return TorchEngine(network.to(chosen), precision)
