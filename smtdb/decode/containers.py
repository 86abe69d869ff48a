"""A heap and a hash table for kernels, in arrays that the caller allocates."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtdb.compiled import inlined, with_fields

Records = NDArray[Any]
Record = Any  # one of them: a reference, so setting a field changes the array

HEAP_ENTRY = np.dtype([("priority", "f8"), ("value", "i8")])
SLOT = np.dtype([("key", "i8"), ("value", "i4"), ("epoch", "i4")])


def records(shape: int | tuple[int, ...], dtype: np.dtype[Any]) -> Records:
    """Uninitialised."""
    return with_fields(np.empty(shape, dtype))


def zeroed(shape: int | tuple[int, ...], dtype: np.dtype[Any]) -> Records:
    return with_fields(np.zeros(shape, dtype))


@inlined
def heap_push(heap: Records, size: int, priority: float, value: int) -> int:
    """Add to a heap of `size` entries, the highest priority first. Gives the new size."""
    place = size
    while place > 0:
        parent = (place - 1) >> 1
        if heap[parent].priority >= priority:
            break
        heap[place] = heap[parent]
        place = parent
    heap[place].priority = priority
    heap[place].value = value
    return size + 1


@inlined
def heap_replace(heap: Records, size: int, priority: float, value: int) -> None:
    """Put a new entry in the place of the first."""
    place, child = 0, 1
    while child < size:
        if child + 1 < size:
            child += heap[child + 1].priority > heap[child].priority
        if heap[child].priority <= priority:
            break
        heap[place] = heap[child]
        place, child = child, 2 * child + 1
    heap[place].priority = priority
    heap[place].value = value


@inlined
def heap_pop(heap: Records, size: int) -> int:
    """Drop the first entry. Gives the new size."""
    size -= 1
    heap_replace(heap, size, heap[size].priority, heap[size].value)
    return size


@inlined
def mix(signature: int, value: int) -> Any:
    """Fold a value into a 64-bit signature. Equal signatures are taken to mean equal values."""
    mixed = np.uint64(np.int64(signature) + np.int64(value) + 1) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(32))) * np.uint64(0xD6E8FEB86659FD93)
    return np.int64(mixed ^ (mixed >> np.uint64(32)))


def hash_table(entries: int) -> Records:
    """Room for that many signatures. A slot is free unless it has the epoch in use, so moving to a
    new epoch empties the table; epochs count from 1."""
    return zeroed(1 << (2 * entries).bit_length(), SLOT)


@inlined
def find_or_add(table: Records, epoch: int, signature: int, value: int) -> int:
    """The value stored for the signature, after storing this one if there was none."""
    mask = table.shape[0] - 1
    place = signature & mask
    while table[place].epoch == epoch:
        if table[place].key == signature:
            return int(table[place].value)
        place = (place + 1) & mask
    table[place].key = signature
    table[place].value = value
    table[place].epoch = epoch
    return value
