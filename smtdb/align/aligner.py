"""What a trained aligner offers, and how its posteriors become links."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from smtdb.align.em import Models
from smtdb.align.grid import Grid, shape_of
from smtdb.align.lexicon import Lexicon
from smtdb.align.symmetrize import symmetrize
from smtdb.arrays import Corpus, Flags, Floats, Links
from smtdb.compiled import in_place
from smtdb.parallel import Workers

THRESHOLD = 0.5  # that the mean of the two posteriors must pass, in `posterior` symmetrisation


class Aligned(NamedTuple):
    links: Links
    posteriors: Floats  # of each link
    scores: Floats  # of each pair; NaN for an empty one


class Posteriors(NamedTuple):
    """Each direction's belief in each cell. Rows are source words."""

    grid: Grid
    forward: Floats
    reverse: Floats

    def mean(self) -> Floats:
        return self._of_words((self.forward + self.reverse) * np.float32(0.5))

    def agreed(self) -> Floats:
        """The chance that both directions make the link."""
        return self._of_words(self.forward * self.reverse)

    def _of_words(self, values: Floats) -> Floats:
        values[self.grid.row_starts()[:-1]] = values[self.grid.column_starts()] = 0
        return values

    def chosen(self, method: str) -> Flags:
        if method == "posterior":
            return self.mean() > THRESHOLD
        forward, reverse = np.zeros((2, self.grid.cells), np.bool_)
        _choose_likeliest(self.grid, self.forward, self.reverse, forward, reverse)
        return symmetrize(method, self.grid, forward, reverse)

    def aligned(self, method: str) -> Aligned:
        """A pair's score is the share of its words that both directions link to each other."""
        grid, chosen = self.grid, self.chosen(method)
        agreed = np.add.reduceat(self.agreed(), grid.starts[:-1])
        words = grid.heights + grid.widths - 2
        scores = 2 * agreed / np.where(words > 0, words, np.nan)
        cells = np.flatnonzero(chosen)
        return Aligned(grid.links(chosen), (self.forward[cells] + self.reverse[cells]) / 2, scores)


class Plan(NamedTuple):
    """The work of aligning a text: what all its parts share, and the parts in order."""

    posteriors: Callable[[Any], Posteriors]
    parts: Sequence[Any]

    def aligned(self, method: str, workers: Workers) -> Iterator[Aligned]:
        return workers.map(partial(_align_part, self.posteriors, method), self.parts)


def _align_part(posteriors: Callable[[Any], Posteriors], method: str, part: Any) -> Aligned:
    return posteriors(part).aligned(method)


@dataclass
class Aligner(ABC):
    source_words: list[str]
    target_words: list[str]
    models: Models

    @abstractmethod
    def lexicon(self) -> Lexicon:
        """t of whole words."""

    @abstractmethod
    def plan(self, corpus: Corpus) -> Plan:
        """For any text."""


def cut_for_workers(grid: Grid) -> list[Grid]:
    """Enough parts to keep workers busy, each small enough for the processor's cache."""
    return [part for _, part in grid.cut(min(max(grid.cells // 8, 1 << 17), 1 << 20))]


@in_place
def _choose_likeliest(
    grid: Grid, forward: Floats, reverse: Floats, forward_links: Flags, reverse_links: Flags
) -> None:
    for pair in range(grid.starts.shape[0] - 1):
        start, height, width = shape_of(grid, pair)
        for j in range(1, width):
            best = start + j
            for cell in range(best + width, start + height * width, width):
                best = cell if forward[cell] > forward[best] else best
            forward_links[best] = best != start + j
        for i in range(1, height):
            best = start + i * width
            for cell in range(best + 1, best + width):
                best = cell if reverse[cell] > reverse[best] else best
            reverse_links[best] = best != start + i * width
