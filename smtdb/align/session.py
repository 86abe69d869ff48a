"""What the training of any aligner is given."""

from dataclasses import dataclass
from functools import cached_property

from smtdb.align.grid import FIRST_WORD, Grid
from smtdb.align.history import History
from smtdb.align.stems import Stems
from smtdb.arrays import Corpus
from smtdb.parallel import SERIAL, Workers
from smtdb.progress import SILENT, Progress


@dataclass
class Session:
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

    def stems(self, letters: int) -> tuple[Stems, Stems]:
        return Stems(self.words[0], letters), Stems(self.words[1], letters)
