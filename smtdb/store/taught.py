"""The approved pairs. Each is a row of `lessons`, and an aligned row of `sentence_pairs`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from smtdb.errors import InputError
from smtdb.store.database import Row, Store
from smtdb.store.failures import damaged

Link = tuple[int, int]

_LOG_BYTES = 256 << 20

_LESSONS = (
    "SELECT id, source_text, target_text, source, target, links, taught_at, sentence_id"
    " FROM taught_pairs"
)


@dataclass(frozen=True)
class Lesson:
    """An approved pair."""

    id: int
    source: str  # as it was typed
    target: str
    source_tokens: list[str]
    target_tokens: list[str]
    links: list[Link]
    taught_at: str
    sentence_id: int


def checkpoint_rarely(store: Store) -> None:
    """A lesson changes hundreds of scattered pages. Copying them from SQLite's log to their places
    takes longer than the lesson, and far less when many lessons' pages are copied together.
    """
    pages = _LOG_BYTES // int(store.value("PRAGMA page_size"))
    store.rows(f"PRAGMA wal_autocheckpoint = {pages}")


def exist(store: Store) -> bool:
    return bool(store.value("SELECT 1 FROM lessons LIMIT 1"))


def last_id(store: Store) -> int:
    return int(store.value("SELECT coalesce(max(id), 0) FROM lessons"))


def approved(store: Store, source: str) -> tuple[str, str] | None:
    """The tokens and the links of the latest target that was approved for these tokens."""
    query = "SELECT target, links FROM taught_pairs WHERE source = ? ORDER BY id DESC LIMIT 1"
    return next(iter(store.rows(query, [source])), None)


def approved_text(store: Store, text: str) -> str | None:
    """The latest approved translation of exactly this text, as it was typed.

    It gives way to a later pair whose source differs only in its spaces or capitals.
    """
    target: str | None = store.value(
        "SELECT target_text FROM taught_pairs AS own WHERE source_text = ? AND NOT EXISTS"
        " (SELECT 1 FROM taught_pairs WHERE source = own.source AND target <> own.target"
        " AND id > own.id) ORDER BY id DESC LIMIT 1",
        [text.strip(" \t\r\n")],
    )
    return target


def add(
    store: Store, texts: Sequence[str], tokens: Sequence[list[str]], links: list[Link]
) -> Lesson:
    """Store a pair, given as its source and its target."""
    cursor = store.execute(
        "INSERT INTO sentence_pairs (source, target, source_raw, target_raw)"
        " VALUES (?1, ?2, nullif(?3, ?1), nullif(?4, ?2))",
        [*map(" ".join, tokens), *texts],
    )
    now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    cursor = store.execute(
        "INSERT INTO lessons VALUES (NULL, ?, ?, ?, ?)",
        [cursor.lastrowid, texts[0], _written(links), now],
    )
    lesson = by_id(store, cursor.lastrowid)
    put_links(store, lesson)
    return lesson


def remove(store: Store, lesson: Lesson) -> None:
    store.execute("DELETE FROM lessons WHERE id = ?", [lesson.id])
    store.execute("DELETE FROM sentence_pairs WHERE id = ?", [lesson.sentence_id])
    for table in ("alignments", "alignment_scores"):
        store.execute(f"DELETE FROM {table} WHERE sentence_id = ?", [lesson.sentence_id])


def put_links(store: Store, lesson: Lesson) -> None:
    """Give the stored pair the lesson's links. Its score is the share of words that have one."""
    number, links = lesson.sentence_id, lesson.links
    store.execute("DELETE FROM alignments WHERE sentence_id = ?", [number])
    columns = ["sentence_id", "source_index", "target_index"]
    store.insert("alignments", columns, ((number, *link) for link in links))
    linked = len({i for i, _ in links}) + len({j for _, j in links})
    score = round(linked / (len(lesson.source_tokens) + len(lesson.target_tokens)), 4)
    store.execute("INSERT OR REPLACE INTO alignment_scores VALUES (?, ?)", [number, score])


def adopt_links(store: Store) -> None:
    """Give each lesson the links that its stored pair now has."""
    store.execute(
        "UPDATE lessons SET links = coalesce((SELECT group_concat(source_index || '-' ||"
        " target_index, ' ') FROM alignments WHERE sentence_id = lessons.sentence_id), '')"
    )


def by_id(store: Store, id: int | None) -> Lesson:
    """That lesson, or else the last."""
    if id is None:
        rows = store.rows(f"{_LESSONS} ORDER BY id DESC LIMIT 1")
    else:
        rows = store.rows(f"{_LESSONS} WHERE id = ?", [id]) if abs(id) < 1 << 63 else []
    if not rows:
        which = "" if id is None else f" {id}"
        raise InputError(f"{store.path} has no taught pair{which}; `smtdb teach --list` lists them")
    return _lesson(store, rows[0])


def history(store: Store) -> list[Lesson]:
    return [_lesson(store, row) for row in store.rows(f"{_LESSONS} ORDER BY id")]


def _lesson(store: Store, row: Row) -> Lesson:
    id, source_text, target_text, source, target, text, taught_at, sentence_id = row
    try:
        f, e = source.split(" "), target.split(" ")
        links = [(int(i), int(j)) for i, j in (link.split("-") for link in text.split())]
        if all(i < len(f) and j < len(e) for i, j in links):
            return Lesson(id, source_text, target_text, f, e, links, taught_at, sentence_id)
    except (AttributeError, TypeError, ValueError):
        pass
    raise damaged(store.path, f"the links of the taught pair {id} do not fit its sentences")


def _written(links: list[Link]) -> str:
    return " ".join(f"{i}-{j}" for i, j in links)


def problems(store: Store) -> Iterator[str]:
    """For `smtdb check`."""
    from smtdb.store import glossary, taught_ngrams

    history(store)
    for (id,) in store.rows("SELECT id FROM lessons EXCEPT SELECT id FROM taught_pairs"):
        yield f"lessons: the pair of lesson {id} is not in sentence_pairs; DELETE the lesson"
    if store.value("SELECT 1 FROM taught_words WHERE lesson NOT IN (SELECT id FROM lessons)"):
        yield "taught_words has rows of a lesson that is not in lessons; DELETE them"
    yield from taught_ngrams.problems(store)
    yield from glossary.problems(store)
