"""BLEU on word numbers, quick enough for a hundred thousand candidates in each round.

    BLEU = min(1, exp(1 − r / c)) × (Π_n matches_n / ngrams_n)^(1/4)

c is the output's length, which is ngrams_1, and r is the length of the reference closest to it.
A corpus is scored from the sum of its sentences' statistics.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints, Sentences
from smtdb.compiled import in_place, inlined

ORDER = 4
# The columns of the statistics: the matches of each order, its n-grams, and r.
NGRAMS = ORDER
REFERENCE_LENGTH = 2 * ORDER
COLUMNS = 2 * ORDER + 1


class References(NamedTuple):
    """One sentence's references, as a trie of their n-grams. Node k + 1 is at place k."""

    keys: Ints  # ascending: the parent's node << 32 | the last word; the root is node 0
    limits: Ints  # the n-gram's highest count in any one reference
    lengths: Ints  # ascending

    @classmethod
    def of(cls, references: Sequence[Sequence[int]]) -> "References":
        limits: Counter[tuple[int, ...]] = Counter()
        for words in map(tuple, references):
            spans = ((i, i + n) for n in range(1, ORDER + 1) for i in range(len(words) - n + 1))
            limits |= Counter(words[start:end] for start, end in spans)
        ngrams = sorted(limits, key=lambda ngram: (len(ngram), ngram))
        nodes = {ngram: node for node, ngram in enumerate([(), *ngrams])}
        return cls(
            np.array([nodes[ngram[:-1]] << 32 | ngram[-1] for ngram in ngrams], np.int64),
            np.array([limits[ngram] for ngram in ngrams], np.int64),
            np.array(sorted(map(len, references)), np.int64),
        )

    def statistics(self, candidates: Sentences) -> Ints:
        """A row for each candidate translation of the sentence."""
        rows = np.zeros((candidates.size, COLUMNS), np.int32)
        words = np.array(candidates.words, np.int32)
        starts = np.array(candidates.starts, np.int64)
        _count(words, starts, self.keys, self.limits, self.lengths, self.limits.copy(), rows)
        return rows


@in_place
def _count(
    words: Ints, starts: Ints, keys: Ints, limits: Ints, lengths: Ints, unused: Ints, rows: Ints
) -> None:
    for candidate in range(rows.shape[0]):
        first, end = starts[candidate], starts[candidate + 1]
        for place in range(limits.shape[0]):
            unused[place] = limits[place]
        for start in range(first, end):
            place = -1
            for n in range(min(ORDER, end - start)):
                place = _find(keys, (place + 1) << 32 | words[start + n])
                if place < 0:
                    break
                if unused[place] > 0:
                    unused[place] -= 1
                    rows[candidate, n] += 1
        for n in range(ORDER):
            rows[candidate, NGRAMS + n] = max(0, end - first - n)
        rows[candidate, REFERENCE_LENGTH] = _closest(lengths, end - first)


@inlined
def _find(keys: Ints, key: int) -> int:
    low, high = 0, keys.shape[0]
    while low < high:
        middle = (low + high) >> 1
        if keys[middle] < key:
            low = middle + 1
        else:
            high = middle
    return low if low < keys.shape[0] and keys[low] == key else -1


@inlined
def _closest(lengths: Ints, length: int) -> int:
    best: int = lengths[0]
    for place in range(1, lengths.shape[0]):
        if abs(lengths[place] - length) < abs(best - length):
            best = lengths[place]
    return best


@in_place
def bleu(totals: Floats) -> float:
    """From 0 to 100, as sacrebleu has it: orders with no match count ½, ¼, ... of one.

    Orders with no n-gram at all are left out, so that a set of short terms can be tuned on.
    """
    if totals[0] == 0:
        return 0.0
    product, stand_in, orders = 1.0, 1.0, 0
    for n in range(ORDER):
        if totals[NGRAMS + n] > 0:
            if totals[n] == 0:
                stand_in /= 2
            product *= (totals[n] if totals[n] > 0 else stand_in) / totals[NGRAMS + n]
            orders += 1
    brevity = min(0.0, 1 - totals[REFERENCE_LENGTH] / totals[NGRAMS])
    return 100 * math.exp(brevity + math.log(product) / orders)
