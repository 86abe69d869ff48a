"""Inserting many rows that are held column by column."""

from collections.abc import Iterator, Mapping
from typing import Any, Protocol

from smtdb.store.database import Store

_ROWS_PER_INSERT = 256


class Column(Protocol):
    def __len__(self) -> int: ...
    def __getitem__(self, rows: slice, /) -> "Column": ...
    def tolist(self) -> Any: ...


def insert(
    store: Store, table: str, columns: Mapping[str, Any], constants: Mapping[str, str | int]
) -> None:
    """`constants` are the columns that are the same in every row. Key order is quickest."""
    # OR FAIL spares SQLite a journal for each statement; the job's transaction undoes a failure.
    start = f"INSERT OR FAIL INTO {table} ({', '.join([*columns, *constants])}) VALUES "
    literals = [
        str(value) if isinstance(value, int) else "'" + value.replace("'", "''") + "'"
        for value in constants.values()
    ]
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
