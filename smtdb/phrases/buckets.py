"""Dealing records into buckets that wait in memory, and on disk once memory is full."""

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from smtdb.arrays import Ints, Sentences, starts_of
from smtdb.errors import LimitError
from smtdb.phrases import ragged
from smtdb.phrases.records import Records
from smtdb.phrases.sorting import prefix_keys


@dataclass
class _Column:
    """An array whose rows `cuts[b]:cuts[b + 1]` belong to bucket b."""

    cuts: Ints
    values: NDArray[Any]  # with no rows once they are on disk
    offset: int | None = None  # in the file


class Dealt(NamedTuple):
    """One batch of records, in the order of their buckets and in the narrowest types."""

    words: dict[str, _Column]
    lengths: dict[str, _Column]
    facts: dict[str, _Column]


class Dealer(NamedTuple):
    """Cuts the range of one text into buckets. Equal texts share a bucket, and buckets ascend."""

    field: str
    bits: int
    splitters: Ints

    @classmethod
    def fitted(cls, sample: Records, field: str, bits: int, buckets: int) -> "Dealer":
        keys = np.sort(prefix_keys(sample.texts[field], bits))
        places = np.arange(1, min(buckets, len(keys))) * len(keys) // min(buckets, len(keys) or 1)
        return cls(field, bits, np.unique(keys[places]))

    def deal(self, records: Records) -> Dealt:
        keys = prefix_keys(records.texts[self.field], self.bits)
        buckets = np.searchsorted(self.splitters, keys, side="right")
        cuts = starts_of(np.bincount(buckets, minlength=len(self.splitters) + 1))
        dealt = records.take(np.argsort(_narrowed(buckets), kind="stable"))
        texts = dealt.texts.items()
        return Dealt(
            {name: _Column(text.starts[cuts], _narrowed(text.words)) for name, text in texts},
            {name: _Column(cuts, _narrowed(ragged.lengths_of(text))) for name, text in texts},
            {name: _Column(cuts, _narrowed(fact)) for name, fact in dealt.facts.items()},
        )


def _narrowed(values: NDArray[Any]) -> NDArray[Any]:
    """Integers, none negative, in as few bytes as hold them."""
    if values.dtype.kind != "i":
        return values
    return values.astype(np.min_scalar_type(values.max(initial=0)))


class Buckets:
    """Takes dealt batches, and gives each bucket's records back in the order that they came."""

    def __init__(self, memory: int) -> None:
        self.spilled_bytes = 0
        self._room = memory
        self._batches: list[Dealt] = []
        self._file: IO[bytes] | None = None

    def add(self, batch: Dealt) -> None:
        self._batches.append(batch)
        for column in (column for group in batch for column in group.values()):
            self._room -= column.values.nbytes
            if self._room < 0:
                self._spill(column)

    def __len__(self) -> int:
        return len(self._batches[0].lengths["source"].cuts) - 1 if self._batches else 0

    def __iter__(self) -> Iterator[Records]:
        for bucket in range(len(self)):
            words, lengths, facts = (
                {name: self._gather([part[name] for part in parts], bucket) for name in parts[0]}
                for parts in zip(*self._batches, strict=True)
            )
            texts = {
                name: Sentences(words[name].astype(np.int32), starts_of(lengths[name]))
                for name in words
            }
            yield Records(texts, facts)

    def close(self) -> None:
        self._batches.clear()
        if self._file:
            self._file.close()

    def _spill(self, column: _Column) -> None:
        try:
            # Unbuffered, so that a full disk shows here and not at some later read.
            self._file = self._file or tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
            unwritten = column.values.reshape(-1).view(np.uint8).data
            while unwritten:
                unwritten = unwritten[self._file.write(unwritten) :]
        except OSError as failure:
            raise LimitError(
                f"cannot write a temporary file ({failure.strerror}); free some disk space,"
                " set TMPDIR to a folder with more, or raise --memory"
            ) from failure
        column.offset = self.spilled_bytes
        self.spilled_bytes += column.values.nbytes
        column.values = column.values[:0].copy()

    def _gather(self, columns: list[_Column], bucket: int) -> NDArray[Any]:
        return np.concatenate([self._read(column, bucket) for column in columns])

    def _read(self, column: _Column, bucket: int) -> NDArray[Any]:
        first, end = column.cuts[bucket : bucket + 2].tolist()
        if column.offset is None or self._file is None:
            return column.values[first:end]
        kind, row_shape = column.values.dtype, column.values.shape[1:]
        row_bytes = kind.itemsize * (row_shape[0] if row_shape else 1)
        self._file.seek(column.offset + first * row_bytes)
        data = self._file.read((end - first) * row_bytes)
        return np.frombuffer(data, kind).reshape(end - first, *row_shape)
