"""Counting every n-gram of a text, one length at a time.

An n-gram is a word followed by its *suffix*, a shorter n-gram. So if the places in the text are
already in order of the (n-1)-gram that starts at each, one stable sort by the word just before each
place puts them in order of n-gram. Equal n-grams then lie side by side.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from smtdb.arrays import Ints

_LOW_BITS = 0xFFFF_FFFF


class Level(NamedTuple):
    """The distinct n-grams of one length, in order. Each is known by its place in these arrays."""

    first: Ints  # its first word
    suffix: Ints  # the (n-1)-gram without its first word
    context: Ints  # the (n-1)-gram without its last word
    seen: Ints  # how often it occurs


def levels(text: Ints, vocabulary_size: int, begin: int) -> Iterator[Level]:
    """The unigrams, the bigrams and so on, of sentences that each start with the word `begin`."""
    empty_gram = np.zeros(vocabulary_size, np.int32)
    seen = np.bincount(text, minlength=vocabulary_size).astype(np.int32)
    level = Level(np.arange(vocabulary_size, dtype=np.int32), empty_gram, empty_gram, seen)
    _, places = _stable_sort(text)
    while len(level.first):
        yield level
        level, places = _extend(level, places, text, begin)


def _extend(shorter: Level, places: Ints, text: Ints, begin: int) -> tuple[Level, Ints]:
    """Put a word in front of each occurrence. `places` holds where they start, in their order."""
    has_room = shorter.first != begin
    places = places[np.repeat(has_room, shorter.seen)] - 1
    suffix = np.repeat(np.flatnonzero(has_room).astype(np.int32), shorter.seen[has_room])
    first, order = _stable_sort(text[places])
    places, suffix = places[order], suffix[order]

    is_new = np.ones(len(places), np.bool_)
    is_new[1:] = (first[1:] != first[:-1]) | (suffix[1:] != suffix[:-1])
    first, suffix = first[is_new], suffix[is_new]
    seen = np.diff(np.flatnonzero(is_new), append=len(places)).astype(np.int32)
    # The context of "a b c" is "a" followed by the context of "b c".
    context = np.searchsorted(
        _paired(shorter.first, shorter.suffix), _paired(first, shorter.context[suffix])
    )
    return Level(first, suffix, context.astype(np.int32), seen), places


def _stable_sort(words: Ints) -> tuple[Ints, Ints]:
    """The words in order, and where each came from. This is several times quicker than argsort."""
    keys = _paired(words, np.arange(len(words), dtype=np.int32))
    keys.sort()
    return (keys >> 32).astype(np.int32), (keys & _LOW_BITS).astype(np.int32)


def _paired(high: Ints, low: Ints) -> Ints:
    keys = high.astype(np.int64)
    keys <<= 32
    keys |= low
    return keys
