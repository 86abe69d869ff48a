"""Writing `phrase_table` and `hiero_rules` in bulk."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from smtdb.store import bulk
from smtdb.store.database import Store
from smtdb.store.translation_models import ORIENTATIONS


def replace(
    store: Store,
    table: str,
    batches: Iterable[Mapping[str, Any]],
    constants: Mapping[str, str],
    threads: int = 1,
) -> None:
    """Put batches of columns in place of the rows of `constants["tm"]`. Key order is quickest.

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
            bulk.insert(store, table, columns, constants)


def sentences(store: Store, side: str) -> Iterator[str]:
    """The `source` or `target` tokens of every stored pair, also of those that training skips."""
    for rows in store.batches(f"SELECT {side} FROM sentence_pairs ORDER BY id"):
        yield from (text for (text,) in rows)
