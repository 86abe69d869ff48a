"""The rows of one source side, with the arrays that search needs of them."""

from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints, starts_of
from smtdb.store.database import Row

SYMBOL, ANCHOR = range(2)


class Entry(NamedTuple):
    source: str
    rows: Sequence[Row]
    numbers: Floats  # each row's local features, its orientation scores, and its target's length
    words: Ints  # the targets, end to end: each SYMBOL, and its ANCHOR's place in the source side
    bundles: Sequence[tuple[int, ...]] = ()  # for rules: see `rule_rows.py`

    @classmethod
    def joined(cls, entries: Sequence["Entry"]) -> "Entry":
        return cls(
            entries[0].source,
            [row for entry in entries for row in entry.rows],
            np.concatenate([entry.numbers for entry in entries]),
            np.concatenate([entry.words for entry in entries]),
        )

    def only(self, kept: Sequence[bool]) -> "Entry":
        flags = np.array(kept)
        edges = starts_of([bundle[0] for bundle in self.bundles])[:-1]
        sizes = np.add.reduceat(flags.astype(np.int64), edges).tolist() if self.bundles else []
        return Entry(
            self.source,
            list(compress(self.rows, kept)),
            self.numbers[flags],
            self.words[flags.repeat(self.numbers[:, -1].astype(np.int64))],
            [(size, *old[1:]) for size, old in zip(sizes, self.bundles, strict=True) if size],
        )


def count_rows(entries: Sequence[Entry]) -> int:
    return sum([len(entry.rows) for entry in entries]) if entries else 0


def parse_links(text: object, sources: int, targets: int) -> list[tuple[int, int]]:
    """A row's inner links. Anyone may have edited them, so those that make no sense are dropped."""
    halves = (link.partition("-") for link in str(text).split(" "))
    links = [(int(i), int(j)) for i, _, j in halves if i.isdecimal() and j.isdecimal()]
    return [(i, j) for i, j in links if i < sources and j < targets]
