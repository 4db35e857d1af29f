"""Distillation: a teacher parses plain text, and a student trains on those trees beside the gold ones."""

from collections.abc import Callable, Sequence
from pathlib import Path

from span_parser.checkpoint import store
from span_parser.model import saving
from span_parser.model.encoders.base import WordEncoder
from span_parser.training.config import COMPACT, Config
from span_parser.training.data.concatenation import Concatenation
from span_parser.training.distil.labelling import Labelling, label
from span_parser.training.distil.shards import Shard
from span_parser.training.distil.student import new_compact_encoder
from span_parser.training.distributed import joined
from span_parser.training.loop import Observer
from span_parser.training.run import new_encoder, train
from span_parser.training.state import STATE, Epoch
from span_parser.trees.tree import Tree

LABELLED = "labelled"


def distil(
    config: Config,
    job: Labelling,
    folder: Path,
    resume: bool = False,
    overwrite: bool = False,
    observer: Observer | None = None,
    report: Callable[[int], None] = lambda tokens: None,
) -> list[Epoch]:
    """Label the text, train on it, keep the best model in `folder`, and return the history."""

    def make_student(config: Config, trees: Sequence[Tree]) -> WordEncoder:
        if config.encoder != COMPACT:
            return new_encoder(config, trees)
        # Its vocabulary comes from the text too, and its first vectors from the teacher.
        return new_compact_encoder(config, trees, job.text.word_counts, saving.load(job.teacher).encoder)

    with joined(config.device) as cluster:
        paths = _shards_of_an_earlier_release(folder) if resume else []
        paths = paths or label(config, job, folder / LABELLED, cluster, report)
        trees = Concatenation([Shard(path, config.function_tags, config.function_tagger) for path in paths])
        return train(config, folder, resume, overwrite, observer, make_student, trees)


def _shards_of_an_earlier_release(folder: Path) -> list[Path]:
    """It found other sentences in the same text, so its run goes on with its shards, in the order made."""
    if not store.exists(folder / STATE) or "function_tagger" in store.read(folder / STATE)[0]["config"]:
        return []
    return sorted((folder / LABELLED).glob("*.mrg"), key=lambda path: path.stat().st_mtime_ns)
