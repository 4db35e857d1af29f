import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
import torch

from span_parser import InputError, UsageError, load
from span_parser.checkpoint.contents import Checkpoint
from span_parser.inference.loading import open_engine
from span_parser.inference.torch.engine import TorchEngine
from span_parser.model import saving
from span_parser.parser import Parser
from span_parser.training import distillation
from span_parser.training.data.augment import lower_cased, without_full_stop
from span_parser.training.distil import labelling, teacher
from span_parser.training.distil.labelling import Labelling, label
from span_parser.training.distil.shards import Shard, write_shard
from span_parser.training.distil.soft_targets import DistilledTree, SoftTargets
from span_parser.training.distil.teacher import Teacher
from span_parser.training.distil.text import Text
from span_parser.training.distributed import Cluster
from span_parser.training.losses import imitation_loss, summed_loss
from span_parser.training.run import train
from span_parser.trees.read import read_trees
from span_parser.trees.tree import Span
from tests.tiny import SAMPLE, tiny_config, weights

SENTENCES = [
    ("Hi",),
    ("Zebras", "graze"),
    *(tree.tokens for tree in list(read_trees(SAMPLE / "train.mrg"))[:30]),
]


@pytest.fixture(scope="module")
def network(tiny_model):
    return saving.load(tiny_model)


@pytest.fixture(scope="module")
def distilled(tiny_model):
    return Teacher(Checkpoint.read(tiny_model), "cpu").pseudo_label(SENTENCES)


def job(model, folder, share=1.0):
    (folder / "text.txt").write_text("\n".join(map(" ".join, SENTENCES)))
    return Labelling(str(model), Text([str(folder / "text.txt")], None), hardest=share)


def labelled(config, model, folder, share=1.0, rank=0, size=1):
    cluster = Cluster(torch.device("cpu"), rank, size)
    return label(config, job(model, folder, share), folder / "labelled", cluster, lambda _: None)


def test_soft_targets_hold_the_best_tree_and_a_whole_trees_worth_of_probability(distilled, tiny_parser):
    assert list(map(str, distilled)) == list(map(str, tiny_parser.parse_sents(SENTENCES)))
    for tree in distilled:
        assert len(tree.targets.vectors) == len(tree.tokens)
        assert tree.targets.whole_probabilities().sum() == pytest.approx(2 * len(tree.tokens) - 1, abs=1e-3)


def test_a_network_has_nothing_to_learn_from_its_own_targets(network, tiny_model, monkeypatch):
    monkeypatch.setattr(teacher, "LEAST_PROBABILITY", 1e-9)

    def steepness(trees):
        loss = summed_loss(network, trees, margin=0)
        return torch.autograd.grad(loss, network.scorer.fencepost.weight)[0].norm()

    best_trees_alone = Parser(network).parse_sents(SENTENCES)
    own = Teacher(Checkpoint.read(tiny_model), "cpu").pseudo_label(SENTENCES)
    assert steepness(own) < 1e-3 * steepness(best_trees_alone)


def test_gold_and_distilled_trees_cost_the_same_together_as_apart(network, distilled, tiny_parser):
    plain = tiny_parser.parse_sents(SENTENCES[5:8])
    mixed = [distilled[3], plain[0], distilled[0], plain[1], plain[2], distilled[9]]
    apart = sum(summed_loss(network, [tree], margin=1) for tree in mixed)
    torch.testing.assert_close(summed_loss(network, mixed, margin=1), apart, atol=1e-3, rtol=1e-4)


def test_imitation_costs_what_no_linear_map_explains():
    torch.manual_seed(0)
    words = torch.randn(2, 1000, 8)

    def cost(vectors):
        soft_targets = [SoftTargets(None, None, (), rows.numpy()) for rows in (vectors[0], vectors[1, :600])]
        return float(imitation_loss(words, soft_targets)) / 1600

    assert cost(words @ torch.randn(8, 4) + 3) == pytest.approx(0, abs=0.01)
    assert cost(words[..., :4] + torch.randn(2, 1000, 4)) == pytest.approx(0.5, abs=0.03)
    assert cost(torch.randn(2, 1000, 4)) == pytest.approx(1, abs=0.02)


