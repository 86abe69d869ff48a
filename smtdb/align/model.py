"""What every alignment model of one direction offers.

All of them give p(e, a | f) as the product of t(e_j | f_a(j)) over the emitted words, times a
probability of the alignment a. They differ only in that second factor, so a model here holds its
parameters alone, and is handed t as `emissions`: a number for each cell.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from smtdb.align.grid import Grid
from smtdb.arrays import Floats

LONGEST = 100  # words in a sentence that the tables of positions of Models 2 to 5 cover


@dataclass(frozen=True)
class AlignmentModel(ABC):
    """Its fields are numbers, arrays and other models, which is all that storing it relies on."""

    def new_counts(self) -> Floats:
        """Zeros for `expect` to add to. The counts of several shards add up."""
        return np.zeros(0)

    @abstractmethod
    def expect(self, grid: Grid, emissions: Floats, counts: Floats) -> tuple[Floats, float]:
        """The E step: p(a_j = i | e, f) for each cell, and the sum of log p(e | f).

        NULL's row gets zeros, as NULL is never emitted.
        """

    def maximize(self, counts: Floats) -> "AlignmentModel":
        """The M step."""
        return self

    def is_sound(self, emitted_words: int, given_words: int) -> bool:
        """Whether loaded parameters have the shapes and the ranges that the kernels rely on."""
        return True

    def readable(self) -> Iterator[tuple[str, list[Any]]]:
        """The parameters as tables: each one's name and columns."""
        yield from ()

    def both_ways(self) -> tuple[Self, Self]:
        return self, self


def posteriors_both_ways(
    models: tuple[AlignmentModel, AlignmentModel],
    grid: Grid,
    emissions: tuple[Floats, Floats],
    counts: tuple[Floats, Floats],
) -> tuple[Floats, Floats, Floats]:
    """The forward and the reverse posteriors, and the two log likelihoods.

    Here and in all that joins the two directions, rows are source words.
    """
    flipped = grid.flipped()
    forward, forward_log = models[0].expect(flipped, grid.transposed(emissions[0]), counts[0])
    reverse, reverse_log = models[1].expect(grid, emissions[1], counts[1])
    return flipped.transposed(forward), reverse, np.array([forward_log, reverse_log])
