"""The alphabetical order of n-grams, in which a database stores them most quickly."""

import numpy as np

from smtdb.arrays import Ints


def text_order(vocabulary: list[str]) -> tuple[Ints, Ints]:
    """The word at each place in alphabetical order, and the place of each word."""
    word_at = np.array(sorted(range(len(vocabulary)), key=vocabulary.__getitem__), np.int32)
    return word_at, np.argsort(word_at).astype(np.int32)
