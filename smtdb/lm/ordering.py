"""The alphabetical order of n-grams, in which a database stores them most quickly."""

import numpy as np

from smtdb.arrays import Ints
from smtdb.lm.ngrams import Grams, NGrams


def text_order(vocabulary: list[str]) -> tuple[Ints, Ints]:
    """The word at each place in alphabetical order, and the place of each word."""
    word_at = np.array(sorted(range(len(vocabulary)), key=vocabulary.__getitem__), np.int32)
    return word_at, np.argsort(word_at).astype(np.int32)


def in_text_order(model: NGrams) -> NGrams:
    """Each length sorted. Of an n-gram that is listed more than once, the first listing stays."""
    _, rank = text_order(model.vocabulary)
    orders = []
    for grams in model.orders:
        order = np.lexsort(rank[grams.words].T[::-1])
        words = grams.words[order]
        is_first = np.ones(len(words), np.bool_)
        is_first[1:] = (words[1:] != words[:-1]).any(axis=1)
        kept = order[is_first]
        orders.append(Grams(words[is_first], grams.log10_prob[kept], grams.log10_backoff[kept]))
    return NGrams(model.vocabulary, orders)
