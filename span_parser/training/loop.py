"""The training loop."""

import math
import random
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

import torch

from span_parser.errors import InputError, TrainingError
from span_parser.model import saving
from span_parser.model.devices import precision
from span_parser.model.network import Network
from span_parser.training.data.augment import augmented
from span_parser.training.data.corpus import Corpus, Plan, Step
from span_parser.training.distributed import Cluster
from span_parser.training.losses import summed_loss
from span_parser.training.optim.optimiser import Optimiser
from span_parser.training.state import Epoch, RunFolder
from span_parser.training.tasks import TASKS


class Observer:
    """Is told how a run is going. This one stays silent."""

    def started(self, step: int, total_steps: int, epochs: int) -> None: ...

    def stepped(self, epoch: int, loss: float, words: int) -> None: ...

    def evaluated(self, epoch: Epoch, is_best: bool) -> None: ...


class Trainer:
    def __init__(
        self, network: Network, corpus: Corpus, run: RunFolder, cluster: Cluster, dtype: torch.dtype
    ) -> None:
        self.network, self.corpus, self.run, self.cluster, self.dtype = network, corpus, run, cluster, dtype
        self.config, self.progress = run.config, run.progress
        self.plan = Plan(corpus, self.config, network.encoder.positions)
        self.optimiser = Optimiser(network, self.config, sum(self.plan.epoch_steps), dtype)
        run.restore(self.optimiser)
        self._saved_at = time.monotonic()
        self._began_at = self._saved_at - self.progress.seconds

    def train(self, observer: Observer) -> None:
        progress, epoch_steps = self.progress, self.plan.epoch_steps
        observer.started(progress.step, sum(epoch_steps), len(epoch_steps))
        with _deferred_interrupts() as interrupted:
            for epoch in range(len(progress.history), len(epoch_steps)):
                self.network.train()
                for step in islice(self.plan.steps(epoch), progress.step - sum(epoch_steps[:epoch]), None):
                    words = self._learn(step)
                    observer.stepped(epoch + 1, progress.epoch_loss / progress.epoch_words, words)
                    [stopping] = self.cluster.all_reduce([interrupted.is_set()])
                    if stopping or time.monotonic() - self._saved_at >= 60 * self.config.save_minutes:
                        self._save_state()
                    if stopping:
                        self.cluster.barrier()  # a launcher ends the leader as soon as another process exits
                        raise KeyboardInterrupt
                self._end_epoch(observer)

    def _learn(self, step: Step) -> int:
        """Make one update, and return how many words it saw."""
        config, progress = self.config, self.progress
        # Seeding each step anew leaves no generator's state to save for a resume.
        rng = random.Random(f"{config.seed} step {progress.step}")
        torch.manual_seed(rng.getrandbits(48) + self.cluster.rank)
        batches = [[augmented(tree, config.augment, rng) for tree in batch] for batch in step]
        words = sum(len(tree.tokens) for batch in batches for tree in batch)
        total = 0.0
        for share in filter(None, map(self.cluster.share, batches)):
            try:
                with precision(self.cluster.device, self.dtype):
                    loss = summed_loss(self.network, share, config.margin, config.imitation)
            except InputError:  # the decoder met scores that are not numbers
                total = math.nan
                break
            self.optimiser.scaler.scale(loss / words).backward()
            total += loss.item()
        self.cluster.sum_gradients(self.optimiser.parameters)
        [total] = self.cluster.all_reduce([total])
        if not (math.isfinite(total) and self.optimiser.update(progress.step)):
            raise self._diverged()
        progress.step += 1
        progress.epoch_loss += total
        progress.epoch_words += words
        return words

    def _end_epoch(self, observer: Observer) -> None:
        progress = self.progress
        loss = progress.epoch_loss / progress.epoch_words
        progress.epoch_loss, progress.epoch_words = 0.0, 0
        if not self.cluster.is_main:
            return
        try:
            scores = TASKS[self.config.task].score(self.network.eval(), self.corpus.dev)
        except InputError as error:
            raise self._diverged() from error
        epoch = Epoch(
            len(progress.history) + 1, progress.step, loss, *scores, time.monotonic() - self._began_at
        )
        progress.history.append(epoch)
        # The state goes last: a crash before it repeats this epoch's end, with the same outcome.
        if progress.best is epoch:
            saving.save(self.network, self.run.folder, self.config.storage)
        self.run.save_history()
        progress.finished = len(progress.history) == len(self.plan.epoch_steps)
        self._save_state()
        observer.evaluated(epoch, progress.best is epoch)

    def _save_state(self) -> None:
        self.progress.seconds = time.monotonic() - self._began_at
        if self.progress.finished:
            self.run.save_progress_alone()
        elif self.cluster.is_main:
            self.run.save_state(self.network, self.optimiser)
        self._saved_at = time.monotonic()

    def _diverged(self) -> TrainingError:
        return TrainingError(
            f"step {self.progress.step + 1}: the loss or its gradient is NaN or infinite. What was saved in "
            f'{self.run.folder} is intact. Lower encoder_lr and head_lr, or set precision = "float32".'
        )


@contextmanager
def _deferred_interrupts() -> Iterator[threading.Event]:
    """Turn Ctrl-C and a scheduler's SIGTERM into a flag, so that the step ends and the state is saved."""
    interrupted = threading.Event()
    signals = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.signal(number, lambda *_: interrupted.set()) for number in signals}
    try:
        yield interrupted
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
