"""Networks to and from checkpoint folders: safetensors and JSON, never pickle."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import safetensors.torch
import torch
from torch import Tensor

from span_parser.checkpoint import store
from span_parser.checkpoint.contents import SCALE, describing_a_model
from span_parser.checkpoint.finding import find
from span_parser.checkpoint.output_spec import OutputSpec
from span_parser.features.subwords import Subwords
from span_parser.model.encoders import lora
from span_parser.model.encoders.base import WordEncoder
from span_parser.model.network import Network

_INT8_ROWS = 2048
_SCALE_BYTES = 4


def save(network: Network, folder: Path, storage: str = "float32") -> None:
    store.write(folder, *serialise(network, storage))


def load(name_or_folder: str | Path | None, *, for_training: bool = False) -> Network:
    folder = find(name_or_folder)
    return deserialise(folder, *store.read(folder), for_training=for_training)


def serialise(network: Network, storage: str = "float32") -> tuple[dict[str, Any], dict[str, bytes]]:
    description, tensors = network.encoder.description(), {}
    for name, tensor in stored_tensors(network).items():
        tensor = tensor.to("cpu", copy=True).contiguous()  # tied weights may not share memory in the file
        if storage == "int8" and _is_worth_quantising(tensor, bool(description.get("adapter"))):
            scale = tensor.abs().amax(1, keepdim=True).clamp(min=1e-12) / 127
            tensors[name], tensors[name + SCALE] = (tensor / scale).round().to(torch.int8), scale
        else:
            tensors[name] = tensor.half() if storage != "float32" and tensor.is_floating_point() else tensor
    subwords = network.encoder.subwords
    record = {
        "heads": asdict(network.outputs),
        "encoder": description,
        "unknown_id": subwords.unknown_id,
    }
    files = {"weights.safetensors": safetensors.torch.save(tensors), "tokenizer.json": subwords.json.encode()}
    return record, files


def _is_worth_quantising(tensor: Tensor, in_adapter: bool) -> bool:
    """A whole model is mostly its long tables, and an adapter its many matrices. Each row needs a scale."""
    return tensor.ndim == 2 and (tensor.shape[1] > _SCALE_BYTES if in_adapter else len(tensor) >= _INT8_ROWS)


def deserialise(
    folder: Path, record: dict[str, Any], files: dict[str, bytes], *, for_training: bool
) -> Network:
    """The network. An adapter is merged into its encoder, unless it is to be trained further."""
    with describing_a_model(folder):
        outputs = OutputSpec.from_record(record["heads"])
        subwords = Subwords(files["tokenizer.json"].decode(), record["unknown_id"])
        with torch.random.fork_rng(devices=[]):  # loading must not disturb the caller's random numbers
            network = Network(_encoder(record["encoder"], subwords), outputs)
        tensors = _widened(safetensors.torch.load(files.pop("weights.safetensors")))
        if adapter := record["encoder"].get("adapter"):
            if for_training:
                lora.attach(network.get_submodule("encoder.transformer"), adapter["rank"])
            else:
                lora.merge(network, tensors)
        if odd := tensors.keys() ^ stored_tensors(network).keys():
            raise ValueError(f"the tensor {min(odd)} is missing or unexpected")
        network.load_state_dict(tensors, strict=False)
    return network.eval()


def _encoder(description: dict[str, Any], subwords: Subwords) -> WordEncoder:
    if description["kind"] == "compact":
        from span_parser.model.encoders.compact import CompactEncoder, CompactSize

        return CompactEncoder(subwords, CompactSize(**description["size"]))
    from span_parser.model.encoders.hub import rebuild_encoder  # importing transformers takes seconds

    return rebuild_encoder(description, subwords)


def stored_tensors(network: Network) -> dict[str, Tensor]:
    return {
        name: tensor
        for name, tensor in network.state_dict().items()
        if not name.startswith("encoder.") or network.encoder.is_stored(name.removeprefix("encoder."))
    }


def _widened(stored: dict[str, Tensor]) -> dict[str, Tensor]:
    tensors = {}
    for name, tensor in stored.items():
        if name + SCALE in stored:
            tensors[name] = tensor * stored[name + SCALE]
        elif not name.endswith(SCALE):
            tensors[name] = tensor.float() if tensor.is_floating_point() else tensor
    return tensors