def test_a_rewrite_keeps_the_targets_only_if_the_words_stay_in_place(distilled):
    tree = next(tree for tree in distilled if tree.tags[-1] == "." and len(tree.tags) > 1)
    assert lower_cased(tree).targets is tree.targets
    assert not isinstance(without_full_stop(tree), DistilledTree)


@pytest.mark.parametrize("reading", [iter, lambda shard: shard[:]], ids=["in turn", "by index"])
def test_a_shard_reads_back(reading, distilled, tmp_path):
    write_shard(tmp_path / "a.mrg", distilled)
    for read, written in zip(reading(Shard(tmp_path / "a.mrg")), distilled, strict=True):
        assert (read, read.targets.chains) == (written, written.targets.chains)
        np.testing.assert_array_equal(read.targets.spans, written.targets.spans)
        np.testing.assert_allclose(read.targets.probabilities, written.targets.probabilities, atol=1e-3)
        np.testing.assert_allclose(read.targets.vectors, written.targets.vectors, rtol=1e-3, atol=1e-4)


@pytest.mark.parametrize(("function_tags", "name"), [(True, "NP-SBJ"), (False, "NP")])
def test_a_teachers_function_tags_are_taught_only_if_asked_for(function_tags, name, tmp_path):
    targets = SoftTargets(np.array([[0, 1, 1]]), np.ones(1), ((), ("NP-SBJ",)), np.ones((1, 2)))
    tree = DistilledTree(("Owls",), ("NNS",), (Span(0, 1, ("NP-SBJ",)),), targets=targets)
    write_shard(tmp_path / "a.mrg", [tree])
    [read] = Shard(tmp_path / "a.mrg", function_tags)
    assert read.targets.likely_chains() == {read.spans[0].labels} == {(name,)}


@pytest.mark.parametrize("damage", ["gone", "cut short", "another shard's"])
def test_damaged_targets_are_named(damage, distilled, tmp_path):
    write_shard(tmp_path / "a.mrg", distilled)
    write_shard(tmp_path / "b.mrg", distilled[::-1])
    soft_targets = tmp_path / "a.safetensors"
    if damage == "gone":
        soft_targets.unlink()
    elif damage == "cut short":
        soft_targets.write_bytes(soft_targets.read_bytes()[:-9])
    else:
        (tmp_path / "b.safetensors").replace(soft_targets)
    with pytest.raises(InputError, match=r"a\.mrg: .* Delete this file"):
        list(Shard(tmp_path / "a.mrg"))


def test_the_hardest_sentences_are_those_least_like_the_training_data(network, tiny_parser):
    easy = [tokens for tokens in SENTENCES[2:] if tiny_parser.entropy(tokens) / len(tokens) < 0.2][:3]
    jumbled = [tuple(sorted(tokens * 2)) for tokens in easy]
    assert len(easy) == 3
    assert teacher.hardest(TorchEngine(network), [*easy[:2], *jumbled, easy[2]], 3) == jumbled


def test_choosing_the_hardest_needs_a_student_with_probabilities(
    treebank, tiny_model, margin_model, tmp_path
):
    for init in ("", str(margin_model)):
        with pytest.raises(UsageError, match="Set `init`"):
            labelled(tiny_config(treebank, init=init), tiny_model, tmp_path, 0.5)


def test_shards_are_made_once_and_never_mistaken_for_another_recipes(treebank, tiny_model, tmp_path):
    config = tiny_config(treebank, init=str(tiny_model))
    [whole], [half] = (labelled(config, tiny_model, tmp_path, share) for share in (1.0, 0.5))
    assert len(Shard(half)) == (len(Shard(whole)) + 1) // 2
    made = half.stat().st_mtime_ns
    assert labelled(config, tiny_model, tmp_path, 0.5) == [half]
    assert half.stat().st_mtime_ns == made


