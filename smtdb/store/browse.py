"""Paging through a relation by key.

A search is a few ranges of an index. Each is read in slices of a fixed number of keys, so no
query is long, no lock is held between pages, and a caller stops a search by not asking for more.
"""

import heapq
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

from smtdb.limits import MAX_LM_ORDER
from smtdb.store.browse_relations import Key, Relation, column_of, parse_filter
from smtdb.store.database import Row, Store
from smtdb.store.translation_models import SCORES

MATCHES = ("exact", "prefix", "word")
Page = list[dict[str, Any]]

_LAST = "\U0010ffff"
_SLICE_KEYS = 20_000
_PATIENCE_SECONDS = 0.03  # before a page is handed over short
_PAGES_SORTED_AT_ONCE = 10


@dataclass(frozen=True)
class _Range:
    """The rows whose first `key` column lies in `limits`, and that pass `tests`."""

    key: Key
    limits: tuple[str, str] | None = None
    fixed: tuple[str, ...] = ()  # conditions on the index's columns before `key`
    tests: tuple[str, ...] = ()
    values: dict[str, Any] = field(default_factory=dict)

    def where(self, tests: Sequence[str], values: dict[str, Any]) -> "_Range":
        return replace(self, tests=(*self.tests, *tests), values=self.values | values)


def pages(
    store: Store,
    relation: Relation,
    *,
    text: str,
    side: str,
    match: str,
    where: str,
    sort: str | None,
    descending: bool,
    size: int,
) -> Iterator[Page]:
    tests, values = parse_filter(relation, where)
    # Reading through this view fetches every row; reading through its table needs only an index.
    is_view_scan = relation.name == "reordering" and match == "word" and bool(text)
    ranges = [part.where(tests, values) for part in _ranges(store, relation, text, side, match)]
    reader = _Reader(store, replace(relation, name="phrase_table") if is_view_scan else relation)
    limit, score = size * _PAGES_SORTED_AT_ONCE, SCORES[side == "target"]
    if sort is not None:
        batches = reader.in_order_of(column_of(relation, sort), descending, ranges, limit)
    elif text and score in relation.columns:  # the text's own translations lead, likeliest first
        own = [part.where(tests, values) for part in _ranges(store, relation, text, side, "exact")]
        rest = [part.where([f"{side} <> :text"], {"text": text}) for part in ranges]
        batches = chain(reader.in_order_of(score, True, own, size), reader.in_key_order(rest, size))
    else:
        batches = reader.in_key_order(ranges, size)
    if is_view_scan:
        counted = relation.columns.index("prev_monotone")
        batches = ([row for row in batch if row[counted] is not None] for batch in batches)
    return _paged(relation.columns, batches, size)


def _ranges(store: Store, relation: Relation, text: str, side: str, match: str) -> list[_Range]:
    index = relation.indexes[side]
    whole = _Range(relation.key if relation.key in [("id",), ("rowid",)] else index)
    if not text:
        ranges = [whole]
    elif match == "word":
        ranges = _containing(relation, text, index, whole)
    else:
        ranges = [_Range(index, (text, text if match == "exact" else text + _LAST))]
    if relation.name != "ngrams":
        return ranges
    return [
        replace(part, fixed=("lm = :lm", "n = :n"), values=part.values | {"lm": lm, "n": n})
        for part in ranges
        for (lm,) in store.rows("SELECT name FROM language_models ORDER BY name <> 'main', name")
        for n in range(1, MAX_LM_ORDER + 1)
    ]


def _containing(relation: Relation, words: str, index: Key, whole: _Range) -> list[_Range]:
    """First what the index can find: text that begins with the words. Then all the rest."""
    column = index[0]
    starts = [words]
    if relation.name == "hiero_rules":
        starts += [f"[X,{gap}] {words}" for gap in (1, 2)]
    if relation.name == "sentence_pairs":
        starts = []
    ranges = [_Range(index, (start, f"{start} {_LAST}")) for start in starts]
    for number, start in enumerate(starts):
        limits = {f"from{number}": start, f"to{number}": f"{start} {_LAST}"}
        outside = [f"{column} NOT BETWEEN :from{number} AND :to{number}"]
        whole = whole.where(outside, limits)
        ranges[number + 1 :] = [later.where(outside, limits) for later in ranges[number + 1 :]]
    test = f"instr({column}, :words) AND instr(' ' || {column} || ' ', ' ' || :words || ' ')"
    return [
        replace(part, tests=(test, *part.tests), values=part.values | {"words": words})
        for part in (*ranges, whole)
    ]


