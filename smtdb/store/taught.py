"""The approved pairs."""

from smtdb.store.database import Store


def exist(store: Store) -> bool:
    return bool(store.value("SELECT 1 FROM lessons LIMIT 1"))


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