@pytest.mark.parametrize("scorer", ["biaffine", "span-mlp"])
@pytest.mark.parametrize("teachers", ["tiny_model", "margin_model"])
def test_either_scorer_learns_from_either_and_repeats_itself(scorer, teachers, treebank, request, tmp_path):
    config = tiny_config(treebank, scorer=scorer, batch_tokens=60, augment=0.3, epochs=3)
    [shard] = labelled(config, request.getfixturevalue(teachers), tmp_path)
    for name in "ab":
        history = train(config, tmp_path / name, distilled=Shard(shard))
    assert history[-1].loss < history[0].loss
    assert weights(tmp_path / "a") == weights(tmp_path / "b")


def test_an_open_shard_holds_a_few_bytes_a_sentence(distilled, tmp_path):
    write_shard(tmp_path / "a.mrg", distilled * 30)
    Shard(tmp_path / "a.mrg")
    tracemalloc.start()
    shard = Shard(tmp_path / "a.mrg")
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert held < 30 * len(shard)


def test_processes_share_the_labelling(treebank, tiny_model, tmp_path, monkeypatch):
    monkeypatch.setattr(labelling, "SHARD_SENTENCES", 9)
    monkeypatch.setattr(Cluster, "barrier", lambda _: None)
    config = tiny_config(treebank)
    paths = labelled(config, tiny_model, tmp_path, rank=1, size=2)
    assert [path.exists() for path in paths] == [False, True, False, True]
    assert labelled(config, tiny_model, tmp_path, rank=0, size=2) == paths
    assert all(path.exists() for path in paths)


def test_a_teacher_without_function_tags_cannot_teach_them(tagged_treebank, tiny_model, tmp_path):
    with pytest.raises(UsageError, match="gives no function tags"):
        distillation.distil(
            tiny_config(tagged_treebank, function_tagger=True), job(tiny_model, tmp_path), tmp_path / "out"
        )


def test_each_process_labels_on_its_own_device(treebank, tiny_model, tmp_path, monkeypatch):
    asked = []

    def open_on_cpu(checkpoint, device, precision):
        asked.append((device, precision))
        return open_engine(checkpoint, "cpu")

    monkeypatch.setattr(teacher, "open_engine", open_on_cpu)
    monkeypatch.setattr(labelling, "SHARD_SENTENCES", 9)
    monkeypatch.setattr(Cluster, "barrier", lambda _: None)
    second = Cluster(torch.device("cuda:1"), rank=1, size=2)
    in_half = replace(job(tiny_model, tmp_path), precision="float16")
    paths = label(tiny_config(treebank), in_half, tmp_path / "out", second, lambda _: None)
    assert asked == [("cuda:1", "float16")]
    assert [path.exists() for path in paths] == [False, True, False, True]


def test_a_teachers_tagger_labels_the_trees(tagged_treebank, tagging_model, tmp_path):
    [path] = labelled(tiny_config(tagged_treebank, function_tagger=True), tagging_model, tmp_path)
    trees = list(Shard(path, function_tagger=True))
    expected = load(tagging_model, "cpu").parse_sents([tree.tokens for tree in trees], function_tags=True)
    assert list(map(str, trees)) == list(map(str, expected))
    assert any("NP-SBJ" in str(tree) for tree in trees)


def test_the_text_may_be_documents(tmp_path):
    (tmp_path / "a.html").write_text("<p>It\nrained.</p><script>var x;</script>")
    (tmp_path / "b.txt").write_text("Owls hunt\nmice hide\n")
    found = list(Text([str(tmp_path)], None).sample(None, "revised", 0))
    assert found == [("It", "rained", "."), ("Owls", "hunt"), ("mice", "hide")]
