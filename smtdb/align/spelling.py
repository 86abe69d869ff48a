"""Words that are spelt alike: names, numbers, punctuation and cognates.

Words are compared in Latin letters without accents, so that Москва is like Moskau. Their likeness
is the share of their letters that is in their longest common subsequence. Letters that languages
often use for one sound count as one, and so does a doubled letter.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from anyascii import anyascii

from smtdb.align.grid import FIRST_WORD, Grid, shape_of
from smtdb.arrays import Floats, Ints, starts_of
from smtdb.compiled import in_place, inlined

_LONGEST = 62  # letters compared; a word's positions are the bits of one number
_ONE_SOUND = str.maketrans({"c": "k", "q": "k", "x": "ks", "j": "i", "y": "i", "w": "v", "z": "s"})
_SILENT = re.compile(r"([a-z])(?=\1)|(?<=[kt])h")
_LEAST_SHARE = 0.5
_LEAST_LETTERS = 3  # in common, unless the words are the same


class Spellings(NamedTuple):
    """A vocabulary, by grid numbers."""

    letters: Ints  # uint8
    starts: Ints
    bigrams: Ints  # a bit for each pair of neighbouring letters, to rule most words out quickly

    @classmethod
    def of(cls, words: Sequence[str]) -> "Spellings":
        latin = [b""] * FIRST_WORD + [_latin(word) for word in words]
        letters = np.frombuffer(b"".join(latin), np.uint8).copy()
        starts = starts_of([len(word) for word in latin])
        spaced = np.insert(letters, starts, ord(" ")).astype(np.int64)
        bits = 1 << ((spaced[:-1] * 131 + spaced[1:]) * 2654435761 >> 20) % 63
        bigrams = np.bitwise_or.reduceat(bits, starts[:-1] + np.arange(len(latin)))
        return cls(letters, starts, np.where(np.diff(starts) > 0, bigrams, 0))


def _latin(word: str) -> bytes:
    letters = (anyascii(word).lower() or word).replace("ph", "f").translate(_ONE_SOUND)
    return _SILENT.sub("", letters).encode(errors="replace")[:_LONGEST]


def likeness(grid: Grid, rows: Spellings, columns: Spellings) -> Floats:
    """From 0 to 1, for each cell."""
    result = np.zeros(grid.cells, np.float32)
    _compare(grid, rows, columns, np.zeros(256, np.int64), result)
    return result


@in_place
def _compare(grid: Grid, rows: Spellings, columns: Spellings, places: Ints, result: Floats) -> None:
    for pair in range(grid.starts.shape[0] - 1):
        start, height, width = shape_of(grid, pair)
        others = grid.given[grid.given_starts[pair] :]
        for row in range(1, height):
            word = grid.emitted[grid.emitted_starts[pair] + row]
            letters = rows.letters[rows.starts[word] : rows.starts[word + 1]]
            for place in range(letters.shape[0]):
                places[letters[place]] |= 1 << place
            for column in range(1, width):
                other = np.uint32(others[column])
                shared = rows.bigrams[word] & columns.bigrams[other]
                if 6 * _bits(shared) >= _bits(rows.bigrams[word] | columns.bigrams[other]):
                    theirs = columns.letters[columns.starts[other] : columns.starts[other + 1]]
                    result[start + row * width + column] = _likeness(
                        places, letters.shape[0], theirs
                    )
            for place in range(letters.shape[0]):
                places[letters[place]] = 0


@inlined
def _likeness(places: Ints, length: int, other: Ints) -> float:
    """The subsequence is found a word at a time, after Allison and Dix (1986)."""
    unmatched = everything = (1 << length) - 1
    for index in range(other.shape[0]):
        matches = unmatched & places[other[index]]
        unmatched = ((unmatched + matches) | (unmatched - matches)) & everything
    common = length - _bits(unmatched)
    share = 2 * common / max(length + other.shape[0], 1)
    if share == 1 or (share >= _LEAST_SHARE and common >= _LEAST_LETTERS):
        return float(share)
    return 0.0


@inlined
def _bits(number: int) -> int:
    """How many bits are set. The compiler makes this loop one instruction."""
    count = 0
    while number:
        number &= number - 1
        count += 1
    return count
