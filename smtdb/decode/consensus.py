"""Minimum Bayes risk: prefer the translation that the other likely ones agree with.

The candidates are weighed by p(e) ∝ exp(score). Each is then scored by BLEU against their expected
n-gram counts and expected length, which takes one pass and not one for each pair of candidates.
"""

import numpy as np

from smtdb.arrays import Floats, Sentences

CANDIDATES = 100

_ORDER = 4
_SMOOTHING = 0.1  # added to the matches and to the n-grams


def expected_log_bleu(candidates: Sentences, scores: Floats) -> Floats:
    weights = np.exp(scores - scores.max())
    weights /= weights.sum()
    size, lengths = candidates.size, np.diff(candidates.starts)
    owners, words = np.arange(size).repeat(lengths), candidates.words.astype(np.int64)
    gains: Floats = np.minimum(0, 1 - weights @ lengths / np.maximum(lengths, 1))
    places, grams = np.arange(len(words)), np.zeros(len(words), np.int64)
    for n in range(_ORDER):
        fits = places + n < candidates.starts[1:][owners[places]]
        places = places[fits]
        grams = np.unique(grams[fits] << 32 | words[places + n], return_inverse=True)[1]
        pairs, counts = np.unique(grams * size + owners[places], return_counts=True)
        gram, owner = np.divmod(pairs, size)
        expected = np.bincount(gram, counts * weights[owner])
        matches = np.bincount(owner, np.minimum(counts, expected[gram]), size)
        gains += np.log((matches + _SMOOTHING) / (np.maximum(lengths - n, 0) + _SMOOTHING)) / _ORDER
    return gains
