"""Sentence pairs as grids of cells, with a cell for every link that a pair could have.

A model of one direction explains the *emitted* sentence by the *given* one. Each sentence gets the
NULL word in front, so a pair's grid has a row for NULL and each emitted word, and a column for NULL
and each given word. The grids of many pairs lie end to end, and whatever the aligners know about
cells (probabilities, posteriors, links) is one flat array in that order.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from smtdb.arrays import Flags, Ints, Links, Sentences, starts_of
from smtdb.compiled import in_place, inlined

NULL = 0
UNSEEN = 1  # stands for any word that training did not meet
FIRST_WORD = 2

Cells = TypeVar("Cells", bound=NDArray[Any])


class Grid(NamedTuple):
    emitted: Ints  # int32 words, with NULL before each sentence
    emitted_starts: Ints
    given: Ints
    given_starts: Ints
    starts: Ints  # each pair's first cell

    @classmethod
    def of(cls, emitted: Sentences, given: Sentences) -> "Grid":
        """The grids of sentences whose words are numbered from 0."""
        rows, columns = _with_null(emitted), _with_null(given)
        return cls(*rows, *columns, starts_of(np.diff(rows.starts) * np.diff(columns.starts)))

    @property
    def pairs(self) -> int:
        return len(self.starts) - 1

    @property
    def cells(self) -> int:
        return int(self.starts[-1])

    @property
    def heights(self) -> Ints:
        return np.diff(self.emitted_starts)

    @property
    def widths(self) -> Ints:
        return np.diff(self.given_starts)

    def flipped(self) -> "Grid":
        """The same pairs, for the other direction."""
        return Grid(self.given, self.given_starts, self.emitted, self.emitted_starts, self.starts)

    def renamed(self, emitted_names: Ints, given_names: Ints) -> "Grid":
        """The same grids, with each word replaced by its entry in a table."""
        return self._replace(emitted=emitted_names[self.emitted], given=given_names[self.given])

    def part(self, first: int, end: int) -> "Grid":
        emitted = Sentences(self.emitted, self.emitted_starts).part(first, end)
        given = Sentences(self.given, self.given_starts).part(first, end)
        return Grid(*emitted, *given, self.starts[first : end + 1] - self.starts[first])

    def cut(self, cells: int) -> Iterator[tuple[slice, "Grid"]]:
        """Even parts of about so many cells, each with its place among these cells."""
        parts = max(1, round(self.cells / cells))
        edges = np.searchsorted(self.starts, np.linspace(0, self.cells, parts + 1))
        for first, end in pairwise(np.unique(edges).tolist()):
            yield slice(self.starts[first], self.starts[end]), self.part(first, end)

    def transposed(self, values: Cells) -> Cells:
        """Values of 4 bytes for these cells, in the order of the flipped grids."""
        result: Cells = np.empty_like(values)
        _transpose(self, values.view(np.int32), result.view(np.int32))
        return result

    def places(self, cells: Ints) -> tuple[Ints, Ints, Ints]:
        """The pair, the row and the column of each of some ascending cells."""
        pairs = np.repeat(np.arange(self.pairs), np.diff(np.searchsorted(cells, self.starts)))
        offsets = (cells - self.starts[pairs]).astype(np.uint32)
        return pairs, *np.divmod(offsets, self.widths.astype(np.uint32)[pairs])

    def tokens(self, cells: Ints) -> tuple[Ints, Ints]:
        """Where the two words of each of some ascending cells are, in `emitted` and in `given`."""
        pairs, rows, columns = self.places(cells)
        return self.emitted_starts[pairs] + rows, self.given_starts[pairs] + columns

    def row_starts(self) -> Ints:
        """The cell where each token of `emitted` meets NULL, and after them the end."""
        return starts_of(np.repeat(self.widths, self.heights))

    def column_starts(self) -> Ints:
        """The cell where each token of `given` meets NULL."""
        offsets = np.repeat(self.starts[:-1] - self.given_starts[:-1], self.widths)
        cells: Ints = offsets + np.arange(len(self.given))
        return cells

    def links(self, chosen: Flags) -> Links:
        """Chosen cells as links from rows to columns. None may be in NULL's row or column."""
        cells = np.flatnonzero(chosen)
        _, rows, columns = self.places(cells)
        starts = np.searchsorted(cells, self.starts)
        return Links((rows - 1).astype(np.int32), (columns - 1).astype(np.int32), starts)

    def cells_of(self, links: Links) -> Ints:
        """The cell of each link from a row to a column."""
        pairs = np.repeat(np.arange(self.pairs), np.diff(links.starts))
        cells: Ints = (
            self.starts[pairs] + (links.source + 1) * self.widths[pairs] + links.target + 1
        )
        return cells


def _with_null(sentences: Sentences) -> Sentences:
    words = np.insert(sentences.words + FIRST_WORD, sentences.starts[:-1], NULL)
    return Sentences(words, sentences.starts + np.arange(sentences.size + 1))


@inlined
def shape_of(grid: Grid, pair: int) -> tuple[int, int, int]:
    """A pair's first cell, and its rows and columns, NULL's included."""
    height = grid.emitted_starts[pair + 1] - grid.emitted_starts[pair]
    return grid.starts[pair], height, grid.given_starts[pair + 1] - grid.given_starts[pair]


@in_place
def _transpose(grid: Grid, values: Ints, result: Ints) -> None:
    for pair in range(grid.starts.shape[0] - 1):
        start, height, width = shape_of(grid, pair)
        for row in range(height):
            for column in range(width):
                before, after = start + row * width + column, start + column * height + row
                result[np.uint64(after)] = values[np.uint64(before)]
