"""A sparse table with an entry for each (source word, target word) pair, shared by both directions.

An entry's *slot* indexes plain arrays of probabilities or counts. NULL is a word like any other
here, and slot 0, the pair (NULL, NULL), stands for every pair that has no entry.

Nothing is hashed or searched. The tokens of many sentences are visited word by word, so that one
word's row can be spread over a small array that its target words index directly.
"""

from typing import NamedTuple

import numpy as np

from smtdb.align.grid import Grid
from smtdb.arrays import Flags, Floats, Ints, starts_of
from smtdb.compiled import in_place, prefetch

_AHEAD = 6  # tokens between a prefetch and its use


class PairTable(NamedTuple):
    """The entries of source word f have the slots `starts[f]:starts[f + 1]`."""

    starts: Ints  # int64
    targets: Ints  # int32
    target_words: int

    @classmethod
    def of_keys(cls, keys: Ints, source_words: int, target_words: int) -> "PairTable":
        """From ascending numbers `source << 32 | target`, of which the first is 0."""
        starts = np.searchsorted(keys, np.arange(source_words + 1) << 32)
        return cls(starts, (keys & 0xFFFFFFFF).astype(np.int32), target_words)

    @classmethod
    def cooccurring(cls, grid: Grid, source_words: int, target_words: int) -> "PairTable":
        """Every pair that meets in some grid. Rows are source words."""
        visits, sizes = _Visits.of(grid), np.zeros(source_words, np.int64)
        targets = np.empty(0, np.int32)
        for _ in ("count", "fill"):
            targets = np.empty(sizes.sum(), np.int32)
            sizes[:] = 0
            _list_partners(visits, grid.given, np.full(target_words, -1, np.int32), sizes, targets)
        return cls(starts_of(sizes), targets, target_words)

    @property
    def size(self) -> int:
        return len(self.targets)

    @property
    def source_words(self) -> int:
        return len(self.starts) - 1

    @property
    def sources(self) -> Ints:
        return np.repeat(np.arange(self.source_words, dtype=np.int32), np.diff(self.starts))

    def row(self, source: int) -> slice:
        return slice(self.starts[source], self.starts[source + 1])

    def source_sums(self, values: Floats) -> Floats:
        return self._sums(values)[0]

    def target_sums(self, values: Floats) -> Floats:
        return self._sums(values)[1]

    def _sums(self, values: Floats) -> tuple[Floats, Floats]:
        sums = np.zeros(self.source_words), np.zeros(self.target_words)
        _add_margins(self.starts, self.targets, values, *sums)
        return sums

    def slots(self, grid: Grid) -> Ints:
        """The slot of each cell. Rows are source words."""
        slots, row = np.empty(grid.cells, np.int32), np.zeros(self.target_words, np.int32)
        _find_slots(_Visits.of(grid), grid.given, self.starts, self.targets, row, slots)
        return slots

    def look_up(self, values: Floats, grid: Grid) -> Floats:
        """The value of each cell's slot."""
        result = np.empty(grid.cells, np.float32)
        _take(values, self.slots(grid), result)
        return result

    def only(self, kept: Flags) -> "PairTable":
        slots = np.flatnonzero(kept)
        return self._replace(
            starts=np.searchsorted(slots, self.starts), targets=self.targets[slots]
        )


class _Visits(NamedTuple):
    """The rows of some grids, ordered by their word."""

    words: Ints
    first_cells: Ints
    first_columns: Ints  # where the other sentence begins
    widths: Ints

    @classmethod
    def of(cls, grid: Grid) -> "_Visits":
        keys = grid.emitted.astype(np.int64) << 32
        keys |= np.arange(len(keys))
        keys.sort()
        order, heights = keys & 0xFFFFFFFF, grid.heights
        widths = np.repeat(grid.widths.astype(np.int32), heights)
        first_columns = np.repeat(grid.given_starts[:-1], heights)[order]
        words = (keys >> 32).astype(np.int32)
        return cls(words, starts_of(widths)[order], first_columns, widths[order])


@in_place
def _list_partners(visits: _Visits, given: Ints, met_by: Ints, sizes: Ints, targets: Ints) -> None:
    """Count each word's distinct partners, and list them too if `targets` has room."""
    found, last = 0, visits.words.shape[0] - 1
    for visit in range(last + 1):
        prefetch(given, visits.first_columns[min(visit + _AHEAD, last)])
        word, before = visits.words[visit], found
        sentence = given[visits.first_columns[visit] :]
        for column in range(visits.widths[visit]):
            partner = np.uint32(sentence[column])
            if found < targets.shape[0]:
                targets[found] = partner  # written over unless it is new
            found += int(met_by[partner] != word)
            met_by[partner] = word
        sizes[word] += found - before


@in_place
def _find_slots(
    visits: _Visits, given: Ints, starts: Ints, targets: Ints, row: Ints, slots: Ints
) -> None:
    spread, last = -1, visits.words.shape[0] - 1
    for visit in range(last + 1):
        ahead = min(visit + _AHEAD, last)
        prefetch(given, visits.first_columns[ahead])
        prefetch(slots, visits.first_cells[ahead])
        prefetch(slots, visits.first_cells[ahead] + visits.widths[ahead] - 1)
        word = visits.words[visit]
        if word != spread:
            spread = word
            for slot in range(starts[word], starts[word + 1]):
                row[np.uint32(targets[np.uint64(slot)])] = slot
        sentence, cells = given[visits.first_columns[visit] :], slots[visits.first_cells[visit] :]
        first = starts[word]
        for column in range(visits.widths[visit]):
            slot = row[np.uint32(sentence[column])]
            cells[column] = (
                slot if slot >= first else 0
            )  # a lower slot is left from an earlier word


@in_place
def _take(values: Floats, slots: Ints, result: Floats) -> None:
    """NumPy's `take` would first copy the slots to 64 bits."""
    for cell in range(slots.shape[0]):
        result[cell] = values[np.uint32(slots[cell])]


@in_place
def _add_margins(
    starts: Ints, targets: Ints, values: Floats, of_sources: Floats, of_targets: Floats
) -> None:
    for source in range(starts.shape[0] - 1):
        total = 0.0
        for slot in range(starts[source], starts[source + 1]):
            total += values[slot]
            of_targets[targets[slot]] += values[slot]
        of_sources[source] = total
