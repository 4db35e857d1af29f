"""The onnx engine against the torch engine, on every kind of checkpoint."""

import multiprocessing
import warnings

import numpy as np
import pytest

import span_parser
from span_parser.checkpoint import borrowing
from span_parser.checkpoint.contents import Checkpoint
from span_parser.checkpoint.finding import shipped
from span_parser.checkpoint.graphs import Graphs, quantise
from span_parser.inference.onnx import engine, graph_set
from span_parser.inference.onnx.engine import OnnxEngine
from span_parser.inference.torch.engine import TorchEngine
from span_parser.model import saving
from span_parser.model.export import int8, network, rounding
from span_parser.scoring import score_trees
from span_parser.training.run import train
from span_parser.trees.read import read_trees
from tests.tiny import SAMPLE, build_encoder, tiny_config

GOLD = list(read_trees(SAMPLE / "dev.mrg"))
# The last is longer than the compact encoder's attention, and than a tiny Hugging Face encoder's limit.
SENTENCES = [*(tree.tokens for tree in GOLD), ("Hi",), ("the", "unhurried", "cat", "saw") * 25]


def both(model):
    with warnings.catch_warnings(action="error", category=span_parser.SpanParserWarning):
        return [span_parser.load(model, "cpu", name, "float32") for name in ("onnx", "torch")]


def assert_same_answers(model, **options):
    ours, theirs = both(model)
    assert (ours.engine, theirs.engine) == ("onnx", "torch")
    found, expected = (
        p.parse_sents(SENTENCES, confidence=p.probabilistic, **options) for p in (ours, theirs)
    )
    assert found[:-1] == expected[:-1]  # the last repeats itself, and so has ties
    for one, other in zip(found[:-1], expected, strict=False):
        assert one.confidences == pytest.approx(other.confidences, abs=1e-3)
    np.testing.assert_allclose(*(p.span_chart(SENTENCES[-1]).tag_scores for p in (ours, theirs)), atol=1e-3)


def vectors(any_engine):
    def job(_, batch):
        return [words[:length] for words, length in zip(batch.word_vectors(), batch.lengths, strict=True)]

    return np.concatenate(any_engine.run(SENTENCES, job))


def test_both_engines_agree_on_each_scorer_and_on_function_tags(tiny_model, margin_model, tagging_model):
    assert_same_answers(tiny_model)
    assert_same_answers(tiny_model, minimum_risk=True)
    assert_same_answers(margin_model)
    assert_same_answers(tagging_model, function_tags=True)


@pytest.mark.parametrize(("family", "lora_rank"), [("bert", 0), ("roberta", 2), ("mpnet", 2), ("gpt2", 2)])
def test_both_engines_agree_on_hugging_face_encoders(family, lora_rank, treebank, tmp_path):
    if lora_rank:
        pytest.importorskip("peft")
    encoder = build_encoder(family, tmp_path / family, bos_token_id=0, eos_token_id=2)
    config = tiny_config(treebank, encoder=str(encoder), lora_rank=lora_rank, epochs=1, encoder_lr=0.05)
    train(config, tmp_path / "out")
    assert_same_answers(tmp_path / "out")


def test_both_engines_agree_on_a_chunker(treebank, tmp_path):
    train(tiny_config(treebank, task="chunk", epochs=3), tmp_path)
    ours, theirs = (span_parser.load_chunker(tmp_path, "cpu", name) for name in ("onnx", "torch"))
    assert ours.chunk_sents(SENTENCES) == theirs.chunk_sents(SENTENCES)
    assert any(sentence.chunks for sentence in ours.chunk_sents(SENTENCES))


@pytest.mark.parametrize("name", shipped())
def test_shipped_models_bring_current_graphs(name, monkeypatch):
    monkeypatch.setattr(borrowing, "borrowed", lambda *_: b"")  # an adapter's tokeniser may be on the hub
    graphs = Graphs.among(Checkpoint.read(name).files)
    assert graphs, f"run: span-parser export span_parser/pretrained/{name} --in-place"
    assert "encoder-int8" in graphs.models


def test_the_default_models_graphs_compute_what_its_modules_do():
    assert_same_answers("en-small")


def test_int8_keeps_the_trees_and_does_not_depend_on_the_batch():
    exact, rounded = (span_parser.load(device="cpu", precision=name) for name in ("float32", "int8"))
    sentences = [tree.tokens for tree in read_trees(SAMPLE / "train.mrg")]
    trees = rounded.parse_sents(sentences)
    assert rounded.precision == "int8"
    assert score_trees(exact.parse_sents(sentences), trees).f1 > 98.5
    assert [rounded.parse(tokens) for tokens in sentences] == trees


@pytest.fixture(scope="module")
def bert_in_int8(tiny_model):
    """A tiny encoder, with a scale for each row as a large one has."""
    checkpoint = Checkpoint.read(tiny_model.with_name("bert"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(int8, "LEAST_WORK", 10)
        patch.setattr(rounding, "MOST_FIXED_WORK", 0)
        patch.setattr(rounding, "WORTH_SMOOTHING", 2)
        return checkpoint, network.export(checkpoint)


def test_smoothed_scales_by_row_stay_close_to_pytorch(bert_in_int8):
    checkpoint, graphs = bert_in_int8
    exact = vectors(TorchEngine(saving.load(checkpoint.origin)))
    error = np.linalg.norm(vectors(OnnxEngine(checkpoint, graphs, "int8")) - exact) / np.linalg.norm(exact)
    assert graphs.int8_tensors
    assert 1e-4 < error < 0.03


def test_no_pair_of_int8_weights_can_saturate_sixteen_bits():
    weight = np.random.default_rng(0).choice([-1, 0.996, 1], (50, 64)).astype(np.float32)
    rounded, scales = quantise(weight)
    assert 255 * np.abs(rounded.reshape(50, -1, 2).sum(-1)).max() < 2**15
    assert np.abs(rounded * scales[:, None] - weight).max() <= 0.501 * scales.max()


def send_vectors(any_engine, pipe):
    pipe.send(vectors(any_engine))


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
def test_a_large_encoders_threads_are_started_anew_after_a_fork(bert_in_int8, monkeypatch):
    monkeypatch.setattr(graph_set, "LARGE_ENCODER", 0)
    for module in (engine, graph_set):
        monkeypatch.setattr(module, "thread_count", lambda: 2)
    threaded = OnnxEngine(*bert_in_int8, "int8")
    expected, (ours, theirs) = vectors(threaded), multiprocessing.Pipe()
    child = multiprocessing.get_context("fork").Process(
        target=send_vectors, args=(threaded, theirs), daemon=True
    )
    child.start()
    assert ours.poll(60)
    np.testing.assert_array_equal(ours.recv(), expected)
    child.join(60)
    assert child.exitcode == 0