class _Reader:
    """Its rows have the relation's columns, and then whatever they are ordered by."""

    def __init__(self, store: Store, relation: Relation) -> None:
        self._store, self._relation = store, relation

    def in_key_order(self, ranges: list[_Range], size: int) -> Iterator[list[Row]]:
        width = len(self._relation.columns)
        for part in ranges:
            after: Row | None = ()
            while after is not None:
                piece, end = self._slice(part, after)
                rows = self._select(piece, part.key, "", size)
                yield rows
                after = rows[-1][width:] if len(rows) == size else end

    def in_order_of(
        self, column: str, descending: bool, ranges: list[_Range], limit: int
    ) -> Iterator[list[Row]]:
        """No index has this order, so each pass keeps the best rows that follow the last pass's."""
        order = (f"coalesce({column}, -1e999)", *self._relation.key)
        direction, past, before = (" DESC", "<", ">") if descending else ("", ">", "<")
        choose = heapq.nlargest if descending else heapq.nsmallest
        width = len(self._relation.columns)
        last: Row = ()
        while True:
            best: list[Row] = []
            for piece in self._slices(ranges):
                piece = _bounded(piece, order, past, last, "last")
                if len(best) == limit:
                    piece = _bounded(piece, order, before, best[-1][width:], "worst")
                if rows := self._select(piece, order, direction, limit):
                    best = choose(limit, best + rows, key=lambda row: _comparable(row[width:]))
                yield []
            yield best
            if len(best) < limit:
                return
            last = best[-1][width:]

    def _slices(self, ranges: list[_Range]) -> Iterator[_Range]:
        for part in ranges:
            after: Row | None = ()
            while after is not None:
                piece, after = self._slice(part, after)
                yield piece

    def _slice(self, part: _Range, after: Row) -> tuple[_Range, Row | None]:
        """The next keys past `after`, and the last of them if the range goes on."""
        # One bound at each end, since SQLite seeks with only one.
        low, high = part.limits or (None, None)
        start = _bounded(replace(part, tests=()), part.key, ">", after, "after")
        if low is not None and not after:
            start = _bounded(start, part.key[:1], ">=", (low,), "low")
        rest = start if high is None else _bounded(start, part.key[:1], "<=", (high,), "high")
        key = ", ".join(part.key)
        ends = self._store.rows(
            f"SELECT {key} {self._from(rest)} ORDER BY {key} LIMIT 1 OFFSET {_SLICE_KEYS - 1}",
            rest.values,
        )
        piece = _bounded(start, part.key, "<=", ends[0], "end") if ends else rest
        return piece.where(part.tests, {}), ends[0] if ends else None

    def _select(self, piece: _Range, order: Key, direction: str, limit: int) -> list[Row]:
        columns = ", ".join((*self._relation.columns, *order))
        ordering = ", ".join(term + direction for term in order)
        key = ", ".join(self._relation.key)
        # Keys first: the index alone may tell which they are, and SQLite would fetch every row.
        chosen = f"SELECT {key} {self._from(piece)} ORDER BY {ordering} LIMIT {limit}"
        query = (
            f"SELECT {columns} FROM {self._relation.name} WHERE ({key}) IN ({chosen})"
            f" ORDER BY {ordering}"
        )
        return self._store.rows(query, piece.values)

    def _from(self, piece: _Range) -> str:
        conditions = " AND ".join((*piece.fixed, *piece.tests)) or "true"
        return f"FROM {self._relation.name} WHERE {conditions}"


def _bounded(part: _Range, columns: Key, operator: str, bound: Row, name: str) -> _Range:
    if not bound:
        return part
    values = {f"{name}{place}": value for place, value in enumerate(bound)}
    marks = ", ".join(f":{mark}" for mark in values)
    return part.where([f"({', '.join(columns)}) {operator} ({marks})"], values)


def _comparable(values: Row) -> list[tuple[bool, bool, Any]]:
    """SQLite's order: numbers, then text, then blobs."""
    return [(isinstance(value, bytes), isinstance(value, str), value) for value in values]


def _paged(columns: Key, batches: Iterator[list[Row]], size: int) -> Iterator[Page]:
    held: Page = []
    asked = time.monotonic()
    for batch in batches:
        held += [dict(zip(columns, row, strict=False)) for row in batch]
        while len(held) >= size or time.monotonic() - asked > _PATIENCE_SECONDS:
            yield held[:size]
            held, asked = held[size:], time.monotonic()
    if held:
        yield held
