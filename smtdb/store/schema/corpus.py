"""The training text."""

from sqlalchemy import Column, Computed, Integer, Table, Text

from smtdb.store.schema.base import metadata

sentence_pairs = Table(
    "sentence_pairs",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("source", Text, nullable=False, index=True),
    Column("target", Text, nullable=False, index=True),
    Column("source_text", Text, Computed("coalesce(source_raw, source)", persisted=False)),
    Column("target_text", Text, Computed("coalesce(target_raw, target)", persisted=False)),
    # NULL where the text as read equals its tokens, so that it is stored once.
    Column("source_raw", Text),
    Column("target_raw", Text),
)
