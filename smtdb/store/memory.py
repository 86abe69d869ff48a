"""Reading the stored pairs as a translation memory."""

import json
from collections.abc import Iterator, Sequence

from smtdb.store.database import Row, Store

_AT_ONCE = 50_000


def corpus_end(store: Store) -> tuple[int, int]:
    """The id of the last pair that `train` stored, and of that corpus. Later pairs were taught."""
    [row] = store.rows("SELECT coalesce(max(last_id), 0), coalesce(max(id), 0) FROM corpora")
    return int(row[0]), int(row[1])


def sources(store: Store, after: int, last: int | None) -> Iterator[tuple[str, bytes]]:
    """Blocks of the pairs that have a target: their ids, and their sources a line each."""
    last = store.value("SELECT coalesce(max(id), 0) FROM sentence_pairs") if last is None else last
    query = (
        "SELECT group_concat(id),"
        " CAST(group_concat(replace(source, char(10), ' '), char(10)) AS BLOB)"
        " FROM sentence_pairs WHERE id > ? AND id <= ? AND source <> '' AND target <> ''"
    )
    following = "SELECT min(id) - 1 FROM sentence_pairs WHERE id > ?"
    while (start := store.value(following, [after])) is not None and start < last:
        after = min(start + _AT_ONCE, last)
        [(ids, lines)] = store.rows(query, [start, after])
        if ids:
            yield ids, lines


def pairs(store: Store, ids: Sequence[int]) -> list[Row]:
    """(id, source tokens, source as read, target as read, whether it was taught) of each."""
    return store.rows(
        "SELECT id, CAST(source AS TEXT), source_text, target_text,"
        " id IN (SELECT sentence_id FROM lessons)"
        " FROM sentence_pairs WHERE id IN (SELECT value FROM json_each(?))",
        [json.dumps(ids)],
    )
