"""Adding to the stored corpus, and reading it back as text."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from smtdb.store.database import Row, Store

_BATCH = 5000
_DELETED = (
    "pairs > 0 AND NOT EXISTS"
    " (SELECT 1 FROM sentence_pairs AS pair WHERE pair.id BETWEEN first_id AND last_id)"
)


class Held(NamedTuple):
    """A corpus that the model holds."""

    file: str
    digest: str
    pairs: int


def held(store: Store) -> list[Held]:
    query = f"SELECT file, digest, pairs FROM corpora WHERE NOT ({_DELETED}) ORDER BY id"
    return [Held(*row) for row in store.rows(query)]


def forget_deleted(store: Store) -> None:
    """Forget each corpus whose pairs someone has deleted, before their ids are used again."""
    store.execute(f"DELETE FROM skips WHERE corpus_id IN (SELECT id FROM corpora WHERE {_DELETED})")
    store.execute(f"DELETE FROM corpora WHERE {_DELETED}")


def last_id(store: Store) -> int:
    return int(store.value("SELECT coalesce(max(id), 0) FROM sentence_pairs"))


def begin_corpus(store: Store, corpus: Held, target_file: str | None, kind: str, new: int) -> int:
    """Record that `new` pairs of this corpus follow, and give its id."""
    first = last_id(store) + 1
    cursor = store.execute(
        "INSERT INTO corpora (file, digest, pairs, target_file, format, first_id, last_id)"
        " VALUES (?, ?, ?, ?, ?, ?, ?)",
        [*corpus, target_file, kind, first, first + new - 1],
    )
    return cursor.lastrowid or 0


def add_pairs(store: Store, pairs: Iterable[tuple[int, str, str, str, str]]) -> None:
    """Each is (id, source tokens, target tokens, source as read, target as read)."""
    store.insert(
        "sentence_pairs",
        ["id", "source", "target", "source_raw", "target_raw"],
        (
            (id, f, e, None if f_text == f else f_text, None if e_text == e else e_text)
            for id, f, e, f_text, e_text in pairs
        ),
    )


def add_skips(store: Store, skips: Iterable[Row]) -> None:
    columns = ["corpus_id", "line", "reason", "sentence_id", "source_text", "target_text"]
    store.insert("skips", columns, skips)


def revise_tokens(store: Store, side: str, revised: Callable[[str], str]) -> None:
    """Change one side's tokens in every stored pair, and keep its text as read."""
    query = f"SELECT id, {side}, {side}_text FROM sentence_pairs WHERE id > ? ORDER BY id LIMIT ?"
    update = f"UPDATE sentence_pairs SET {side} = ?1, {side}_raw = nullif(?2, ?1) WHERE id = ?3"
    last = 0
    while rows := store.rows(query, [last, _BATCH]):
        for id, tokens, text in rows:
            if (new := revised(tokens)) != tokens:
                store.execute(update, [new, text, id])
        last = rows[-1][0]


def texts(store: Store) -> Iterator[tuple[str, str]]:
    query = "SELECT source_text, target_text FROM sentence_pairs ORDER BY id"
    for batch in store.batches(query, size=_BATCH):
        yield from batch


def problems(store: Store) -> Iterator[str]:
    """For `smtdb check`."""
    for side in ("source", "target"):
        badly_spaced = store.value(
            f"SELECT min(id) FROM sentence_pairs WHERE typeof({side}) <> 'text'"
            f" OR instr({side}, '  ') OR {side} <> trim({side}, ' ')"
        )
        if badly_spaced is not None:
            yield f"sentence pair {badly_spaced}: its {side} is not tokens joined by single spaces"
    if store.value("SELECT 1 FROM skips WHERE corpus_id NOT IN (SELECT id FROM corpora)"):
        yield "skips has rows of a corpus that is not in corpora"
