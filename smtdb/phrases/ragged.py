"""Bulk operations on many short sequences of numbers that lie end to end."""

from collections.abc import Sequence

import numpy as np

from smtdb.arrays import Floats, Ints, Sentences, starts_of
from smtdb.compiled import in_place


def lengths_of(sequences: Sentences) -> Ints:
    return sequences.starts[1:] - sequences.starts[:-1]


def owners_of(starts: Ints) -> Ints:
    """For each item, the number of the sequence that it lies in."""
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))


def sums_by(groups: Ints, values: Floats) -> Floats:
    """The sum of the values of each group, added up in their order."""
    return np.asarray(np.bincount(groups, values), np.float64)


def ranges(firsts: Ints, lengths: Ints) -> Ints:
    """The numbers of several ranges, end to end."""
    starts = starts_of(lengths)
    return np.arange(starts[-1]) + np.repeat(firsts - starts[:-1], lengths)


def cut(words: Ints, firsts: Ints, lengths: Ints) -> Sentences:
    """Sequence k of the result is `words[firsts[k]:firsts[k] + lengths[k]]`."""
    starts = starts_of(lengths)
    pieces = np.empty(starts[-1], np.int32)
    _copy(words, np.ascontiguousarray(firsts, np.int64), pieces, starts)
    return Sentences(pieces, starts)


def take(sequences: Sentences, chosen: Ints) -> Sentences:
    firsts = sequences.starts.take(chosen)
    return cut(sequences.words, firsts, sequences.starts[1:].take(chosen) - firsts)


def join(parts: Sequence[Sentences]) -> Sentences:
    lengths = np.concatenate([lengths_of(part) for part in parts])
    return Sentences(np.concatenate([part.words for part in parts]), starts_of(lengths))


@in_place
def _copy(words: Ints, firsts: Ints, pieces: Ints, starts: Ints) -> None:
    for k in range(firsts.shape[0]):
        source, place = firsts[k], starts[k]
        while place < starts[k + 1]:
            pieces[place] = words[source]
            source += 1
            place += 1
