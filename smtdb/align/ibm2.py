"""IBM Model 2 (Brown et al. 1993): where a word's link goes depends on where the word stands.

    p(e, a | f) = prod_j t(e_j | f_a(j)) * a(a(j) | j, l_f)

As in Och and Ney (2003), a(.) does not depend on l_e, which would leave most of it unobserved.
Beyond the table, every position is as likely as any other.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from smtdb.align.grid import Grid, shape_of
from smtdb.align.ibm1 import normalize
from smtdb.align.model import LONGEST, AlignmentModel
from smtdb.arrays import Floats
from smtdb.compiled import in_place

_PRIOR = 1e-6  # added to each count, so that no position becomes impossible


@dataclass(frozen=True)
class Model2(AlignmentModel):
    null: bool
    positions: Floats  # a(i | j, l_f) at [l_f, j, i]. Words count from 1, and i = 0 is NULL.

    @classmethod
    def uniform(cls, grid: Grid, null: bool) -> "Model2":
        width, height = (
            min(int(sizes.max()), LONGEST + 1) for sizes in (grid.widths, grid.heights)
        )
        return cls(null, np.empty(0)).maximize(np.zeros((width, height, width)))

    def new_counts(self) -> Floats:
        return np.zeros(self.positions.shape)

    def expect(self, grid: Grid, emissions: Floats, counts: Floats) -> tuple[Floats, float]:
        joint = np.zeros_like(emissions)
        _weigh(grid, emissions, self.positions, int(not self.null), joint)
        log_likelihood = normalize(grid, joint)
        _count(grid, joint, counts)
        return joint, log_likelihood

    def maximize(self, counts: Floats) -> "Model2":
        position = np.arange(len(counts))
        length = position[:, None, None]
        counts = (counts + _PRIOR) * ((position <= length) & (position >= (not self.null)))
        positions = counts / np.maximum(counts.sum(axis=2, keepdims=True), _PRIOR)
        return replace(self, positions=positions.astype(np.float32))

    def is_sound(self, emitted_words: int, given_words: int) -> bool:
        return self.positions.ndim == 3 and self.positions.shape[0] == self.positions.shape[2]

    def readable(self) -> Iterator[tuple[str, list[Any]]]:
        lengths, emitted, given = np.nonzero(self.positions[:, 1:])
        p = self.positions[lengths, emitted + 1, given]
        yield "ibm2_positions", [lengths, emitted, given - 1, p]


@in_place
def _weigh(grid: Grid, emissions: Floats, positions: Floats, first: int, joint: Floats) -> None:
    for pair in range(grid.starts.shape[0] - 1):
        start, height, width = shape_of(grid, pair)
        for j in range(1, height):
            in_table = width <= positions.shape[0] and j < positions.shape[1]
            for i in range(first, width):
                prior = positions[width - 1, j, i] if in_table else 1 / (width - first)
                joint[start + j * width + i] = prior * emissions[start + j * width + i]


@in_place
def _count(grid: Grid, posteriors: Floats, counts: Floats) -> None:
    for pair in range(grid.starts.shape[0] - 1):
        start, height, width = shape_of(grid, pair)
        if width <= counts.shape[0]:
            for j in range(1, min(height, counts.shape[1])):
                for i in range(width):
                    counts[width - 1, j, i] += posteriors[start + j * width + i]
