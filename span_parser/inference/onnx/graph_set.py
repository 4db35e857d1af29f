"""A model's graphs, opened with their weights and run by name."""

import ctypes
import os
import threading
import weakref
from collections.abc import Mapping
from typing import Any

import numpy as np

from span_parser.checkpoint.contents import Checkpoint, Weights, describing_a_model
from span_parser.checkpoint.graphs import Graphs
from span_parser.runtime.machine import thread_count
from span_parser.runtime.sessions import open_session

LARGE_ENCODER = 8_000_000
"""With this many weights in its products, an encoder repays waking threads inside each operator."""

_threaded: "weakref.WeakSet[GraphSet]" = weakref.WeakSet()


class Graph:
    def __init__(self, model: bytes, tensors: Mapping[str, np.ndarray], threads: int = 1) -> None:
        self.threads = threads
        self._session = open_session(model, tensors, threads)
        self._inputs = [value.name for value in self._session.get_inputs()]
        self._outputs = [value.name for value in self._session.get_outputs()]

    def __call__(self, arrays: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
        """The outputs, from those of the arrays that the graph reads."""
        found = self._session.run(self._outputs, {name: arrays[name] for name in self._inputs})
        return dict(zip(self._outputs, found, strict=True))


class GraphSet:
    def __init__(self, checkpoint: Checkpoint, graphs: Graphs, precision: str) -> None:
        self._checkpoint, self._graphs, self._precision = checkpoint, graphs, precision
        self._lock = threading.Lock()
        self.is_large = _product_weights(checkpoint.record["encoder"]) >= LARGE_ENCODER
        weights = Weights(checkpoint, graphs.frozen)
        self._encoder: Graph | None = self._open("encoder", weights, self._encoder_threads())
        self.heads = self._open("heads", weights)
        self.labels, self.functions = (
            self._open(name, weights) if name in graphs.models else None for name in ("labels", "functions")
        )
        if self.is_large:
            _threaded.add(self)

    def encoder(self) -> Graph:
        """A large one is opened anew after a fork, or when the number of threads allowed has changed."""
        threads = self._encoder_threads()
        with self._lock:
            if self._encoder is None or self._encoder.threads != threads:
                with describing_a_model(self._checkpoint.origin):
                    weights = Weights(self._checkpoint, self._graphs.frozen)
                    self._encoder = self._open("encoder", weights, threads)
            return self._encoder

    def after_fork(self) -> None:
        """A session's threads do not survive a fork, and even closing it would wait for them."""
        self._lock = threading.Lock()
        if self._encoder and self._encoder.threads > 1:
            ctypes.pythonapi.Py_IncRef(ctypes.py_object(self._encoder))
            self._encoder = None

    def _encoder_threads(self) -> int:
        return thread_count() if self.is_large else 1

    def _open(self, stage: str, weights: Weights, threads: int = 1) -> Graph:
        name = self._graphs.name_of(stage, self._precision)
        return Graph(self._graphs.models[name], self._graphs.all_tensors(name, weights, threads), threads)


def _product_weights(encoder: Mapping[str, Any]) -> int:
    """About how many weights each position is multiplied by."""
    if size := encoder.get("size"):
        return int(7 * size["layers"] * size["width"] ** 2)
    config = encoder["config"]
    layers = next((config[key] for key in _LAYERS if config.get(key)), 12)
    width = next((config[key] for key in _WIDTH if config.get(key)), 768)
    return int(12 * layers * width**2)


_LAYERS = ("num_hidden_layers", "n_layers", "n_layer", "num_layers", "encoder_layers")
_WIDTH = ("hidden_size", "dim", "d_model", "n_embd")


def _after_fork() -> None:
    for graph_set in _threaded:
        graph_set.after_fork()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
