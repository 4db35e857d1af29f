"""Sets a run up: its folder, its data, and the network that it starts from."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import torch

from span_parser.checkpoint.output_spec import Chain, OutputSpec
from span_parser.errors import InputError, SpanParserWarning, UsageError
from span_parser.model import saving
from span_parser.model.devices import fastest_dtype
from span_parser.model.encoders.base import WordEncoder
from span_parser.model.network import Network
from span_parser.text.languages.identify import ENGLISH_CONVENTIONS, guess_convention, guess_language
from span_parser.training.config import COMPACT, Config
from span_parser.training.data.augment import with_hyphens_joined, without_full_stop
from span_parser.training.data.corpus import Corpus
from span_parser.training.distil.soft_targets import DistilledTree
from span_parser.training.distributed import joined
from span_parser.training.dropout import use_quick_dropout
from span_parser.training.loop import Observer, Trainer
from span_parser.training.state import Epoch, RunFolder
from span_parser.training.tasks import TASKS
from span_parser.trees.function_tags import suffixes_of, without_function_tags
from span_parser.trees.tree import Tree

EncoderMaker = Callable[[Config, Sequence[Tree]], WordEncoder]

_TREES_THAT_SHOW_A_LANGUAGE = 20_000


def new_encoder(config: Config, trees: Sequence[Tree]) -> WordEncoder:
    if config.encoder == COMPACT:
        from span_parser.training.distil.student import new_compact_encoder

        return new_compact_encoder(config, trees)
    from span_parser.model.encoders.hub import open_encoder  # importing transformers takes seconds

    return open_encoder(
        config.encoder, revision=config.revision or None, layers=config.layers, lora_rank=config.lora_rank
    )


def train(
    config: Config,
    folder: Path,
    resume: bool = False,
    overwrite: bool = False,
    observer: Observer | None = None,
    make_encoder: EncoderMaker = new_encoder,
    distilled: Sequence[Tree] = (),
) -> list[Epoch]:
    """Train, keep the best model in `folder`, and return the history. `distilled` joins `config.train`."""
    with joined(config.device) as cluster:
        if cluster.device.type == "mps" and config.precision == "float16":
            raise UsageError(
                'training in float16 is not supported on mps. Set precision = "float32" or "auto".'
            )
        run = RunFolder(folder, config)
        run.open(resume, overwrite)
        if run.progress.finished:
            return run.progress.history
        corpus = Corpus.read(config, TASKS[config.task].read, distilled)
        run.use_data(corpus.fingerprint())
        torch.manual_seed(config.seed)
        network = run.saved_network()
        if network is None:
            network = _first_network(config, corpus.train, make_encoder)
            network.outputs = replace(network.outputs, whole_parentheses=config.whole_parentheses)
            _fit_function_tagger(network, config, corpus.train)
        dtype = (
            fastest_dtype(cluster.device) if config.precision == "auto" else getattr(torch, config.precision)
        )
        _regularise(network, config)
        if cluster.device.type == "cpu":
            use_quick_dropout(network)
            network.encoder.use_plain_attention()  # the fused kernel's backward pass is slow there
        trainer = Trainer(network.to(cluster.device), corpus, run, cluster, dtype)
        cluster.barrier()  # every process has seen the folder as it was
        if cluster.is_main and run.progress.step == 0:
            run.save_progress_alone()
        trainer.train(observer or Observer())
        cluster.barrier()
        return run.progress.history


def _first_network(config: Config, trees: Sequence[Tree], make_encoder: EncoderMaker) -> Network:
    tags, labels = _inventory(trees, config)
    language, convention = _language_and_convention(config, trees)
    if not config.init:
        is_parser = config.task == "parse"
        chains = ((), *sorted(labels)) if is_parser else ()
        scorer = config.scorer if is_parser else None
        outputs = OutputSpec(
            tuple(sorted(tags)), chains, scorer, config.head_width, convention, config.function_tags
        )
        return Network(make_encoder(config, trees), replace(outputs, language=language))
    network = saving.load(config.init, for_training=True)
    if (network.scorer is None) != (config.task == "chunk"):
        raise UsageError(f"init = {config.init!r} was not trained for task = {config.task!r}. Change either.")
    network.learn_new(tags, labels)
    network.outputs = replace(
        network.outputs, language=language, convention=convention, function_tags=config.function_tags
    )
    return network


def _language_and_convention(config: Config, trees: Sequence[Tree]) -> tuple[str, str]:
    stride = len(trees) // _TREES_THAT_SHOW_A_LANGUAGE + 1
    sample = [(trees[place].tokens, trees[place].tags) for place in range(0, len(trees), stride)]
    language = config.language or guess_language(sample)
    if config.convention != "auto":
        return language or ("en" if config.convention in ENGLISH_CONVENTIONS else ""), config.convention
    convention = guess_convention(sample, language.partition("-")[0])
    if config.task == "chunk" and convention in ENGLISH_CONVENTIONS:  # IOB tags say nothing of hyphens
        convention = "revised" if any("-" in tree.tokens[1:-1] for tree in trees[:200]) else "penn"
    return language, convention


def _fit_function_tagger(network: Network, config: Config, trees: Sequence[Tree]) -> None:
    """Add or widen the function tagger. One that is not trained along with the encoder has to go."""
    if config.function_tagger:
        suffixes = {suffix for tree in trees for suffix in suffixes_of(tree)}
        if not any(suffixes):
            raise InputError(f"{config.train[0]}: no label has a function tag. Remove `function_tagger`.")
        network.learn_function_tags(suffixes)
    elif network.function_tagger:
        network.function_tagger = None
        network.outputs = replace(network.outputs, suffixes=(), categories=())
        message = (
            f"init = {config.init!r} has a function tagger, and the new model will have none. "
            "If your trees have function tags, set function_tagger = true to keep it."
        )
        warnings.warn(message, SpanParserWarning, stacklevel=1)


def _inventory(trees: Sequence[Tree], config: Config) -> tuple[set[str], set[Chain]]:
    """Every tag and chain that training will meet, in rewritten trees too."""
    tags: set[str] = set()
    labels: set[Chain] = set()
    for tree in trees:
        if isinstance(tree, DistilledTree):
            labels.update(tree.targets.likely_chains() - {()})
        forms = [tree]
        if config.augment:
            forms += [with_hyphens_joined(tree)]
            forms += [without_full_stop(form) for form in forms]
        for form in map(without_function_tags, forms) if config.function_tagger else forms:
            tags.update(form.tags)
            labels.update(span.labels for span in form.spans)
    return tags, labels


def _regularise(network: Network, config: Config) -> None:
    """Apply the settings that belong to a run rather than to a checkpoint."""
    for module in network.modules():
        if isinstance(module, torch.nn.Dropout):
            module.p = config.dropout
    network.encoder.set_dropout(config.encoder_dropout)
    network.encoder.word_dropout = config.word_dropout
    if config.freeze_embeddings:
        network.encoder.piece_embeddings().requires_grad_(False)
    if config.freeze_layers:
        _freeze_lowest(network.encoder, config.freeze_layers)


def _freeze_lowest(encoder: WordEncoder, count: int) -> None:
    """With all beneath them frozen too, the backward pass stops above these layers."""
    layers = encoder.layers()
    if count > len(layers):
        raise UsageError(
            f"freeze_layers = {count}, but the encoder has {len(layers)} layer(s) with weights of their own. "
            "Lower it."
        )
    for layer in layers[:count]:
        layer.requires_grad_(False)
    for weight in encoder.input_parameters():
        weight.requires_grad_(False)
