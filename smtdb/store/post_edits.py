"""Work in hand on a file that is being post-edited."""

from datetime import UTC, datetime
from typing import NamedTuple

from smtdb.store.database import Store

Key = tuple[str, int]  # a source text, and how often the file had it before

_SAME = "file = ? AND source_text = ? AND occurrence = ?"


class Saved(NamedTuple):
    target: str
    approved: bool
    lesson: int | None  # what its approval taught, if that has not been undone


def of_file(store: Store, file: str) -> dict[Key, Saved]:
    query = "SELECT source_text, occurrence, target_text, approved, lesson FROM post_edits"
    return {
        (source, occurrence): Saved(str(target), bool(approved), lesson)
        for source, occurrence, target, approved, lesson in store.rows(
            f"{query} WHERE file = ?", [file]
        )
    }


def lesson_of(store: Store, file: str, key: Key) -> int | None:
    query = f"SELECT lesson FROM post_edits WHERE {_SAME} AND lesson IN (SELECT id FROM lessons)"
    lesson: int | None = store.value(query, [file, *key])
    return lesson


def save(store: Store, file: str, key: Key, saved: Saved) -> None:
    now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ")
    store.execute("REPLACE INTO post_edits VALUES (?, ?, ?, ?, ?, ?, ?)", [file, *key, *saved, now])


def files(store: Store) -> list[str]:
    """The latest first."""
    query = "SELECT file FROM post_edits GROUP BY file ORDER BY max(saved_at) DESC"
    return [str(file) for (file,) in store.rows(query)]
