"""Inserting many rows that are held column by column."""

from collections.abc import Iterator, Mapping
from typing import Any

from smtdb.store.database import Store

_ROWS_PER_INSERT = 256
# SQLite leaves an eighth of each page empty when keys ascend. So one row in this many is held back
# until its page has been made, and goes into that room.
_HELD_BACK = 9
_ROWS_AT_ONCE = _ROWS_PER_INSERT * _HELD_BACK * 8


def insert(
    store: Store, table: str, columns: Mapping[str, Any], constants: Mapping[str, str | int]
) -> None:
    """A column has `len`, slices and `tolist`. `constants` are the same in every row.

    Key order is quickest.
    """
    # OR FAIL spares SQLite a journal for each statement; the job's transaction undoes a failure.
    start = f"INSERT OR FAIL INTO {table} ({', '.join([*columns, *constants])}) VALUES "
    row = f"({','.join(['?'] * len(columns) + list(map(_literal, constants.values())))})"
    whole, width = start + ",".join([row] * _ROWS_PER_INSERT), len(columns)
    with store.explained():
        connection = store.connection
        for values in _interleaved(list(columns.values())):
            if len(values) == _ROWS_PER_INSERT * width:
                connection.execute(whole, values)
            else:
                rest = (values[k : k + width] for k in range(0, len(values), width))
                connection.executemany(start + row, rest)


def _literal(value: str | int) -> str:
    return str(value) if isinstance(value, int) else "'" + value.replace("'", "''") + "'"


def _interleaved(columns: list[Any]) -> Iterator[list[Any]]:
    """The values of one statement's rows at a time, with no Python step for each row."""
    size, width = len(columns[0]), len(columns)
    for first in range(0, size, _ROWS_AT_ONCE):
        end = min(first + _ROWS_AT_ONCE, size)
        values: list[Any] = [None] * ((end - first) * width)
        for place, column in enumerate(columns):
            items = column[first:end].tolist()
            held = items[::_HELD_BACK]
            del items[::_HELD_BACK]
            values[place::width] = items + held
        step = _ROWS_PER_INSERT * width
        yield from (values[k : k + step] for k in range(0, len(values), step))
