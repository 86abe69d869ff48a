"""Phrase pairs with their orientation counts, and grammar rules."""

from typing import Any

from sqlalchemy import REAL, Column, PrimaryKeyConstraint, Table, Text

from smtdb.store.schema.base import metadata, views
from smtdb.store.translation_models import MAIN, ORIENTATIONS, SCORES


def _pair_columns() -> list[Column[Any]]:
    return [
        Column("source", Text, nullable=False),
        Column("target", Text, nullable=False, index=True),
        Column("count", REAL),
        *(Column(score, REAL) for score in SCORES),
        Column("links", Text, nullable=False, server_default=""),
        Column("tm", Text, nullable=False, server_default=MAIN),
        Column("more_scores", Text),
    ]


phrase_table = Table(
    "phrase_table",
    metadata,
    *_pair_columns(),
    *(Column(orientation, REAL) for orientation in ORIENTATIONS),
    PrimaryKeyConstraint("source", "target", "tm"),
    sqlite_with_rowid=False,
)

# A view, so that a pair's text is stored once and the decoder needs no join.
views["reordering"] = (
    f"SELECT source, target, {', '.join(ORIENTATIONS)}, tm"
    " FROM phrase_table WHERE prev_monotone IS NOT NULL"
)

hiero_rules = Table(
    "hiero_rules",
    metadata,
    Column("lhs", Text, nullable=False),
    *_pair_columns(),
    Column("tree", Text, nullable=False, server_default=""),
    PrimaryKeyConstraint("source", "target", "lhs", "tm", "tree"),
    sqlite_with_rowid=False,
)
