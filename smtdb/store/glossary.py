"""Terms that translations must use, and wordings that they must not."""

from typing import NamedTuple

from smtdb.store.database import Store


class Term(NamedTuple):
    source: str  # tokens; a ban's is '' for anywhere
    target: str
    banned: bool


def terms(store: Store) -> list[Term]:
    rows = store.rows("SELECT source, target, banned FROM glossary ORDER BY id")
    return [Term(str(source), str(target), bool(banned)) for source, target, banned in rows]
