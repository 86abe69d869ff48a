"""Lexical weights: how well a pair's words translate each other.

    lex(e|f) = Π_j  mean of w(e_j|f_i) over the links i-j,  or w(e_j|NULL) if e_j has none

w is the relative frequency of links in the corpus. A consistent pair holds every link of its
words, so each factor belongs to a token of the corpus, and is worked out once for all its pairs.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints
from smtdb.parallel import Workers
from smtdb.phrases.bitext import Bitext

_BLOCK_TOKENS = 200_000


class WordTable(NamedTuple):
    """Linked pairs of words. A key is (f + 1)·2³² + (e + 1), where NULL is −1."""

    keys: Ints  # ascending
    target_given_source: Floats
    source_given_target: Floats

    @classmethod
    def of(cls, bitext: Bitext, workers: Workers) -> "WordTable":
        keys, counts = np.empty(0, np.int64), np.empty(0)
        blocks = bitext.blocks(_BLOCK_TOKENS)
        for more_keys, more_counts in workers.map(partial(_count_links, bitext), blocks):
            keys, counts = np.append(keys, more_keys), np.append(counts, more_counts)
            order = np.argsort(keys, kind="stable")  # merges the two sorted runs
            firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
            keys, counts = keys[order[firsts]], np.add.reduceat(counts[order], firsts)
        f, e = keys >> 32, keys & 0xFFFFFFFF
        return cls(keys, counts / np.bincount(f, counts)[f], counts / np.bincount(e, counts)[e])

    def factors(self, bitext: Bitext) -> tuple[Floats, Floats]:
        """Each source token's factor of lex(f|e), and each target token's of lex(e|f)."""
        i, j, keys = _links_with_null(bitext)
        rows = np.minimum(np.searchsorted(self.keys, keys), len(self.keys) - 1)
        return (
            _mean_by_token(i, self.source_given_target[rows]),
            _mean_by_token(j, self.target_given_source[rows]),
        )


def _links_with_null(bitext: Bitext) -> tuple[Ints, Ints, Ints]:
    """Each link's two tokens and its key. Tokens count from 1 here, and 0 is NULL."""
    i, j = bitext.linked_tokens
    lone_i = np.flatnonzero(bitext.source_reach.last < 0)
    lone_j = np.flatnonzero(bitext.target_reach.last < 0)
    i = np.concatenate([i + 1, lone_i + 1, np.zeros_like(lone_j)])
    j = np.concatenate([j + 1, np.zeros_like(lone_i), lone_j + 1])
    f, e = (np.append(0, side.words + 1) for side in (bitext.source, bitext.target))
    return i, j, f[i] << 32 | e[j]


def _count_links(bitext: Bitext, pairs: Ints) -> tuple[Ints, Ints]:
    return np.unique(_links_with_null(bitext.select(pairs))[2], return_counts=True)


def _mean_by_token(tokens: Ints, values: Floats) -> Floats:
    return np.bincount(tokens, values)[1:] / np.bincount(tokens)[1:]
