"""A stable sort of records by fields that are sequences of numbers.

As many symbols as fit are packed into one 63-bit key. Records are sorted by that key, and only the
runs that still tie go on to their next symbols, and then to their next field.
"""

import numpy as np

from smtdb.arrays import Flags, Ints, Sentences
from smtdb.compiled import in_place, inlined

_BLOCK = 8  # so few keys are sorted by insertion
_SETTLED = -1


class Sorter:
    """`order` lists the records; `begins[k]` says that record `order[k]` differs from the last."""

    def __init__(self, size: int) -> None:
        self.order = np.arange(size)
        self.begins = np.zeros(size, np.bool_)
        self.begins[:1] = True

    def refine(self, *fields: Sentences) -> Ints:
        """Break ties by more fields. Gives the number of the run at each place of `order`."""
        size = len(self.order)
        spare = np.empty((2, size), np.int64)
        for words, starts in fields:
            bits = bits_for(int(words.max(initial=0)) + 1)
            depths = np.zeros(size, np.int32)
            keys = prefix_keys(Sentences(words, starts), bits).take(self.order)
            _refine(words, starts, bits, self.order, self.begins, depths, keys, *spare)
        return np.cumsum(self.begins) - 1


def bits_for(symbols: int) -> int:
    """The bits that hold any of so many symbols, or the end of a sequence."""
    return max(symbols, 1).bit_length()


def prefix_keys(sequences: Sentences, bits: int) -> Ints:
    """A number for each sequence that never falls as the sequences rise."""
    keys = np.empty(sequences.size, np.int64)
    _fill_keys(sequences.words, sequences.starts, bits, keys)
    return keys


@inlined
def _key(words: Ints, first: int, end: int, bits: int) -> int:
    key, shift = 0, 63 - bits
    while first < end and shift >= 0:
        key |= (int(words[first]) + 1) << shift
        first, shift = first + 1, shift - bits
    return key


@in_place
def _fill_keys(words: Ints, starts: Ints, bits: int, keys: Ints) -> None:
    for k in range(keys.shape[0]):
        keys[k] = _key(words, starts[k], starts[k + 1], bits)


@in_place
def _refine(
    words: Ints,
    starts: Ints,
    bits: int,
    order: Ints,
    begins: Flags,
    depths: Ints,  # at the first place of a run: how many symbols its records are known to share
    keys: Ints,  # at first, those of depth 0
    spare_keys: Ints,
    spare_order: Ints,
) -> None:
    low, per_key = 0, 63 // bits
    last_symbol = ((1 << bits) - 1) << (63 % bits)
    while low < order.shape[0]:
        high, depth = low + 1, depths[low]
        while high < order.shape[0] and not begins[high]:
            high += 1
        if high - low == 1 or depth == _SETTLED:
            low = high
            continue
        if depth:
            for k in range(low, high):
                keys[k] = _key(words, starts[order[k]] + depth, starts[order[k] + 1], bits)
        _merge_sort(keys, order, low, high, spare_keys, spare_order)
        for k in range(low, high):
            begins[k] = k == low or keys[k] != keys[k - 1]
            depths[k] = depth + per_key if keys[k] & last_symbol else _SETTLED


@inlined
def _merge_sort(
    keys: Ints, order: Ints, low: int, high: int, spare_keys: Ints, spare_order: Ints
) -> None:
    for k in range(low + 1, high):
        key, record, place = keys[k], order[k], k
        while (place - low) % _BLOCK and keys[place - 1] > key:
            keys[place], order[place] = keys[place - 1], order[place - 1]
            place -= 1
        keys[place], order[place] = key, record
    width = _BLOCK
    while width < high - low:
        middle = low + width
        while middle < high:
            if keys[middle - 1] > keys[middle]:
                end = min(middle + width, high)
                _merge(keys, order, middle - width, middle, end, spare_keys, spare_order)
            middle += 2 * width
        width *= 2


@inlined
def _merge(
    keys: Ints, order: Ints, low: int, middle: int, high: int, spare_keys: Ints, spare_order: Ints
) -> None:
    for k in range(low, middle):
        spare_keys[k], spare_order[k] = keys[k], order[k]
    left, right, place = low, middle, low
    while left < middle and right < high:
        # Arithmetic in place of a branch, which the processor would guess wrongly half the time.
        from_right = int(keys[right] < spare_keys[left])
        order[place] = spare_order[left] + from_right * (order[right] - spare_order[left])
        keys[place] = min(keys[right], spare_keys[left])
        left, right, place = left + 1 - from_right, right + from_right, place + 1
    for k in range(left, middle):
        keys[place + k - left], order[place + k - left] = spare_keys[k], spare_order[k]
