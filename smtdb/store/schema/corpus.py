"""The training text."""

from sqlalchemy import Column, Computed, Integer, LargeBinary, Table, Text

from smtdb.store.schema.base import metadata, views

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

corpora = Table(
    "corpora",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("file", Text, nullable=False),
    Column("target_file", Text),  # of two line-aligned files
    Column("format", Text, nullable=False),
    Column("digest", Text, nullable=False),  # of the pairs, so that a repacked copy is known
    Column("pairs", Integer, nullable=False),
    Column("first_id", Integer, nullable=False),
    Column("last_id", Integer, nullable=False),
)

skips = Table(
    "skips",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("corpus_id", Integer, nullable=False),
    Column("line", Integer, nullable=False),
    Column("reason", Text, nullable=False),
    Column("sentence_id", Integer),  # if the pair keeps its place in `sentence_pairs`
    Column("source_text", Text, nullable=False),
    Column("target_text", Text, nullable=False),
)

views["skipped_pairs"] = (
    "SELECT file, line, reason, source_text, target_text, sentence_id, corpus_id"
    " FROM skips JOIN corpora ON corpora.id = corpus_id"
)

word_index = Table(
    "word_index",
    metadata,
    Column("side", Text, primary_key=True),
    Column("word", Text, primary_key=True),
    Column("pairs", Integer, nullable=False),
    Column("ids", LargeBinary),  # their differences, compressed; NULL for a very common word
)

truecase = Table(
    "truecase",
    metadata,
    Column("side", Text, primary_key=True),
    Column("word", Text, primary_key=True),
    Column("form", Text, primary_key=True),
    Column("inside", Integer, nullable=False),
    Column("first", Integer, nullable=False),
    sqlite_with_rowid=False,
)

spacing = Table(
    "spacing",
    metadata,
    Column("mark", Text, primary_key=True),
    Column("side", Text, primary_key=True),
    Column("gap", Text, primary_key=True),
    Column("count", Integer, nullable=False),
    sqlite_with_rowid=False,
)
