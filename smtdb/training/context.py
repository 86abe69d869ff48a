"""What every training job is given."""

from dataclasses import dataclass
from functools import cached_property

from smtdb.arrays import Corpus
from smtdb.parallel import Workers
from smtdb.progress import Progress
from smtdb.store import corpus
from smtdb.store.database import Store
from smtdb.training.options import TrainOptions


@dataclass
class Context:
    store: Store
    options: TrainOptions
    workers: Workers
    progress: Progress

    @cached_property
    def corpus(self) -> Corpus:
        """The stored corpus, read once for all the jobs of a run."""
        return corpus.load(self.store)
