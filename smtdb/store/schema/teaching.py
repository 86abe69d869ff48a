"""What users teach: approved pairs, their traces in the other tables, terms, and work in hand."""

from sqlalchemy import REAL, Column, Integer, Table, Text

from smtdb.store.schema.base import metadata, views

# The pair itself is in `sentence_pairs`, so that training learns from it too.
lessons = Table(
    "lessons",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("sentence_id", Integer, nullable=False, unique=True),
    Column("source_text", Text, nullable=False, index=True),
    Column("links", Text, nullable=False),  # they outlive a new alignment of the corpus
    Column("taught_at", Text, nullable=False),
    sqlite_autoincrement=True,
)

views["taught_pairs"] = (
    "SELECT lessons.id, lessons.source_text, target_text, source, target, links, taught_at,"
    " sentence_id FROM lessons JOIN sentence_pairs ON sentence_pairs.id = sentence_id"
)

taught_words = Table(
    "taught_words",
    metadata,
    Column("source", Text, primary_key=True),
    Column("lesson", Integer, primary_key=True),
    Column("target", Text, nullable=False),  # the words that it was linked to
    Column("surprise", REAL, nullable=False),  # 0 if the model's usual wording was kept
    sqlite_with_rowid=False,
)

# c(f) and c(e) of the sides that teaching has touched, and what their probabilities divide by.
taught_totals = Table(
    "taught_totals",
    metadata,
    Column("owner", Text, primary_key=True),  # lexicon, phrase/TM or chart/TM
    Column("side", Text, primary_key=True),
    Column("text", Text, primary_key=True),
    Column("trained", REAL, nullable=False),
    Column("taught", REAL, nullable=False),
    Column("divisor", REAL, nullable=False),
    sqlite_with_rowid=False,
)

taught_ngrams = Table(
    "taught_ngrams",
    metadata,
    Column("context", Text, primary_key=True),
    Column("word", Text, primary_key=True),
    Column("count", Integer, nullable=False),
    Column("trained_log10_prob", REAL, nullable=False),
    Column("is_new", Integer, nullable=False),  # training did not list it
    Column("log10_prob", REAL, nullable=False),
    Column("revision", Integer, nullable=False, index=True),  # so that search reads only the news
    sqlite_with_rowid=False,
)

glossary = Table(
    "glossary",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("source", Text, nullable=False, index=True),  # a ban's is '' for anywhere
    Column("target", Text, nullable=False),
    Column("banned", Integer, nullable=False, server_default="0"),
    Column("source_text", Text),
    Column("target_text", Text),
)

post_edits = Table(
    "post_edits",
    metadata,
    Column("file", Text, primary_key=True),
    Column("source_text", Text, primary_key=True),
    Column("occurrence", Integer, primary_key=True),  # so that the file may gain or lose lines
    Column("target_text", Text, nullable=False),
    Column("approved", Integer, nullable=False),
    Column("lesson", Integer),
    Column("saved_at", Text, nullable=False),
    sqlite_with_rowid=False,
)
