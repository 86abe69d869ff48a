"""The rounds of each tuning run, and earlier weights."""

from sqlalchemy import REAL, Column, Integer, Table, Text

from smtdb.store.schema.base import metadata

tuning_rounds = Table(
    "tuning_rounds",
    metadata,
    Column("job_id", Integer, primary_key=True),
    Column("round", Integer, primary_key=True),  # 0 has the weights that the run began with
    Column("system", Text, nullable=False),
    Column("bleu", REAL, nullable=False),
    Column("candidates", Integer, nullable=False),
    Column("kept", Integer, nullable=False),
    sqlite_with_rowid=False,
)

weight_sets = Table(
    "weight_sets",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("job_id", Integer, nullable=False),
    Column("system", Text, nullable=False),
    Column("origin", Text, nullable=False),
    Column("bleu", REAL),
)

saved_weights = Table(
    "saved_weights",
    metadata,
    Column("set_id", Integer, primary_key=True),
    Column("feature", Text, primary_key=True),
    Column("weight", REAL, nullable=False),
    sqlite_with_rowid=False,
)
