"""A row of the phrase table, the rule table or the lexicon, as `lookup` gives it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from smtdb.store.browse_relations import RELATIONS
from smtdb.store.database import Row, Store
from smtdb.store.examples import Example
from smtdb.store.translation_models import ORIENTATIONS, SCORES

ENTRY_TABLES = ("phrase_table", "hiero_rules", "lexicon")


@dataclass(frozen=True)
class Entry:
    """A score that its table does not have is None."""

    table: str
    source: str
    target: str
    count: float | None = None
    p_target_given_source: float | None = None
    p_source_given_target: float | None = None
    lex_target_given_source: float | None = None
    lex_source_given_target: float | None = None
    links: list[tuple[int, int]] = field(default_factory=list)
    orientations: dict[str, float] = field(default_factory=dict)  # counts
    lhs: str | None = None
    tm: str | None = None
    examples: list[Example] = field(default_factory=list)

    @classmethod
    def from_row(cls, table: str, row: Mapping[str, Any]) -> "Entry":
        """From a row that `browse` gave. The NULL word becomes the empty text."""
        numbers = {name: row[name] for name in row if isinstance(row[name], int | float)}
        pairs = [link.partition("-") for link in str(row.get("links") or "").split(" ")]
        scores: dict[str, Any] = {name: numbers.get(name) for name in ("count", *SCORES)}
        return cls(
            table,
            str(row["source"] or ""),
            str(row["target"] or ""),
            **scores,
            links=[(int(i), int(j)) for i, _, j in pairs if i.isdecimal() and j.isdecimal()],
            orientations={name: numbers[name] for name in ORIENTATIONS if name in numbers},
            lhs=row.get("lhs"),
            tm=row.get("tm"),
        )

    @property
    def most_examples(self) -> int:
        """A phrase pair cannot have more examples than its count, so a search can end there."""
        counted = self.table == "phrase_table" and self.count is not None and 0 < self.count < 1e9
        return math.ceil(self.count or 0) if counted else 10**9


def stored(store: Store, table: str, side: str, text: str, limit: int) -> list[Entry]:
    columns = RELATIONS[table].columns
    score, other = (SCORES[0], "target") if side == "source" else (SCORES[1], "source")
    rows = store.rows(
        f"SELECT {', '.join(columns)} FROM {table} WHERE {side} = ? AND {other} IS NOT NULL"
        f" ORDER BY {score} DESC, {other} LIMIT ?",
        [text, limit],
    )
    return [Entry.from_row(table, dict(zip(columns, row, strict=True))) for row in rows]


def extracted(source: str, row: Row, tm: str) -> Entry:
    """From a row that a suffix array made on demand."""
    columns = ("target", "count", *SCORES, "links", "more_scores", *ORIENTATIONS)
    values = dict(zip(columns, row, strict=True))
    return Entry.from_row("phrase_table", values | {"source": source, "tm": tm})


def has_rows(store: Store, table: str) -> bool:
    return bool(store.value(f"SELECT 1 FROM {table} LIMIT 1"))
