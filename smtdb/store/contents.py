"""The sizes of a model's tables, and the checks that it is whole."""

import sqlite3
from collections.abc import Iterator

from smtdb.errors import ModelError
from smtdb.store import (
    alignment,
    corpus_writer,
    edits,
    jobs,
    lm,
    networks,
    packed,
    pair_checks,
    settings,
    taught,
    tuning,
    weights,
)
from smtdb.store.database import Store, quoted

_MOST_PROBLEMS = 20  # of each kind


def relations(store: Store) -> dict[str, str]:
    """Each relation's name, and whether it is a table or a view."""
    return dict(
        store.rows(
            "SELECT name, type FROM sqlite_schema WHERE type IN ('table', 'view')"
            " AND name NOT LIKE 'sqlite_%' AND name <> 'alembic_version' ORDER BY name"
        )
    )


def sizes(store: Store) -> dict[str, dict[str, int | None]]:
    """Rows and bytes of each relation, with its indexes. A view has no bytes of its own."""
    try:
        query = (
            "SELECT tbl_name, sum(pgsize) FROM dbstat('main', 1) JOIN sqlite_schema USING (name)"
            " GROUP BY tbl_name"
        )
        stored = dict(store.connection.execute(query).fetchall())
    except sqlite3.OperationalError:  # not every build of SQLite has dbstat
        stored = {}
    return {
        name: {
            "rows": store.value(f"SELECT count(*) FROM {quoted(name)}"),
            "bytes": stored.get(name),
        }
        for name in relations(store)
    }


def problems(store: Store) -> list[str]:
    found = [text for (text,) in store.rows(f"PRAGMA integrity_check({_MOST_PROBLEMS})")]
    if found != ["ok"]:
        return [f"the file is damaged: {' '.join(text.split())}" for text in found]
    if found := list(_schema_problems(store)):
        return found
    parts = (corpus_writer, alignment, pair_checks, lm, networks, edits, taught, tuning)
    for check in (_record_problems, _array_problems, *(part.problems for part in parts)):
        try:
            found += [text for text, _ in zip(check(store), range(_MOST_PROBLEMS), strict=False)]
        except ModelError as failure:
            found.append(str(failure))
    return list(dict.fromkeys(found))


def _schema_problems(store: Store) -> Iterator[str]:
    from smtdb.store.schema import metadata, views

    present = relations(store)
    yield from (f"{name} is missing" for name in (*metadata.tables, *views) if name not in present)
    indexes = {
        name for (name,) in store.rows("SELECT name FROM sqlite_schema WHERE type = 'index'")
    }
    for name in metadata.tables.keys() & present.keys():
        table = metadata.tables[name]
        columns = {c for (c,) in store.rows("SELECT name FROM pragma_table_xinfo(?)", [name])}
        yield from (f"{name} has no column {c.name}" for c in table.c if c.name not in columns)
        yield from (
            f"the index {i.name} is missing" for i in table.indexes if i.name not in indexes
        )


def _record_problems(store: Store) -> Iterator[str]:
    settings.everything(store)
    for (system,) in store.rows("SELECT DISTINCT system FROM weights"):
        weights.read(store, system)
    for job in jobs.history(store):
        if job.status == "done" and job.finished_at is None:
            yield f"job {job.id} is done, but has no finishing time"


def _array_problems(store: Store) -> Iterator[str]:
    for name, dtype in packed.catalogue(store).items():
        try:
            packed.load(store, name, dtype)
        except TypeError:
            yield f"the packed array {name} has the unknown type {dtype!r}"
