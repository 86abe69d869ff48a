"""Users' own SQL: guarded, streamed, and cancellable from another thread."""

import re
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, suppress
from difflib import get_close_matches
from typing import Self

from smtdb.errors import Cancelled, Error, QueryError
from smtdb.store import failures
from smtdb.store.database import Parameters, Row, Store
from smtdb.store.query_guard import Guard
from smtdb.store.query_text import opening, statements

_STEPS_BETWEEN_CHECKS = 200_000
_BATCH_ROWS = 64
# A script with one of these manages its own transactions, or cannot run inside one.
_UNWRAPPABLE = {"begin", "commit", "end", "rollback", "savepoint", "vacuum", "pragma", "detach"}
_FAULTS_OF_THE_QUERY = {
    0,  # raised by Python's driver, as for a missing parameter
    sqlite3.SQLITE_ERROR,
    sqlite3.SQLITE_CONSTRAINT,
    sqlite3.SQLITE_MISMATCH,
    sqlite3.SQLITE_RANGE,
    sqlite3.SQLITE_TOOBIG,
}


class Query:
    """SQL on a connection of its own. `with` runs it, and iterating gives the rows as they come.

    Of several statements, the last gives the rows, and they succeed or fail together.
    """

    def __init__(self, store: Store, script: str, parameters: Parameters, write: bool) -> None:
        self._store, self._script, self._parameters = store, script, parameters
        self._write = write
        self._guard = Guard(write)
        self._connection: sqlite3.Connection | None = None
        self._rows: Iterator[Row] = iter(())
        self._cleanup = ExitStack()
        self._cancelled = False
        self.columns: list[str] = []
        self.changed = 0  # rows inserted, updated or deleted

    def __enter__(self) -> Self:
        with ExitStack() as cleanup:
            self._connection = cleanup.enter_context(closing(self._store.connect()))
            # A cursor left open would keep its lock on the file, even past its connection.
            cursor = cleanup.enter_context(closing(self._connection.cursor()))
            with self._explained():
                self._run(self._connection, cursor)
            self._cleanup = cleanup.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(sqlite3.ProgrammingError):  # the model was closed first
            self._cleanup.close()

    def __iter__(self) -> Iterator[Row]:
        if self._connection is None:
            raise QueryError("this query has not begun; read it inside a `with` block")
        return self._rows

    def cancel(self) -> None:
        """Make the query raise `Cancelled`, in whichever thread runs it."""
        self._cancelled = True
        if self._connection is not None:
            with suppress(sqlite3.ProgrammingError):  # it has already ended
                self._connection.interrupt()

    def _run(self, connection: sqlite3.Connection, cursor: sqlite3.Cursor) -> None:
        script = statements(self._script)
        if not script:
            raise QueryError("the query is empty; try SELECT name FROM sqlite_schema")
        if len(script) > 1 and self._parameters and not isinstance(self._parameters, Mapping):
            raise QueryError("several statements need named parameters, such as :word")
        wrapped = self._write and _UNWRAPPABLE.isdisjoint(map(opening, script))
        self._configure(connection)
        if wrapped:
            connection.execute("BEGIN")
        for number, statement in enumerate(script, 1):
            if self._cancelled:
                raise Cancelled("the query was cancelled")
            cursor.execute(statement, self._parameters)
            self.columns = [column[0] for column in cursor.description or ()]
            is_streamed = number == len(script) and self._guard.change is None
            self._rows = self._stream(cursor) if is_streamed else iter(cursor.fetchall())
        if wrapped:
            connection.execute("COMMIT")
        if self._write and connection.in_transaction:
            raise QueryError("the transaction was left open, so nothing changed; end with COMMIT")
        self.changed = connection.total_changes

    def _configure(self, connection: sqlite3.Connection) -> None:
        connection.execute(f"PRAGMA query_only = {not self._write}")
        connection.text_factory = lambda data: data.decode(errors="backslashreplace")
        connection.set_authorizer(self._guard)
        # Calling Python now and then also lets it notice Ctrl+C.
        connection.set_progress_handler(lambda: self._cancelled, _STEPS_BETWEEN_CHECKS)

    def _stream(self, cursor: sqlite3.Cursor) -> Iterator[Row]:
        with self._explained():
            while batch := cursor.fetchmany(_BATCH_ROWS):
                yield from batch

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as failure:
            raise self._explain(failure) from failure
        except (OverflowError, ValueError) as failure:
            raise QueryError(f"SQLite cannot take this query or parameter: {failure}") from failure

    def _explain(self, failure: sqlite3.Error) -> Error | KeyboardInterrupt:
        code = getattr(failure, "sqlite_errorcode", 0) & 0xFF
        if code == sqlite3.SQLITE_INTERRUPT:
            return Cancelled("the query was cancelled") if self._cancelled else KeyboardInterrupt()
        if not self._write and (self._guard.change or code == sqlite3.SQLITE_READONLY):
            return QueryError(
                f"{self._guard.change or 'a change'} is not allowed in a read-only query;"
                " allow writing with --write (in Python, write=True)"
            )
        if code in _FAULTS_OF_THE_QUERY:
            return QueryError(f"SQL: {failure}{_hint(self._store, str(failure))}")
        return failures.explain(failure, self._store.path)


def _hint(store: Store, message: str) -> str:
    if "supply a value for binding" in message or "number of bindings" in message:
        return " Give each with --param NAME=VALUE (in Python, in the second argument)."
    missing = re.fullmatch(r"no such (table|column): (?:\w+\.)?(.*)", message)
    if missing is None:
        return ""
    known = relations(store)
    names = set(known) if missing[1] == "table" else set().union(*known.values())
    close = get_close_matches(missing[2], sorted(names), n=2)
    return f"; did you mean {' or '.join(close)}?" if close else ""


def relations(store: Store) -> dict[str, list[str]]:
    """Each table's and view's columns."""
    found: dict[str, list[str]] = {}
    names = "SELECT name FROM sqlite_schema WHERE type IN ('table', 'view') ORDER BY name"
    for (name,) in store.rows(names):
        with suppress(Error):  # a user's view may rest on a table that has gone
            columns = store.rows("SELECT name FROM pragma_table_xinfo(?)", [name])
            found[name] = [column for (column,) in columns]
    return found
