"""Interpolated modified Kneser-Ney smoothing.

With a(·) the adjusted counts, D the discounts, and h' the context h without its first word,

    p(w | h) = (a(hw) − D(a(hw))) / Σ_v a(hv)  +  γ(h) · p(w | h')
    γ(h)     = Σ_v D(a(hv)) / Σ_v a(hv)

Below the unigrams lies the uniform distribution, which gives <unk> its probability. For a word
never seen after h only the second term is left, so γ(h) is h's back-off weight.
"""

from itertools import islice
from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints, Sentences, starts_of
from smtdb.lm.counting import Level, levels
from smtdb.lm.ngrams import BEGIN, END, MARKERS, Grams, NGrams, spelling
from smtdb.lm.ordering import text_order

Discounts = tuple[float, float, float]  # for an adjusted count of 1, of 2, and of 3 or more

FIXED_DISCOUNTS: Discounts = (0.5, 1.0, 1.5)


class Estimate(NamedTuple):
    ngrams: NGrams  # each length in the order of its text
    discounts: list[Discounts]  # for each length


def estimate(sentences: Sentences, tokens: list[str], order: int) -> Estimate:
    """Smooth the n-grams of the sentences, whose words are places in `tokens`.

    Empty sentences are left out, and there must be another. The model is shorter than `order` if
    no sentence is that long.
    """
    vocabulary = [*MARKERS, *map(spelling, tokens)]
    # Counting works on each word's alphabetical rank, so that the n-grams come out sorted.
    word_at, rank = text_order(vocabulary)
    begin = int(rank[BEGIN])
    counted = list(islice(levels(rank[_marked(sentences)], len(rank), begin), order))

    orders: list[Grams] = []
    discounts: list[Discounts] = []
    probability: Floats = np.array([1 / (len(vocabulary) - 1)])  # nothing predicts <s>
    while counted:
        level = counted.pop(0)
        counts = _adjusted_counts(level, counted[0] if counted else None, begin)
        if not orders:
            counts[begin] = 0
        discounts.append(discounts_for(counts))
        probability, backoff = _interpolate(level, counts, discounts[-1], probability)
        words = word_at[level.first, np.newaxis]
        if orders:
            orders[-1].log10_backoff[:] = np.log10(backoff)
            words = _prepend(words, orders[-1].words, level.suffix)
        log10_prob = np.log10(probability).astype(np.float32)
        ties = level.context, level.suffix
        orders.append(Grams(words, log10_prob, np.zeros_like(log10_prob), *ties))
    orders[0].log10_prob[begin] = 0
    return Estimate(NGrams(vocabulary, orders), discounts)


def _marked(sentences: Sentences) -> Ints:
    """The sentences end to end, each between <s> and </s>."""
    lengths = np.diff(sentences.starts)
    starts = starts_of(lengths[lengths > 0] + 2)
    text = np.full(starts[-1], -1, np.int32)
    text[starts[:-1]] = BEGIN
    text[starts[1:] - 1] = END
    text[text < 0] = sentences.words + len(MARKERS)
    return text


def _adjusted_counts(level: Level, longer: Level | None, begin: int) -> Ints:
    """How many different words precede each n-gram; where none can, how often it occurs."""
    if longer is None:
        return level.seen
    counts = np.bincount(longer.suffix, minlength=len(level.seen)).astype(np.int32)
    return np.where(level.first == begin, level.seen, counts)


def discounts_for(counts: Ints) -> Discounts:
    """D(k) = k − (k + 1) · Y · t(k+1) / t(k), where t(k) n-grams have the count k.

    Y = t(1) / (t(1) + 2 t(2)). A tiny or repeated text leaves these undefined, or not positive.
    """
    t = [int(np.count_nonzero(counts == k)) for k in range(5)]
    if not all(t[1:4]):
        return FIXED_DISCOUNTS
    y = t[1] / (t[1] + 2 * t[2])
    one, two, more = (k - (k + 1) * y * t[k + 1] / t[k] for k in (1, 2, 3))
    return (one, two, more) if min(one, two, more) > 0 else FIXED_DISCOUNTS


def _interpolate(
    level: Level, counts: Ints, discounts: Discounts, lower: Floats
) -> tuple[Floats, Floats]:
    """p(w | h) of each n-gram, and γ(h) of each shorter one, from their probabilities `lower`."""
    taken = np.array([0.0, *discounts])[np.minimum(counts, 3)]
    total = np.bincount(level.context, counts, len(lower))
    freed = np.bincount(level.context, taken, len(lower))
    probability = lower[level.suffix]
    probability *= freed[level.context]
    probability += counts
    probability -= taken
    probability /= total[level.context]
    return probability, np.divide(freed, total, out=np.ones(len(lower)), where=total > 0)


def _prepend(first: Ints, shorter: Ints, suffix: Ints) -> Ints:
    words = np.empty((len(first), shorter.shape[1] + 1), np.int32)
    words[:, :1] = first
    for column in range(shorter.shape[1]):  # one at a time, to save memory
        words[:, column + 1] = shorter[suffix, column]
    return words
