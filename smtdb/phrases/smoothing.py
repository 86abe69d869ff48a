"""Smoothing of p(e|f) and p(f|e), which relative frequency overrates for rare pairs.

With k the times that a pair was seen, c its count, and N_k the number of pairs seen k times:

    Good-Turing   p(e|f) = c·(k + 1)·N_{k+1} / (k·N_k) / c(f)
    Kneser-Ney    p(e|f) = (c − c·D_k / k + freed(f)·types(e) / types) / c(f)

freed(f) is all that the discounts D_k took from the pairs of f, and types(e) is the number of
pairs that e is in. For a phrase pair c = k, and these are the usual formulas. A rule's count is a
fraction of k: it loses the same share, and it counts as c / k of a type.
"""

from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints
from smtdb.phrases.ragged import sums_by

TRUSTED = 10  # Good-Turing leaves pairs that were seen this often as they are
CLASSES = 3  # Kneser-Ney has one discount each for k = 1, 2, and 3 or more
_FALLBACK_DISCOUNTS = (0.5, 1.0, 1.5)  # when the corpus is too small to estimate them


class Margin(NamedTuple):
    """For each pair, the sums over all the pairs that share one of its sides."""

    total: Floats
    types: Floats  # a column for each class of k

    @classmethod
    def of(cls, groups: Ints, count: Floats, seen: Ints) -> "Margin":
        """`groups` numbers that side from 0."""
        totals = sums_by(groups, count)
        cells = groups * CLASSES + np.minimum(seen, CLASSES) - 1
        types = np.bincount(cells, count / seen, len(totals) * CLASSES).astype(np.float32)
        return cls(totals[groups], types.reshape(-1, CLASSES).take(groups, axis=0))


class Smoothing(NamedTuple):
    method: str  # none, good-turing or kneser-ney
    counts_of_counts: list[int]  # N_0 to N_TRUSTED
    types: float

    def probabilities(self, count: Floats, seen: Ints, given: Margin, other: Margin) -> Floats:
        """p(other side | given side) of each pair."""
        if self.method == "good-turing":
            count = count * self.good_turing_shares()[np.minimum(seen, TRUSTED)]
        elif self.method == "kneser-ney":
            discounts = self.kneser_ney_discounts()
            kept = count - count / seen * discounts[np.minimum(seen, CLASSES) - 1]
            freed = _weighted_sum(given.types, discounts)
            count = kept + freed * _weighted_sum(other.types, np.ones(CLASSES)) / self.types
        return np.minimum(count / given.total, 1.0)

    def good_turing_shares(self) -> Floats:
        """The share of its count that a pair keeps, by k. It never falls with k, nor passes 1."""
        n, k = np.array(self.counts_of_counts) + 0.1, np.arange(1, TRUSTED)
        shares = np.concatenate([[0.01], (k + 1) * n[k + 1] / (k * n[k]), [1.0]])
        return np.maximum.accumulate(np.minimum(shares, 1.0))

    def kneser_ney_discounts(self) -> Floats:
        """D_k = k − (k + 1)·Y·N_{k+1} / N_k, where Y = N_1 / (N_1 + 2·N_2)."""
        n, k = np.array(self.counts_of_counts, np.float64), np.arange(1, CLASSES + 1)
        if n[1 : CLASSES + 2].all():
            discounts: Floats = k - (k + 1) * n[1] / (n[1] + 2 * n[2]) * n[k + 1] / n[k]
            if (discounts > 0).all():
                return discounts
        return np.array(_FALLBACK_DISCOUNTS)


def _weighted_sum(columns: Floats, weights: Floats) -> Floats:
    """Not a matrix product, whose rounding would depend on the size of the batch."""
    total = np.zeros(len(columns))
    for column, weight in zip(columns.T, weights, strict=True):
        total += column * weight
    return total
