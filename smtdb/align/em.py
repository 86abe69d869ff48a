"""Expectation maximisation of a lexicon and an alignment model, in both directions at once.

The directions do not influence each other. They only share the work of finding each cell's slot.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from smtdb.align.grid import Grid
from smtdb.align.lexicon import Lexicon
from smtdb.align.model import AlignmentModel, posteriors_both_ways
from smtdb.align.table import PairTable
from smtdb.align.training import Training
from smtdb.arrays import Floats, Ints
from smtdb.compiled import in_place, prefetch
from smtdb.parallel import Workers
from smtdb.progress import Task

Models = tuple[AlignmentModel, AlignmentModel]  # forward, reverse

_BATCH_CELLS = 1 << 17  # worked on at once, within the processor's cache
_LEAST_SHARD_CELLS = 1 << 19
_AHEAD = 32  # cells between a prefetch and its use
_NEGLIGIBLE = 1e-7  # an entry below this in both directions leaves the table


class Counts(NamedTuple):
    lexical: Floats  # for each slot, forward then reverse
    forward: Floats  # of the alignment model
    reverse: Floats
    log_likelihoods: Floats


def expect(probabilities: Floats, lexicon: Lexicon, models: Models, shard: Grid) -> Counts:
    """The E step of one shard. `probabilities` is the lexicon's, laid out like `Counts.lexical`."""
    lexical = np.zeros_like(probabilities)
    counts = Counts(lexical, models[0].new_counts(), models[1].new_counts(), np.zeros(2))
    slots = lexicon.table.slots(shard)
    for cells, batch in shard.cut(_BATCH_CELLS):
        emissions = np.empty(batch.cells, np.float32), np.empty(batch.cells, np.float32)
        _gather(slots[cells], probabilities, *emissions)
        forward, reverse, logs = posteriors_both_ways(models, batch, emissions, counts[1:3])
        _scatter(slots[cells], forward, reverse, lexical)
        counts.log_likelihoods[:] += logs
    return counts


@dataclass
class Trainer:
    grid: Grid
    lexicon: Lexicon
    workers: Workers
    memory: int

    @classmethod
    def starting(cls, training: Training, grid: Grid) -> "Trainer":
        """With uniform t, over every pair of words that meet."""
        table = PairTable.cooccurring(grid, *training.sizes)
        return cls(grid, Lexicon.uniform(table, training.null), training.workers, training.memory)

    def iterate(self, models: Models, prior: float | None, task: Task) -> tuple[Models, Floats]:
        """One iteration. Gives the new models, and the log likelihoods under the old ones."""
        total = self._expect(models, task)
        total.lexical[:2] = 0  # slot 0 gathered the cells that have no entry
        table = self.lexicon.table
        self.lexicon = Lexicon.estimate(table, total.lexical[0::2], total.lexical[1::2], prior)
        self.lexicon = self.lexicon.above(_NEGLIGIBLE)
        models = models[0].maximize(total.forward), models[1].maximize(total.reverse)
        return models, total.log_likelihoods

    def _expect(self, models: Models, task: Task) -> Counts:
        # A shard returns a count for every entry, so it should have several cells for each.
        cells = max(_LEAST_SHARD_CELLS, 2 * self.lexicon.table.size)
        number = 2 * max(round(self.grid.cells / cells / 2), 1)  # even, to keep two workers busy
        shards = [shard for _, shard in self.grid.cut(self.grid.cells // number + 1)]
        affordable = max(1, self.memory // 2 // (12 * cells))
        workers = replace(self.workers, count=min(self.workers.count, affordable))
        probabilities = np.stack(self.lexicon[1:], axis=1).reshape(-1)
        results = workers.map(partial(expect, probabilities, self.lexicon, models), shards)
        total = next(results)
        task.advance(1 / len(shards))
        for counts in results:
            for sums, more in zip(total, counts, strict=True):
                sums += more
            task.advance(1 / len(shards))
        return total


@in_place
def _gather(slots: Ints, probabilities: Floats, forward: Floats, reverse: Floats) -> None:
    last = slots.shape[0] - 1
    for cell in range(last + 1):
        prefetch(probabilities, 2 * slots[np.uint64(min(cell + _AHEAD, last))])
        place = np.uint64(2 * slots[cell])
        forward[cell], reverse[cell] = probabilities[place], probabilities[place + np.uint64(1)]


@in_place
def _scatter(slots: Ints, forward: Floats, reverse: Floats, counts: Floats) -> None:
    last = slots.shape[0] - 1
    for cell in range(last + 1):
        prefetch(counts, 2 * slots[np.uint64(min(cell + _AHEAD, last))])
        place = np.uint64(2 * slots[cell])
        counts[place] += forward[cell]
        counts[place + np.uint64(1)] += reverse[cell]
