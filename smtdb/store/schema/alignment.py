"""Word translation probabilities, links, and the aligners' other parameters.

A `direction` is `forward`, in which source words give rise to target words, or `reverse`. Its
*given* side is the one it starts from, and its *emitted* side the other.
"""

from sqlalchemy import REAL, Column, Computed, Integer, Table, Text

from smtdb.store.schema.base import metadata, views

lexicon = Table(
    "lexicon",
    metadata,
    Column("source", Text, index=True),
    Column("target", Text, index=True),
    Column("p_target_given_source", REAL),
    Column("p_source_given_target", REAL),
)

alignments = Table(
    "alignments",
    metadata,
    Column("sentence_id", Integer, primary_key=True),
    Column("source_index", Integer, primary_key=True),
    Column("target_index", Integer, primary_key=True),
    Column("posterior", REAL, Computed("thousandths / 1000.0", persisted=False)),
    Column("thousandths", Integer),  # 2 bytes a link, where a REAL takes 8
    sqlite_with_rowid=False,
)

alignment_scores = Table(
    "alignment_scores",
    metadata,
    Column("sentence_id", Integer, primary_key=True),
    Column("score", REAL, nullable=False),
)

views["scored_pairs"] = (
    "SELECT id, score, source_text, target_text"
    " FROM alignment_scores JOIN sentence_pairs ON id = sentence_id"
)

alignment_iterations = Table(
    "alignment_iterations",
    metadata,
    Column("step", Integer, primary_key=True),
    Column("run", Text, nullable=False),
    Column("model", Text, nullable=False),
    Column("iteration", Integer, nullable=False),
    Column("forward_perplexity", REAL, nullable=False),
    Column("reverse_perplexity", REAL, nullable=False),
)

lexicon_history = Table(
    "lexicon_history",
    metadata,
    Column("source", Text, primary_key=True),
    Column("target", Text, primary_key=True),
    Column("step", Integer, primary_key=True),
    Column("p_target_given_source", REAL, nullable=False),
    sqlite_with_rowid=False,
)
