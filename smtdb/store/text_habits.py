"""What a raw corpus shows about its languages' capitals and spaces."""

from collections.abc import Iterable, Mapping

from smtdb.store.database import Row, Store


def forms(store: Store, side: str, word: str) -> list[Row]:
    """Each (form, count inside sentences, count as first word) of a lower-case word."""
    return store.rows(
        "SELECT CAST(form AS TEXT), CAST(inside AS INTEGER), CAST(first AS INTEGER) FROM truecase"
        " WHERE side = ? AND word = ? AND form <> '' AND instr(form, ' ') = 0",
        [side, word],
    )


def add_forms(store: Store, side: str, rows: Iterable[tuple[str, str, int, int]]) -> None:
    """Add (word, form, inside, first) to the counts."""
    with store.explained():
        store.connection.executemany(
            "INSERT INTO truecase VALUES (?, ?, ?, ?, ?) ON CONFLICT DO UPDATE"
            " SET inside = inside + excluded.inside, first = first + excluded.first",
            ((side, *row) for row in sorted(rows)),
        )


def first_forms(store: Store, side: str) -> Iterable[Row]:
    """Each form that began a sentence, and how often."""
    query = "SELECT form, first FROM truecase WHERE side = ? AND first > 0"
    return (row for batch in store.batches(query, [side]) for row in batch)


def spacing(store: Store) -> dict[tuple[str, str], str]:
    """The commonest gap on each side of each punctuation mark."""
    rows = store.rows("SELECT mark, side, CAST(gap AS TEXT) FROM spacing ORDER BY count, gap")
    return {(mark, side): gap for mark, side, gap in rows}


def add_gaps(store: Store, counts: Mapping[tuple[str, str, str], int]) -> None:
    with store.explained():
        store.connection.executemany(
            "INSERT INTO spacing VALUES (?, ?, ?, ?)"
            " ON CONFLICT DO UPDATE SET count = count + excluded.count",
            [(*key, count) for key, count in counts.items()],
        )
