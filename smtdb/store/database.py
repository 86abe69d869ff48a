"""A model file, open: connections, transactions, and SQLite's errors in the user's terms."""

import sqlite3
import tempfile
import threading
import weakref
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from typing import Any

from smtdb.errors import Error, ModelError
from smtdb.store import failures, versions

Parameters = Sequence[Any] | Mapping[str, Any]
Row = tuple[Any, ...]

_WAIT_SECONDS = 2.0
_ROWS_PER_INSERT = 128


class _Connection(sqlite3.Connection):
    """A subclass, because the base takes no weak references."""


class Store:
    """One model file. Each thread that uses it gets a connection of its own."""

    def __init__(self, path: str | PathLike[str], *, create: bool = False) -> None:
        self.path = Path(path)
        self.location = self.path.absolute()  # the working folder may change
        self.is_new = create and versions.create_if_absent(self.path)
        versions.require_model(self.path)
        self._address = versions.address(self.path)
        self._local = threading.local()
        self._connections: weakref.WeakSet[_Connection] = weakref.WeakSet()
        self._lock = threading.Lock()
        self._closed = False
        self._watcher = self.connect()
        try:
            with self.explained():
                versions.upgrade(self._watcher, self.path)
        except BaseException:
            self._watcher.close()
            raise

    def connect(self) -> sqlite3.Connection:
        """A new connection, which closes with the store at the latest."""
        if self._closed:
            raise ModelError(f"{self.path} is closed; open it again with smtdb.open")
        with self.explained():
            connection = sqlite3.connect(
                self._address,
                uri=True,
                timeout=_WAIT_SECONDS,
                isolation_level=None,
                check_same_thread=False,
                factory=_Connection,
            )
            connection.execute("PRAGMA trusted_schema = OFF")
            connection.execute("PRAGMA secure_delete = FAST")
            connection.execute("PRAGMA cache_size = -32768")
        with self._lock:
            self._connections.add(connection)
        return connection

    @property
    def connection(self) -> sqlite3.Connection:
        if self._closed or not hasattr(self._local, "connection"):
            self._local.connection = self.connect()
        connection: sqlite3.Connection = self._local.connection
        return connection

    def close(self) -> None:
        if self._closed:
            return
        self._closed = True
        for connection in list(self._connections):
            if connection is not self._watcher:
                connection.close()
        # Leaving WAL makes the model one file that a read-only folder can hold. It fails while
        # others have the model open, and then the last of them does it.
        with suppress(sqlite3.Error):
            self._watcher.execute("PRAGMA busy_timeout = 0")
            self._watcher.execute("PRAGMA schema_version").fetchall()  # to learn the present mode
            self._watcher.execute("PRAGMA journal_mode = DELETE")
        self._watcher.close()

    @contextmanager
    def snapshot(self) -> Iterator[Path]:
        """A temporary copy of the model as last committed."""
        with tempfile.TemporaryDirectory(prefix="smtdb-") as folder:
            path = Path(folder) / "model.db"
            with self._lock, self.explained(), closing(sqlite3.connect(path)) as copy:
                self._watcher.backup(copy)
            yield path

    def version(self) -> int:
        """A number that changes whenever anyone, in any process, commits a change."""
        with self._lock, self.explained():
            return int(self._watcher.execute("PRAGMA data_version").fetchone()[0])

    @contextmanager
    def explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as failure:
            raise self._explain(failure) from failure

    def _explain(self, failure: sqlite3.Error) -> Error:
        if self._closed:
            return ModelError(f"{self.path} is closed; open it again with smtdb.open")
        return failures.explain(failure, self.path)

    def rows(self, query: str, parameters: Parameters = ()) -> list[Row]:
        try:
            return self.connection.execute(query, parameters).fetchall()
        except sqlite3.Error as failure:
            raise self._explain(failure) from failure

    def value(self, query: str, parameters: Parameters = ()) -> Any:
        """The first column of the first row, or None."""
        rows = self.rows(query, parameters)
        return rows[0][0] if rows else None

    def batches(
        self, query: str, parameters: Parameters = (), size: int = 20_000
    ) -> Iterator[list[Row]]:
        with self.explained():
            cursor = self.connection.execute(query, parameters)
            while batch := cursor.fetchmany(size):
                yield batch

    def execute(self, statement: str, parameters: Parameters = ()) -> sqlite3.Cursor:
        with self.explained():
            return self.connection.execute(statement, parameters)

    def insert(self, table: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        """Add many rows. It is quickest in key order, inside `unindexed`."""
        start = f"INSERT INTO {table} ({', '.join(columns)}) VALUES "
        marks = f"({','.join('?' * len(columns))})"
        whole = start + ",".join([marks] * _ROWS_PER_INSERT)
        rows = iter(rows)
        with self.explained():
            while chunk := list(islice(rows, _ROWS_PER_INSERT)):
                if len(chunk) == _ROWS_PER_INSERT:
                    self.connection.execute(whole, list(chain.from_iterable(chunk)))
                else:
                    self.connection.executemany(start + marks, chunk)

    @contextmanager
    def unindexed(self, table: str) -> Iterator[None]:
        """Drop a table's secondary indexes, and build them again after. Use it inside `writing`."""
        indexes = self.rows(
            "SELECT name, sql FROM sqlite_schema"
            " WHERE type = 'index' AND tbl_name = ? AND sql IS NOT NULL",
            [table],
        )
        for name, _ in indexes:
            self.execute(f"DROP INDEX {quoted(name)}")
        yield
        for _, definition in indexes:
            self.execute(definition)

    @contextmanager
    def reading(self) -> Iterator[None]:
        """All queries inside see the model as it was at the first of them."""
        with self._transaction("BEGIN"):
            yield

    @contextmanager
    def writing(self) -> Iterator[None]:
        """All changes inside become visible at once, or not at all. Readers go on meanwhile."""
        if not self.connection.in_transaction:
            self.execute("PRAGMA journal_mode = WAL")
        with self._transaction("BEGIN IMMEDIATE"):
            yield

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[None]:
        connection = self.connection
        if connection.in_transaction:
            yield
            return
        try:
            self.execute(begin)
            yield
            self.execute("COMMIT")
        except BaseException:
            with suppress(sqlite3.Error):
                connection.rollback()
            raise


def quoted(name: str) -> str:
    """A table's or a column's name, safe to put in SQL."""
    return '"' + name.replace('"', '""') + '"'
