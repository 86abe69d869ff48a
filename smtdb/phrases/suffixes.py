"""A suffix array: every place in a text, sorted by the words that begin there.

All the occurrences of a phrase lie side by side in it, so two binary searches find them.
"""

from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints, Sentences, starts_of
from smtdb.compiled import in_place, inlined
from smtdb.phrases import ragged
from smtdb.phrases.bitext import runs_of
from smtdb.phrases.sorting import Sorter

_END = -1  # follows each sentence, and sorts before every word
_SORTED_AT_ONCE = 500_000


class Occurrences(NamedTuple):
    phrase: Ints  # which of the phrases asked for
    sentence: Ints
    position: Ints
    shares: Floats  # for each phrase, the share of its occurrences that is here


def sort_suffixes(side: Sentences, longest: int) -> Ints:
    """The tokens of a text, in the order of the first `longest` words from each."""
    suffixes = np.argsort(side.words, kind="stable")
    counts = np.bincount(side.words)
    word_starts = starts_of(counts)
    for words in runs_of(counts, _SORTED_AT_ONCE):
        tokens = suffixes[word_starts[words[0]] : word_starts[words[-1] + 1]]
        ends = side.starts[np.searchsorted(side.starts, tokens, side="right")]
        sorter = Sorter(len(tokens))
        sorter.refine(ragged.cut(side.words, tokens, np.minimum(ends - tokens, longest)))
        tokens[:] = tokens[sorter.order]
    return suffixes


class SuffixArray:
    def __init__(self, side: Sentences, suffixes: Ints) -> None:
        self._text = np.insert(side.words, side.starts[1:], _END)
        self._starts = side.starts + np.arange(len(side.starts))
        self._suffixes = np.flatnonzero(self._text != _END)[suffixes]

    def ranges(self, phrases: Sentences) -> tuple[Ints, Ints]:
        """Where the occurrences of each phrase begin in the array, and how many there are."""
        firsts, sizes = np.empty((2, phrases.size), np.int64)
        _search(self._text, self._suffixes, *phrases, firsts, sizes)
        return firsts, sizes

    def sample(self, firsts: Ints, sizes: Ints, most: int) -> Occurrences:
        """Up to `most` of each range, evenly spaced so that results repeat; all if `most` is 0."""
        taken = np.minimum(sizes, most) if most else sizes
        phrase = np.repeat(np.arange(len(sizes)), taken)
        steps = ragged.ranges(np.zeros_like(taken), taken)
        places = self._suffixes[firsts[phrase] + steps * sizes[phrase] // taken[phrase]]
        order = np.argsort(places, kind="stable")
        sentence = np.searchsorted(self._starts, places[order], side="right") - 1
        position = places[order] - self._starts[sentence]
        return Occurrences(phrase[order], sentence, position, np.maximum(taken, 1) / sizes.clip(1))


@in_place
def _search(
    text: Ints, suffixes: Ints, words: Ints, starts: Ints, firsts: Ints, sizes: Ints
) -> None:
    for k in range(firsts.shape[0]):
        for past_equals in range(2):
            low, high = 0, suffixes.shape[0]
            while low < high:
                middle = (low + high) // 2
                if _compare(text, suffixes[middle], words, starts[k], starts[k + 1]) < past_equals:
                    low = middle + 1
                else:
                    high = middle
            if past_equals:
                sizes[k] = low - firsts[k]
            else:
                firsts[k] = low


@inlined
def _compare(text: Ints, place: int, words: Ints, first: int, end: int) -> int:
    """Below 0 if the text from `place` sorts before the phrase, and 0 if it begins with it."""
    for k in range(end - first):
        if text[place + k] != words[first + k]:
            return -1 if text[place + k] < words[first + k] else 1
    return 0
