"""How the user worded each source word, lesson by lesson."""

from collections.abc import Iterable

from smtdb.store.database import Store
from smtdb.store.taught import Lesson


def add(store: Store, lesson: Lesson, wordings: Iterable[tuple[str, str, float]]) -> None:
    """Each is a source word, the target words linked to it, and how unexpected those were."""
    columns = ["source", "target", "surprise", "lesson"]
    store.insert("taught_words", columns, ((*wording, lesson.id) for wording in wordings))


def remove(store: Store, lesson: Lesson) -> None:
    store.execute("DELETE FROM taught_words WHERE lesson = ?", [lesson.id])


def latest(store: Store, word: str, most: int) -> list[tuple[str, float]]:
    """The word's wordings with their surprise, the newest first."""
    return store.rows(
        "SELECT CAST(target AS TEXT), CAST(surprise AS REAL) FROM taught_words WHERE source = ?"
        " ORDER BY lesson DESC LIMIT ?",
        [word, most],
    )


def drop_unseen_forms(store: Store, side: str, words: Iterable[str]) -> None:
    """Remove the truecaser's rows whose counts an undo has brought to nothing."""
    for word in words:
        store.execute(
            "DELETE FROM truecase WHERE side = ? AND word = ? AND inside <= 0 AND first <= 0",
            [side, word],
        )
