"""What people add while they review a model: edits and judgements."""

from sqlalchemy import Column, Integer, Table, Text

from smtdb.store.schema.base import metadata
from smtdb.store.schema.phrases import hiero_rules, phrase_table

edits = Table(
    "edits",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("action", Text, nullable=False),  # edit, fix or ban
    Column("source", Text, nullable=False),
    Column("target", Text, nullable=False),
    Column("lhs", Text),  # NULL for a phrase pair
    Column("tm", Text, nullable=False),
    Column("scores", Text, nullable=False),
    Column("made_at", Text, nullable=False),
)

# The rows that each edit took out of `phrase_table` or `hiero_rules`, for its undo.
displaced_entries = Table(
    "displaced_entries",
    metadata,
    Column("edit", Integer, nullable=False, index=True),
    *(
        Column(name, column.type)
        for name, column in (dict(phrase_table.c.items()) | dict(hiero_rules.c.items())).items()
    ),
)

ratings = Table(
    "ratings",
    metadata,
    Column("judge", Text, primary_key=True),
    Column("system", Text, primary_key=True),
    Column("source", Text, primary_key=True),
    Column("output", Text, nullable=False),
    Column("adequacy", Integer),
    Column("fluency", Integer),
    Column("made_at", Text, nullable=False),
)

votes = Table(
    "votes",
    metadata,
    Column("judge", Text, primary_key=True),
    Column("system_a", Text, primary_key=True),  # the one whose name sorts first
    Column("system_b", Text, primary_key=True),
    Column("source", Text, primary_key=True),
    Column("output_a", Text, nullable=False),
    Column("output_b", Text, nullable=False),
    Column("winner", Text),  # NULL for a tie
    Column("made_at", Text, nullable=False),
)
