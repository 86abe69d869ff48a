"""The diagonal Model 2 of fast_align (Dyer, Chahuneau and Smith 2013).

One number, the tension, takes the place of Model 2's table:

    a(0 | j) = p0,    a(i | j) = (1 - p0) * exp(-tension * h(i, j)) / Z(j)
    h(i, j) = |i / l_f - j / l_e|

The M step is one step of Newton's method on the tension. Its gradient is the distance h that the
model expects, less the distance that the posteriors have, and its curvature is h's variance.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from smtdb.align.grid import Grid, shape_of
from smtdb.align.model import AlignmentModel
from smtdb.arrays import Floats
from smtdb.compiled import vectorized

_TENSIONS = (0.1, 14.0)


@dataclass(frozen=True)
class Diagonal(AlignmentModel):
    p_null: float
    tension: float = 4.0

    def new_counts(self) -> Floats:
        return np.zeros(2)  # gradient and curvature

    def expect(self, grid: Grid, emissions: Floats, counts: Floats) -> tuple[Floats, float]:
        posteriors = np.zeros_like(emissions)
        totals = np.ones(len(grid.emitted), np.float32)
        work = np.zeros((3, grid.widths.max()), np.float32)
        p_null, tension = np.float32(self.p_null), np.float32(self.tension)
        _expect(grid, emissions, p_null, tension, work, posteriors, totals, counts)
        return posteriors, float(np.log(totals).sum(dtype=np.float64))

    def maximize(self, counts: Floats) -> "Diagonal":
        step = counts[0] / max(counts[1], 1e-9)
        # The variance grows as the tension falls, so only a step down could overshoot.
        tension = max(self.tension + step, self.tension * 0.75)
        return replace(self, tension=float(np.clip(tension, *_TENSIONS)))

    def is_sound(self, emitted_words: int, given_words: int) -> bool:
        return self.p_null < 1 and self.tension <= _TENSIONS[1]

    def readable(self) -> Iterator[tuple[str, list[Any]]]:
        yield "alignment_parameters", [["p_null", "tension"], [self.p_null, self.tension]]


@vectorized
def _expect(
    grid: Grid,
    emissions: Floats,
    p_null: np.float32,
    tension: np.float32,
    work: Floats,
    posteriors: Floats,
    totals: Floats,
    counts: Floats,
) -> None:
    one, zero = np.float32(1), np.float32(0)
    places, rising, falling = work[0], work[1], work[2]
    for pair in range(grid.starts.shape[0] - 1):
        start, height, width = shape_of(grid, pair)
        for i in range(width - 1):  # so that a cell needs no exponential of its own
            places[i] = (i + 1) / (width - 1)
            rising[i] = np.exp(tension * places[i])
            falling[i] = one / rising[i]
        for j in range(1, height):
            place = np.float32(j / (height - 1))
            up = np.exp(tension * place)
            down, null = one / up, p_null * emissions[start + j * width]
            row, joint = emissions[start + j * width + 1 :], posteriors[start + j * width + 1 :]
            z = mean = square = linked = observed = zero
            for i in range(width - 1):
                weight, h = min(rising[i] * down, falling[i] * up), abs(places[i] - place)
                joint[i] = weight * row[i]
                z += weight
                mean += weight * h
                square += weight * h * h
                linked += joint[i]
                observed += joint[i] * h
            total = totals[grid.emitted_starts[pair] + j] = null + (one - p_null) * linked / z
            scale = (one - p_null) / (z * total)
            posteriors[start + j * width] = null / total
            for i in range(width - 1):
                joint[i] *= scale
            counts[0] += scale * (linked * mean / z - observed)
            counts[1] += scale * linked * (square - mean * mean / z) / z
