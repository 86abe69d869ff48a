"""Links with weights from 0 to 1, and the counts of word pairs that they add up to."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from smtdb.align.grid import NULL, Grid
from smtdb.align.lexicon import Lexicon
from smtdb.align.table import PairTable
from smtdb.arrays import Floats, Ints

_WHOLE = 128  # weights are multiples of 1 / _WHOLE, so that adding and taking them away is exact
_LEAST = 0.02
_MERGED_AT_ONCE = 1 << 22


class SoftLinks(NamedTuple):
    cells: Ints  # int32, ascending
    steps: Ints  # uint8

    @classmethod
    def of(cls, weights: Floats) -> "SoftLinks":
        """From a weight for each cell, without the slightest."""
        cells = np.flatnonzero(weights >= _LEAST)
        return cls(cells.astype(np.int32), np.rint(weights[cells] * _WHOLE).astype(np.uint8))

    @classmethod
    def certain(cls, cells: Ints) -> "SoftLinks":
        return cls(cells.astype(np.int32), np.full(len(cells), _WHOLE, np.uint8))

    @property
    def weights(self) -> Floats:
        return self.steps / np.float32(_WHOLE)

    def completed(self, grid: Grid, null: bool) -> "Shares":
        """With what is left of each token given to NULL."""
        rows, columns = grid.tokens(self.cells)
        weights = self.weights
        linked: tuple[Any, Any] = (
            np.bincount(rows, weights, len(grid.emitted)),
            np.bincount(columns, weights, len(grid.given)),
        )
        left = [
            np.maximum((words != NULL) * null - share, 0)
            for words, share in zip((grid.emitted, grid.given), linked, strict=True)
        ]
        return Shares(
            np.concatenate([self.cells, grid.row_starts()[:-1], grid.column_starts()]),
            np.concatenate([grid.emitted[rows], grid.emitted, np.zeros_like(grid.given)]),
            np.concatenate([grid.given[columns], np.zeros_like(grid.emitted), grid.given]),
            np.concatenate([weights, *left], dtype=np.float32),
            *linked,
        )


class Shares(NamedTuple):
    """What some pairs add to the counts: a weight for each of some cells, and their words."""

    cells: Ints
    sources: Ints
    targets: Ints
    weights: Floats
    source_linked: Floats  # for each token, the weight of its links to real words
    target_linked: Floats

    def tally(self) -> "Tally":
        kept = self.weights > 0
        return Tally.of(self.sources[kept], self.targets[kept], self.weights[kept])


class Tally(NamedTuple):
    keys: Ints  # source << 32 | target, ascending
    counts: Floats

    @classmethod
    def of(cls, sources: Ints, targets: Ints, weights: Floats) -> "Tally":
        keys = sources.astype(np.int64) << 32 | targets
        return cls._summed(keys, weights, np.argsort(keys))

    @classmethod
    def total(cls, tallies: Iterable["Tally"]) -> "Tally":
        """Their sum, which begins with the pair (NULL, NULL)."""
        waiting, size = [cls(np.zeros(1, np.int64), np.zeros(1, np.float32))], 0
        for tally in tallies:
            waiting.append(tally)
            size += len(tally.keys)
            if size > max(_MERGED_AT_ONCE, len(waiting[0].keys)):
                waiting, size = [cls._merged(waiting)], 0
        return cls._merged(waiting)

    @classmethod
    def _merged(cls, tallies: list["Tally"]) -> "Tally":
        keys, counts = map(np.concatenate, zip(*tallies, strict=True))
        return cls._summed(keys, counts, np.argsort(keys, kind="stable"))  # it merges sorted runs

    @classmethod
    def _summed(cls, keys: Ints, weights: Floats, order: Ints) -> "Tally":
        keys = keys[order]
        firsts = np.flatnonzero(np.diff(keys, prepend=-1))
        sums = np.add.reduceat(weights[order], firsts, dtype=np.float64)
        return cls(keys[firsts], sums.astype(np.float32))


class PairCounts(NamedTuple):
    table: PairTable
    counts: Floats

    @classmethod
    def of(cls, tallies: Iterable[Tally], source_words: int, target_words: int) -> "PairCounts":
        keys, counts = Tally.total(tallies)
        return cls(PairTable.of_keys(keys, source_words, target_words), counts)

    def renamed(self, source_names: Ints, target_names: Ints) -> "PairCounts":
        """The counts of classes of words."""
        sources, targets = source_names[self.table.sources], target_names[self.table.targets]
        tally = Tally.of(sources, targets, self.counts)
        sizes = int(source_names.max()) + 1, int(target_names.max()) + 1
        return PairCounts(PairTable.of_keys(tally.keys, *sizes), tally.counts)

    def lexicon(self) -> Lexicon:
        return Lexicon.estimate(self.table, self.counts, self.counts)

    def translations(self, source: int) -> Floats:
        """The relative frequency of each target word."""
        row, slots = np.zeros(self.table.target_words), self.table.row(source)
        row[self.table.targets[slots]] = self.counts[slots]
        row[NULL] = 0
        return row / (row.sum() or 1)
