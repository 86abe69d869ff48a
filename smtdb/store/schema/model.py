"""Tables about the model as a whole."""

from sqlalchemy import REAL, Column, Integer, LargeBinary, Table, Text

from smtdb.store.schema.base import metadata

settings = Table(
    "settings",
    metadata,
    Column("key", Text, primary_key=True),
    Column("value", Text, nullable=False),
    sqlite_with_rowid=False,
)

jobs = Table(
    "jobs",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("status", Text, nullable=False),
    Column("settings", Text, nullable=False),
    Column("started_at", Text, nullable=False),
    Column("finished_at", Text),
    Column("report", Text, nullable=False, server_default="{}"),
    Column("holder", Text),
)

weights = Table(
    "weights",
    metadata,
    Column("system", Text, primary_key=True),
    Column("feature", Text, primary_key=True),
    Column("weight", REAL, nullable=False),
    sqlite_with_rowid=False,
)

translation_models = Table(
    "translation_models",
    metadata,
    Column("system", Text, primary_key=True),
    Column("name", Text, primary_key=True),
    Column("settings", Text, nullable=False),
    sqlite_with_rowid=False,
)

packed_arrays = Table(
    "packed_arrays",
    metadata,
    Column("name", Text, primary_key=True),
    Column("part", Integer, primary_key=True),
    Column("dtype", Text, nullable=False),
    Column("length", Integer, nullable=False),
    Column("crc32", Integer, nullable=False),
    Column("data", LargeBinary, nullable=False),
)
