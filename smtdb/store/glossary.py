"""Terms that translations must use, and wordings that they must not."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from smtdb.store.database import Store

_COLUMNS = "id, coalesce(source_text, source), coalesce(target_text, target), banned"


@dataclass(frozen=True)
class GlossaryEntry:
    id: int
    source: str  # as it was typed; a ban's is '' for anywhere
    target: str
    banned: bool


class Term(NamedTuple):
    source: str  # tokens; a ban's is '' for anywhere
    target: str
    banned: bool


def terms(store: Store) -> list[Term]:
    rows = store.rows("SELECT source, target, banned FROM glossary ORDER BY id")
    return [Term(str(source), str(target), bool(banned)) for source, target, banned in rows]


def entries(store: Store) -> list[GlossaryEntry]:
    rows = store.rows(f"SELECT {_COLUMNS} FROM glossary ORDER BY id")
    return [_entry(*row) for row in rows]


def add(store: Store, term: Term, source_text: str, target_text: str) -> GlossaryEntry:
    """It takes the place of an entry with the same tokens, so a ban and a term never clash."""
    store.execute("DELETE FROM glossary WHERE source = ? AND target = ?", term[:2])
    cursor = store.execute(
        "INSERT INTO glossary VALUES (NULL, ?, ?, ?, ?, ?)", [*term, source_text, target_text]
    )
    return GlossaryEntry(cursor.lastrowid or 0, source_text, target_text, term.banned)


def remove(store: Store, unwanted: Callable[[Term], bool]) -> list[GlossaryEntry]:
    found = [e for e, term in zip(entries(store), terms(store), strict=True) if unwanted(term)]
    for entry in found:
        store.execute("DELETE FROM glossary WHERE id = ?", [entry.id])
    return found


def _entry(id: int, source: object, target: object, banned: object) -> GlossaryEntry:
    return GlossaryEntry(id, str(source), str(target), bool(banned))


def problems(store: Store) -> Iterator[str]:
    for (id,) in store.rows(
        "SELECT id FROM glossary WHERE target = '' OR source = '' AND NOT banned"
    ):
        yield f"glossary: the entry {id} has an empty side; correct or DELETE it"
