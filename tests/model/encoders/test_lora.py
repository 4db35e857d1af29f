import shutil

import pytest
import safetensors.torch
import torch

import span_parser
from span_parser.checkpoint.adapter import DOWN
from span_parser.model import saving
from span_parser.model.encoders.hub import open_encoder
from span_parser.training.run import train
from tests.tiny import tiny_config, weights

pytest.importorskip("peft")


@pytest.fixture(scope="module")
def adapted(tiny_bert, treebank, tmp_path_factory):
    folder = tmp_path_factory.mktemp("lora")
    train(tiny_config(treebank, encoder=str(tiny_bert), lora_rank=2, epochs=1, encoder_lr=0.05), folder)
    return folder


def test_the_checkpoint_holds_none_of_the_frozen_encoder(adapted):
    inside = [name for name in safetensors.torch.load(weights(adapted)) if ".transformer." in name]
    assert len(inside) == 12
    assert all(".lora_" in name for name in inside)


def test_merging_computes_what_peft_does(adapted):
    merged, separate = (saving.load(adapted, for_training=flag).encoder for flag in (False, True))
    assert any(weight.abs().max() > 0.01 for name, weight in separate.named_parameters() if "lora_B" in name)
    inputs = merged.prepare([["Owls", "hunt", "mice"]])
    torch.testing.assert_close(merged(inputs), separate(inputs), atol=1e-4, rtol=1e-4)


def test_int8_storage_quantises_an_adapter_for_both_engines(adapted, tmp_path):
    saving.save(saving.load(adapted, for_training=True), tmp_path, "int8")
    stored = safetensors.torch.load(weights(tmp_path))
    assert {tensor.dtype for name, tensor in stored.items() if name.endswith(DOWN)} == {torch.int8}
    assert len(weights(tmp_path)) < 0.45 * len(weights(adapted))
    exact = span_parser.load(adapted, engine="torch").span_chart("Owls hunt mice.").tag_scores
    for engine in ("torch", "onnx"):
        chart = span_parser.load(tmp_path, engine=engine, precision="float32").span_chart("Owls hunt mice.")
        assert chart.tag_scores == pytest.approx(exact, abs=0.05)


def test_an_adapter_can_be_trained_further(adapted, treebank, tmp_path):
    train(tiny_config(treebank, init=str(adapted), epochs=1), tmp_path)
    before, after = (safetensors.torch.load(weights(folder)) for folder in (adapted, tmp_path))
    assert before.keys() == after.keys()
    assert all(not torch.equal(before[name], after[name]) for name in before if ".lora_" in name)


def test_the_base_may_move_but_not_change(tiny_bert, treebank, tmp_path, monkeypatch):
    base, adapted = shutil.copytree(tiny_bert, tmp_path / "base"), tmp_path / "adapted"
    train(tiny_config(treebank, encoder=str(base), lora_rank=2, epochs=0.1), adapted)
    moved = base.rename(tmp_path / "moved")
    monkeypatch.setenv("SPAN_PARSER_ENCODER", str(moved))
    assert span_parser.load(adapted).parse("Owls hunt").tokens == ("Owls", "hunt")
    with (moved / "model.safetensors").open("ab") as stream:
        stream.write(b" ")
    with pytest.raises(span_parser.CheckpointError, match="not the weights that the adapter was trained on"):
        span_parser.load(adapted)


def test_the_variable_never_replaces_an_encoder_unnoticed(adapted, tiny_bert, tmp_path, monkeypatch):
    monkeypatch.setenv("SPAN_PARSER_ENCODER", str(tmp_path))  # as if set for another model
    assert span_parser.load(adapted).parse("Owls hunt").tokens == ("Owls", "hunt")
    assert open_encoder(str(tiny_bert), lora_rank=2).adapter.base == str(tiny_bert.resolve())
    monkeypatch.setenv("SPAN_PARSER_ENCODER", str(tiny_bert))
    with pytest.warns(span_parser.SpanParserWarning, match="for a copy of owner/model"):
        assert open_encoder("owner/model", lora_rank=2).adapter.base == "owner/model"


def test_en_base_says_how_to_find_its_encoder(tmp_path, monkeypatch):
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_CACHE", str(tmp_path))
    with pytest.raises(span_parser.CheckpointError, match=r"all-mpnet-base-v2.*set SPAN_PARSER_ENCODER"):
        span_parser.load("en-base")
