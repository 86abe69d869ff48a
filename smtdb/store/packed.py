"""Flat arrays kept in the model as bytes, for what is read too often to be rows.

A model file is data from anywhere: whoever loads an array checks its contents before a kernel
uses them as indexes.
"""

import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from smtdb.store.database import Row, Store
from smtdb.store.failures import damaged

_PART_BYTES = 1 << 20


def save(store: Store, name: str, array: NDArray[Any], part_bytes: int = _PART_BYTES) -> list[int]:
    """Gives each part's checksum."""
    flat = np.ascontiguousarray(array, array.dtype.newbyteorder("<")).reshape(-1)
    data, kind = flat.view(np.uint8).data, flat.dtype.name
    starts = range(0, max(len(data), 1), part_bytes)
    checksums = [zlib.crc32(data[start : start + part_bytes]) for start in starts]
    store.execute("DELETE FROM packed_arrays WHERE name = ?", [name])
    with store.explained():
        store.connection.executemany(
            "INSERT INTO packed_arrays VALUES (?, ?, ?, ?, ?, ?)",
            (
                (name, part, kind, len(flat), checksums[part], data[start : start + part_bytes])
                for part, start in enumerate(starts)
            ),
        )
    return checksums


def read_parts(store: Store, name: str, first: int, checksums: list[int]) -> bytes | None:
    """The parts from `first` on, or None unless they have these checksums."""
    query = "SELECT data FROM packed_arrays WHERE name = ? AND part BETWEEN ? AND ? ORDER BY part"
    parts = [data for [data] in store.rows(query, [name, first, first + len(checksums) - 1])]
    is_same = [isinstance(data, bytes) and zlib.crc32(data) for data in parts] == checksums
    return b"".join(parts) if is_same else None


def load(store: Store, name: str, dtype: DTypeLike) -> NDArray[Any]:
    kind = np.dtype(dtype).newbyteorder("<")
    with store.reading():
        [(size, length, stored_kind)] = store.rows(
            "SELECT sum(length(data)), max(length), max(dtype) FROM packed_arrays WHERE name = ?",
            [name],
        )
        if (
            stored_kind != kind.name
            or not isinstance(length, int)
            or size != length * kind.itemsize
        ):
            raise damaged(store.path, f"the packed array {name} is missing or cut short")
        array, filled = np.empty(size, np.uint8), 0
        query = "SELECT crc32, data FROM packed_arrays WHERE name = ? ORDER BY part"
        for [(checksum, data)] in store.batches(query, [name], size=1):
            if not isinstance(data, bytes) or zlib.crc32(data) != checksum:
                raise damaged(store.path, f"the packed array {name} fails its checksum")
            array[filled : filled + len(data)] = np.frombuffer(data, np.uint8)
            filled += len(data)
    return array.view(kind)


def save_words(store: Store, name: str, words: Sequence[str]) -> None:
    save(store, name, np.frombuffer("".join(f"{word} " for word in words).encode(), np.uint8))


def load_words(store: Store, name: str) -> list[str]:
    try:
        return load(store, name, np.uint8).tobytes().decode().split(" ")[:-1]
    except UnicodeDecodeError:
        raise damaged(store.path, f"the packed array {name} is not text") from None


def delete(store: Store, prefix: str) -> None:
    """Remove every array whose name begins with `prefix`."""
    store.execute(
        "DELETE FROM packed_arrays WHERE name >= ? AND name < ?", [prefix, prefix + "\U0010ffff"]
    )


def stamp(store: Store, prefix: str) -> tuple[Row, ...]:
    """A cheap value that changes with the arrays whose names begin with `prefix`."""
    query = "SELECT name, crc32 FROM packed_arrays WHERE name >= ? AND name < ? ORDER BY name, part"
    return tuple(store.rows(query, [prefix, prefix + "\U0010ffff"]))


def catalogue(store: Store) -> dict[str, str]:
    """Each array's name and type."""
    return dict(store.rows("SELECT name, dtype FROM packed_arrays WHERE part = 0"))
