"""Word translation probabilities in both directions, and their M step."""

from typing import NamedTuple

import numpy as np

from smtdb.align.grid import NULL
from smtdb.align.table import PairTable
from smtdb.arrays import Flags, Floats

FLOOR = 1e-12  # t of a pair that has no entry
_SIGNIFICANT = 1e-4


class Lexicon(NamedTuple):
    table: PairTable
    forward: Floats  # t(target | source) of each slot, float32
    reverse: Floats  # t(source | target)

    @classmethod
    def uniform(cls, table: PairTable, null: bool) -> "Lexicon":
        sources = np.count_nonzero(np.diff(table.starts)[1:])
        targets = table.starts[1] - 1  # NULL meets every word
        shares = [np.full(table.size, 1 / max(n, 1), np.float32) for n in (targets, sources)]
        if not null:
            for t in shares:
                t[table.row(NULL)] = t[table.targets == NULL] = FLOOR
        return cls(table, *shares)

    @classmethod
    def estimate(
        cls, table: PairTable, forward: Floats, reverse: Floats, prior: float | None = None
    ) -> "Lexicon":
        """t(e|f) = c(e, f) / sum_e c(e, f), from each direction's counts.

        With a Dirichlet `prior`, variational Bayes: exp(digamma(.)) of both counts, prior included.
        """
        forward, reverse = forward + np.float32(prior or 0), reverse + np.float32(prior or 0)
        forward[table.targets == NULL] = reverse[: table.starts[1]] = 0  # NULL is never emitted
        totals = [table.source_sums(forward), table.target_sums(reverse)]
        if prior:
            forward, reverse, *totals = map(_exp_digamma, (forward, reverse, *totals))
        of_source, of_target = (np.maximum(total, 1e-30).astype(np.float32) for total in totals)
        forward /= np.repeat(of_source, np.diff(table.starts))
        reverse /= of_target[table.targets]
        return cls(table, forward.clip(FLOOR, 1, out=forward), reverse.clip(FLOOR, 1, out=reverse))

    def only(self, kept: Flags) -> "Lexicon":
        """Drop some entries, but never slot 0."""
        kept[0] = True
        return Lexicon(self.table.only(kept), self.forward[kept], self.reverse[kept])

    def above(self, least: float) -> "Lexicon":
        """The entries that reach a probability in either direction."""
        return self.only(np.maximum(self.forward, self.reverse) >= least)

    def significant(self) -> "Lexicon":
        """What is worth storing."""
        return self.above(_SIGNIFICANT)

    def normalized(self) -> "Lexicon":
        """With each word's translations adding up to 1, but for words that have none.

        The uniform start stays as it is: what it lacks belongs to pairs that never meet.
        """
        if all(((t == t.max()) | (t <= FLOOR)).all() for t in self[1:]):
            return self
        forward, reverse = (np.where(t > FLOOR, t, np.float32(0)) for t in self[1:])
        return Lexicon.estimate(self.table, forward, reverse)

    def translations(self, source: int) -> Floats:
        """t(e | source) for every e."""
        row, slots = np.zeros(self.table.target_words), self.table.row(source)
        row[self.table.targets[slots]] = self.forward[slots]
        return row


def _exp_digamma(x: Floats) -> Floats:
    """By digamma(x) = digamma(x + 1) - 1 / x, and a series that is close from 3 up."""
    x = np.maximum(x, 1e-6)
    y = x + 2.5
    series = y + (1 / 24 - 37 / 5760 / (y * y)) / y
    result: Floats = series * np.exp(-1 / x - 1 / (x + 1) - 1 / (x + 2))
    return result
