"""Storing another tool's table. Its rows come in any order, so they wait in temporary tables."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from smtdb.store.database import Store
from smtdb.store.translation_models import ORIENTATIONS, SCORES, TranslationModel

TABLES = {"phrase": "phrase_table", "chart": "hiero_rules"}

_SHARED = ("source", "target", "count", *SCORES, "more_scores", "links")
_STAGED = (*_SHARED, "lhs", "tree", "merit")


class Stored(NamedTuple):
    rows: int
    repeats: int  # rows left out, because a better one has the same text
    unoriented: int  # rows that the reordering table lacks


@contextmanager
def staged_reordering(store: Store, rows: Iterable[Sequence[Any]]) -> Iterator[None]:
    """Hold (source, target, *ORIENTATIONS) for `add`. Of two rows for a pair, the later counts."""
    columns = ("source", "target", *ORIENTATIONS)
    store.execute(
        f"CREATE TEMP TABLE staged_reordering ({', '.join(columns)},"
        " PRIMARY KEY (source, target) ON CONFLICT REPLACE) WITHOUT ROWID"
    )
    store.insert("staged_reordering", columns, rows)
    yield
    store.execute("DROP TABLE staged_reordering")


def add(
    store: Store, system: str, name: str, rows: Iterable[Sequence[Any]], oriented_by: str | None
) -> Stored:
    """Add rows of (source, target, count, *SCORES, more_scores, links, lhs, tree, merit).

    Of rows with the same text, the one of most merit stays. `oriented_by` says how a row finds its
    staged reordering: by its `pair`, by its `source`, or not at all.
    """
    store.execute(f"CREATE TEMP TABLE staged_rows ({', '.join(_STAGED)})")
    store.insert("staged_rows", _STAGED, rows)
    staged = store.value("SELECT count(*) FROM staged_rows")
    columns, join = [*_SHARED, "lhs", "tree"] if system == "chart" else [*_SHARED], ""
    if oriented_by:
        columns += ORIENTATIONS
        target = "target" if oriented_by == "pair" else "''"
        join = (
            f"LEFT JOIN (SELECT source AS f, target AS e, {', '.join(ORIENTATIONS)}"
            f" FROM staged_reordering) ON f = source AND e = {target}"
        )
    added = store.execute(
        f"INSERT OR IGNORE INTO {TABLES[system]} ({', '.join(columns)}, tm)"
        f" SELECT {', '.join(columns)}, ? FROM staged_rows {join}"
        " ORDER BY source, target, merit DESC, staged_rows.rowid",
        [name],
    ).rowcount
    store.execute("DROP TABLE staged_rows")
    query = "SELECT count(*) FROM phrase_table WHERE tm = ? AND prev_monotone IS NULL"
    return Stored(added, staged - added, store.value(query, [name]) if oriented_by else 0)


def remove(store: Store, model: TranslationModel) -> None:
    store.execute(f"DELETE FROM {TABLES[model.system]} WHERE tm = ?", [model.name])
    store.execute(
        "DELETE FROM translation_models WHERE system = ? AND name = ?", [model.system, model.name]
    )
