"""The translation probabilities of `best`: counts of words, backing off to counts of their stems.

With c the weight of the links between two words, and f', e' their next shorter stems,

    t(e | f) = (c(f, e) + STRENGTH * t(e' | f') * p(e | e')) / (c(f) + STRENGTH)

The shortest stems back off to p(e), which is multiplied many times for a word spelt like f.

A training pair's own links are left out of every count. Otherwise a rare word would explain
whatever it was linked to last time, and keep that link for ever.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from smtdb.align.grid import NULL, Grid, shape_of
from smtdb.align.soft_links import PairCounts, Shares, SoftLinks
from smtdb.arrays import Floats, Ints
from smtdb.compiled import vectorized

_STRENGTH, _LAST_STRENGTH = 20.0, 10.0
_ENOUGH_WORDS = 4000  # a smaller vocabulary has less unseen, so the strengths shrink with it
_SPELLING_SLOPE, _CHANCE_LIKENESS = 14.0, 0.4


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
    words = levels[0]
    scale = min((len(words.source.tokens) + len(words.target.tokens)) / _ENOUGH_WORDS, 1)
    source = _Tokens(words.source, words.source_stems[grid.emitted])
    target = _Tokens(words.target, words.target_stems[grid.given])
    own_linked = (own.source_linked, own.target_linked) if own else (0.0, 0.0)
    forward, reverse = np.zeros((2, grid.cells), np.float32)
    for level in levels:
        stems = grid.renamed(level.source_stems, level.target_stems)
        counts = level.counts.table.look_up(level.counts.counts, stems)
        if own:
            counts[own.cells] -= own.weights
        strength = scale * (_LAST_STRENGTH if level is levels[-1] else _STRENGTH)
        rows = source.descend(level.source, stems.emitted, own_linked[0], strength)
        columns = target.descend(level.target, stems.given, own_linked[1], strength)
        _add_level(grid, counts, *rows, *columns, forward, reverse)
    ones = np.ones(grid.cells, np.float32)
    _add_level(grid, ones, source.left, source.p, target.left, target.p, forward, reverse)
    i, j = grid.tokens(alike.cells)
    odds = np.exp(_SPELLING_SLOPE * (alike.weights - _CHANCE_LIKENESS))
    forward[alike.cells] += source.left[i] * np.minimum(odds * target.p[j], 1)
    reverse[alike.cells] += target.left[j] * np.minimum(odds * source.p[i], 1)
    return forward, reverse


class _Tokens:
    """The tokens of one language, on their way down the levels."""

    def __init__(self, side: Side, words: Ints) -> None:
        self._frequency = side.tokens[words]
        self.p = (self._frequency / side.tokens[1:].sum()).astype(np.float32)
        self.left = np.ones(len(words), np.float32)  # the weight that the levels so far pass on

    def descend(
        self, side: Side, stems: Ints, own: Floats | float, strength: float
    ) -> tuple[Floats, Floats]:
        """What a count of this level is multiplied by: for a given token, and an emitted one."""
        given = (self.left / (np.maximum(side.linked[stems] - own, 0) + strength)).astype(
            np.float32
        )
        self.left = given * np.float32(strength)
        return given, (self._frequency / side.tokens[stems]).astype(np.float32)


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
