"""Language models. Search reads the same numbers from `packed_arrays`."""

from sqlalchemy import REAL, Column, Integer, Table, Text

from smtdb.store.schema.base import metadata

language_models = Table(
    "language_models",
    metadata,
    Column("name", Text, primary_key=True),
    Column("max_n", Integer, nullable=False),
    Column("origin", Text, nullable=False),  # corpus, text or import
    Column("recipe", Text, nullable=False),  # changes whenever it would come out differently
    Column("checksum", Text, nullable=False),  # of its rows in `ngrams`, to notice an edit
    sqlite_with_rowid=False,
)

ngrams = Table(
    "ngrams",
    metadata,
    Column("lm", Text, primary_key=True),
    Column("n", Integer, primary_key=True),
    Column("ngram", Text, primary_key=True),
    Column("log10_prob", REAL, nullable=False),
    Column("log10_backoff", REAL, nullable=False),
    sqlite_with_rowid=False,
)
