"""Dropping rows of `phrase_table` and `hiero_rules`. The rows that stay keep their scores."""

from collections.abc import Callable
from typing import NamedTuple

from smtdb.store.database import Store

TABLES = {"phrase": "phrase_table", "chart": "hiero_rules"}


class Criteria(NamedTuple):
    top: int | None
    min_count: float | None
    is_significant: Callable[[float, float, float], bool] | None  # of c(f,e), c(f) and c(e)
    spared: dict[int, int]  # for a source of so many words, its rows that pass any test of counts


def size(store: Store, table: str) -> int:
    return int(store.value(f"SELECT count(*) FROM {table}"))


def prune(store: Store, table: str, criteria: Criteria) -> None:
    """Use it inside `store.writing`. A row with no count passes the tests of counts."""
    columns = ", ".join(n for [n] in store.rows("SELECT name FROM pragma_table_info(?)", [table]))
    tests = ["1" if criteria.min_count is None else "count >= :min_count"]
    if criteria.is_significant:
        _total_targets(store, table)
        store.connection.create_function("is_significant", 3, criteria.is_significant)
        of_target = "SELECT c FROM target_totals t WHERE t.target = r.target AND t.tm = r.tm"
        tests.append(f"count > 1 AND is_significant(count, source_total, ({of_target}))")
    words = "length(source) - length(replace(source, ' ', '')) + 1"
    spared = " ".join(f"WHEN {length} THEN {rows}" for length, rows in criteria.spared.items())
    store.execute(
        f"""CREATE TEMP TABLE kept AS SELECT {columns} FROM (
            SELECT *, row_number() OVER rivals AS place, total(count) OVER rivals AS source_total
            FROM {table} WINDOW rivals AS (
                PARTITION BY source, tm
                ORDER BY p_target_given_source DESC, lex_target_given_source DESC, target
                ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING)) AS r
        WHERE place <= coalesce(:top, place) AND (
                count IS NULL OR place <= CASE {words} {spared} END OR {" AND ".join(tests)})
            OR (source, target) IN (SELECT source, target FROM edits)
            OR source IN (SELECT text FROM taught_totals WHERE side = 'source')
                AND target IN (SELECT text FROM taught_totals WHERE side = 'target')""",
        {"top": criteria.top, "min_count": criteria.min_count},
    )
    with store.unindexed(table):
        store.execute(f"DELETE FROM {table}")
        store.execute(f"INSERT INTO {table} ({columns}) SELECT * FROM temp.kept")
    for scratch in ("kept", "target_totals"):
        store.execute(f"DROP TABLE IF EXISTS temp.{scratch}")


def _total_targets(store: Store, table: str) -> None:
    """c(e) of each target that was seen more than once."""
    store.execute(
        "CREATE TEMP TABLE target_totals (target, tm, c, PRIMARY KEY (target, tm)) WITHOUT ROWID"
    )
    store.execute(  # `+` keeps SQLite off the index, which would read the rows in random order
        f"INSERT INTO target_totals SELECT target, tm, total(count) AS c FROM {table}"
        " GROUP BY +target, tm HAVING c > 1"
    )


def shrink(store: Store) -> None:
    """Give the free pages back to the disk. It is a transaction of its own."""
    store.execute("VACUUM")
    store.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()


def file_bytes(store: Store) -> int:
    return int(store.value("PRAGMA page_count") * store.value("PRAGMA page_size"))
