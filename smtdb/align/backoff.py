"""The translation probabilities of `best`: counts of words, backing off to counts of their stems.

With c the weight of the links between two words, and f', e' their next shorter stems,

    t(e | f) = (c(f, e) + STRENGTH * t(e' | f') * p(e | e')) / (c(f) + STRENGTH)

The shortest stems back off to p(e), plus a share for words that are spelt alike. A training pair's
own links are left out of every count. Otherwise a rare word would explain whatever it was linked
to last time, and keep that link for ever.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from smtdb.align.grid import NULL, Grid, shape_of
from smtdb.align.soft_links import PairCounts, Shares, SoftLinks
from smtdb.arrays import Floats, Ints
from smtdb.compiled import vectorized

KNOB = dict(alpha=10.0, lam=1.0, mix="h", up=10.0, lamc=0.0)


class Side(NamedTuple):
    """Totals for each word of one language."""

    tokens: Floats
    linked: Floats  # c(f): the weight of its links to real words; for NULL, of all its links


class Level(NamedTuple):
    """The counts at one length of stem, and the stem of each word of the text in hand."""

    counts: PairCounts
    source: Side
    target: Side
    source_stems: Ints
    target_stems: Ints

    @classmethod
    def of(cls, counts: PairCounts, source_stems: Ints, target_stems: Ints) -> "Level":
        table, values = counts
        to_null, from_null = values * (table.targets == NULL), np.zeros(table.target_words)
        from_null[table.targets[table.row(NULL)]] = values[table.row(NULL)]
        sources, targets = table.source_sums(values), table.target_sums(values)
        source = Side(np.maximum(sources, 1), sources - table.source_sums(to_null))
        target = Side(np.maximum(targets, 1), targets - from_null)
        return cls(counts, source, target, source_stems, target_stems)


def emissions(
    levels: Sequence[Level], grid: Grid, alike: SoftLinks, own: Shares | None
) -> tuple[Floats, Floats]:
    """t(target | source) and t(source | target) for each cell. Levels go from words to stems."""
    forward, reverse = np.zeros(grid.cells, np.float32), np.zeros(grid.cells, np.float32)
    words = levels[0]
    strength = min(KNOB["alpha"], (len(words.source.tokens) + len(words.target.tokens)) / 400)
    source = _Tokens(words.source, words.source_stems[grid.emitted], own and own.source_linked)
    target = _Tokens(words.target, words.target_stems[grid.given], own and own.target_linked)
    for level in levels:
        stems = grid.renamed(level.source_stems, level.target_stems)
        counts = level.counts.counts.take(level.counts.table.slots(stems))
        if own:
            counts[own.cells] -= own.weights
        a = strength if level is levels[-1] or KNOB["mix"] != "h" else KNOB["up"]
        rows = source.descend(level.source, stems.emitted, a, len(levels))
        columns = target.descend(level.target, stems.given, a, len(levels))
        _add_level(grid, counts, *rows, *columns, forward, reverse)
    rows, columns = source.bottom(), target.bottom()
    _add_level(grid, np.ones(grid.cells, np.float32), *rows, *columns, forward, reverse)
    i, j = grid.tokens(alike.cells)
    forward[alike.cells] += (rows[0][i] * KNOB["lam"] / strength + KNOB["lamc"]) * alike.weights
    reverse[alike.cells] += (columns[0][j] * KNOB["lam"] / strength + KNOB["lamc"]) * alike.weights
    return forward, reverse


class _Tokens:
    """The tokens of one language, on their way down the levels."""

    def __init__(self, side: Side, words: Ints, own: Floats | None) -> None:
        self._frequency, self._total = side.tokens[words], side.tokens[1:].sum()
        self._own = 0 if own is None else own
        self._left = np.ones(len(words))  # the weight that the levels so far pass on
        self._base = 0

    def descend(self, side: Side, stems: Ints, strength: float, n) -> tuple[Floats, Floats]:
        """What a count of this level is multiplied by: for a given token, and an emitted one."""
        given = self._left / (np.maximum(side.linked[stems] - self._own, 0) + strength)
        if KNOB["mix"] == "h":
            self._base = self._left = given * strength
        else:
            given /= n
            self._base = self._base + given * strength
        return given.astype(np.float32), (self._frequency / side.tokens[stems]).astype(np.float32)

    def bottom(self) -> tuple[Floats, Floats]:
        return self._base.astype(np.float32), (self._frequency / self._total).astype(np.float32)


@vectorized
def _add_level(
    grid: Grid,
    counts: Floats,
    source_given: Floats,
    source_emitted: Floats,
    target_given: Floats,
    target_emitted: Floats,
    forward: Floats,
    reverse: Floats,
) -> None:
    for pair in range(grid.starts.shape[0] - 1):
        start, height, width = shape_of(grid, pair)
        given = target_given[grid.given_starts[pair] :]
        emitted = target_emitted[grid.given_starts[pair] :]
        for i in range(height):
            token, first = grid.emitted_starts[pair] + i, start + i * width
            as_given, as_emitted = source_given[token], source_emitted[token]
            row, forward_row, reverse_row = counts[first:], forward[first:], reverse[first:]
            for j in range(width):
                forward_row[j] += row[j] * as_given * emitted[j]
                reverse_row[j] += row[j] * given[j] * as_emitted
