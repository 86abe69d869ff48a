"""What the training of any aligner is given."""

from dataclasses import dataclass
from functools import cached_property
from math import isqrt

from smtdb.align.classes import induce
from smtdb.align.grid import FIRST_WORD, Grid
from smtdb.align.history import History
from smtdb.align.stems import Stems
from smtdb.arrays import Corpus, Ints
from smtdb.parallel import SERIAL, Workers
from smtdb.progress import SILENT, Progress

_CLASSES = 50


@dataclass
class Training:
    corpus: Corpus
    iterations: int | None = None  # of the last stage
    null: bool = True
    workers: Workers = SERIAL
    progress: Progress = SILENT
    memory: int = 4 << 30

    @cached_property
    def grid(self) -> Grid:
        """The corpus, with source words as rows."""
        return Grid.of(self.corpus.source, self.corpus.target)

    @cached_property
    def history(self) -> History:
        return History(self.corpus)

    @property
    def words(self) -> tuple[list[str], list[str]]:
        return self.corpus.source_vocabulary.words, self.corpus.target_vocabulary.words

    @property
    def sizes(self) -> tuple[int, int]:
        """How many grid numbers each language has."""
        return FIRST_WORD + len(self.words[0]), FIRST_WORD + len(self.words[1])

    @cached_property
    def classes(self) -> tuple[Ints, Ints]:
        """The class of each source word and of each target word."""

        def of_side(side: int) -> Ints:
            text, size = (self.grid.emitted, self.grid.given)[side], self.sizes[side]
            return induce(text, size, min(_CLASSES, isqrt(size)))

        sources, targets = self.workers.local.map(of_side, [0, 1])
        return sources, targets

    def stems(self, letters: int) -> tuple[Ints, Ints]:
        """The stem of each source word and of each target word."""
        sources, targets = (Stems(words, letters).of_training for words in self.words)
        return sources, targets
