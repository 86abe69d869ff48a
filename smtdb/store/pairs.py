"""Writing `phrase_table` and `hiero_rules` in bulk."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Protocol

from smtdb.store.database import Store
from smtdb.store.translation_models import ORIENTATIONS

_ROWS_PER_INSERT = 256


class Column(Protocol):
    def __len__(self) -> int: ...
    def __getitem__(self, rows: slice, /) -> "Column": ...
    def tolist(self) -> Any: ...


def replace(
    store: Store,
    table: str,
    batches: Iterable[Mapping[str, Any]],
    constants: Mapping[str, str],
    threads: int = 1,
) -> None:
    """Put batches of `Column`s in place of the rows of `constants["tm"]`. Key order is quickest.

    `constants` are the columns that are the same in every row. A column `orientations`, six
    numbers wide, stands for those of ORIENTATIONS.
    """
    store.execute(f"PRAGMA threads = {min(threads - 1, 4)}")  # helpers for sorting the index
    with store.unindexed(table):
        if store.value(f"SELECT 1 FROM {table} WHERE tm <> ? LIMIT 1", [constants["tm"]]):
            store.execute(f"DELETE FROM {table} WHERE tm = ?", [constants["tm"]])
        else:
            store.execute(f"DELETE FROM {table}")  # frees whole pages, unread
        for batch in batches:
            columns = dict(batch)
            if "orientations" in columns:
                columns.update(zip(ORIENTATIONS, columns.pop("orientations").T, strict=True))
            _insert(store, table, columns, constants)


def _insert(
    store: Store, table: str, columns: Mapping[str, Column], constants: Mapping[str, str]
) -> None:
    # OR FAIL spares SQLite a journal for each statement; the job's transaction undoes a failure.
    start = f"INSERT OR FAIL INTO {table} ({', '.join([*columns, *constants])}) VALUES "
    literals = ["'" + text.replace("'", "''") + "'" for text in constants.values()]
    row = f"({','.join(['?'] * len(columns) + literals)})"
    whole, width = start + ",".join([row] * _ROWS_PER_INSERT), len(columns)
    with store.explained():
        connection = store.connection
        for values in _interleaved(list(columns.values())):
            if len(values) == _ROWS_PER_INSERT * width:
                connection.execute(whole, values)
            else:
                rest = (values[k : k + width] for k in range(0, len(values), width))
                connection.executemany(start + row, rest)


def _interleaved(columns: list[Column]) -> Iterator[list[Any]]:
    """The values of one statement's rows at a time, with no Python step for each row."""
    size = len(columns[0])
    for first in range(0, size, _ROWS_PER_INSERT):
        end = min(first + _ROWS_PER_INSERT, size)
        values: list[Any] = [None] * ((end - first) * len(columns))
        for place, column in enumerate(columns):
            values[place :: len(columns)] = column[first:end].tolist()
        yield values


def sentences(store: Store, side: str) -> Iterator[str]:
    """The `source` or `target` tokens of every stored pair, also of those that training skips."""
    for rows in store.batches(f"SELECT {side} FROM sentence_pairs ORDER BY id"):
        yield from (text for (text,) in rows)
