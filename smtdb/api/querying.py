"""Running SQL."""

from collections.abc import Iterable

from smtdb.api.base import ModelBase
from smtdb.store.database import Parameters, Row
from smtdb.store.query import Query


class Rows(list[Row]):
    """A query's rows, as tuples."""

    def __init__(self, rows: Iterable[Row], columns: list[str], changed: int) -> None:
        super().__init__(rows)
        self.columns = columns
        self.changed = changed  # rows inserted, updated or deleted


class Querying(ModelBase):
    def sql(self, query: str, parameters: Parameters = (), *, write: bool = False) -> Rows:
        """Run SQL, and give all of its rows. Without `write` it can change nothing."""
        with self.stream_sql(query, parameters, write=write) as running:
            return Rows(running, running.columns, running.changed)

    def stream_sql(self, query: str, parameters: Parameters = (), *, write: bool = False) -> Query:
        """Like `sql`, for many rows or a long wait. Another thread may `cancel()` the result.

        >>> with model.stream_sql("SELECT * FROM phrase_table") as rows:
        ...     for row in rows: ...
        """
        return Query(self._store, query, parameters, write)

    @property
    def revision(self) -> int:
        """A number that changes whenever anyone, in any process, changes the model."""
        return self._store.version()
