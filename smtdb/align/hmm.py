"""The HMM alignment model (Vogel et al. 1996): a word's link depends on the link before it.

A word comes from NULL with probability p0, and leaves the position where it was (Och and Ney
2003). Otherwise the position jumps from k to i:

    p(i | k) = w(i - k) / Z(k),    w(d) = near[d] + far / (l_f + 1),    Z(k) = sum_i w(i - k)

The walk starts at 0, and ends with a jump to l_f + 1. A frequent word may have its own factor on
each weight, for the jumps that leave it (He 2007).

Z keeps the M step from having a closed form. Each weight is multiplied by the number of times that
it was used over the number that the model expected, which never lowers the likelihood.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from smtdb.align.forward_backward import BACK, TAPS, forward_backward
from smtdb.align.grid import NULL, UNSEEN, Grid
from smtdb.align.model import AlignmentModel
from smtdb.arrays import Floats, Ints

# Imagined uses of each weight, just as many as expected, that hold back the M step.
_SHARED_INERTIA = 1.0
_OWN_INERTIA = 5.0
_FREQUENT, _MOST_FREQUENT_WORDS = 20, 1000


@dataclass(frozen=True)
class Hmm(AlignmentModel):
    p_null: float
    weights: Floats  # near[d] at BACK + d, then far
    factors: Floats  # a row for each class
    given_classes: Ints  # 0, whose factors stay 1, for all but frequent words

    @classmethod
    def plain(cls, p_null: float, given_words: int) -> "Hmm":
        """One set of jumps for all words, which at first favours the next position."""
        weights = np.append(0.4 ** np.abs(np.arange(TAPS) - BACK - 1), 0.5).astype(np.float32)
        factors = np.ones((1, TAPS + 1), np.float32)
        return cls(p_null, weights / weights.sum(), factors, np.zeros(given_words, np.int32))

    @classmethod
    def word_dependent(cls, p_null: float, given_words: int, text: Ints) -> "Hmm":
        """With factors for the frequent words of `text`, and for NULL, which is the start."""
        frequencies = np.bincount(text, minlength=given_words)
        words = np.argsort(-frequencies, kind="stable")[:_MOST_FREQUENT_WORDS]
        words = words[frequencies[words] >= _FREQUENT]
        model = cls.plain(p_null, given_words)
        model.given_classes[words] = np.arange(1, len(words) + 1)
        return replace(model, factors=np.ones((len(words) + 1, TAPS + 1), np.float32))

    def new_counts(self) -> Floats:
        return np.zeros((2, *self.factors.shape))  # used, and expected

    def expect(self, grid: Grid, emissions: Floats, counts: Floats) -> tuple[Floats, float]:
        classes, weights = self.given_classes[grid.given], self.weights * self.factors
        return forward_backward(grid, emissions, self.p_null, weights, classes, counts)

    def maximize(self, counts: Floats) -> "Hmm":
        used, expected = counts
        growth = (used.sum(axis=0) + _SHARED_INERTIA) / (expected.sum(axis=0) + _SHARED_INERTIA)
        weights = self.weights * growth
        factors = (used + _OWN_INERTIA) / (expected * growth / self.factors + _OWN_INERTIA)
        factors[0] = 1
        weights = np.maximum(weights / weights.sum(), 1e-6)
        return replace(self, weights=weights.astype(np.float32), factors=factors.astype(np.float32))

    def is_sound(self, emitted_words: int, given_words: int) -> bool:
        return bool(
            self.p_null < 1
            and self.weights.shape == self.factors.shape[1:] == (TAPS + 1,)
            and self.given_classes.shape == (given_words,)
            and self.given_classes.max() < len(self.factors)
        )

    def readable(self) -> Iterator[tuple[str, list[Any]]]:
        yield "alignment_parameters", [["hmm_p_null"], [self.p_null]]
        words = np.append(UNSEEN, np.flatnonzero(self.given_classes))
        weights = self.weights * self.factors[self.given_classes[words]]
        weights /= weights.sum(axis=1, keepdims=True)
        jumps = [*range(-BACK, TAPS - BACK), None] * len(words)
        words = np.repeat(words, TAPS + 1)
        yield "hmm_jumps", [words, words == NULL, jumps, weights.ravel()]
