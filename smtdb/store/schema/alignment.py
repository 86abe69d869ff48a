"""Word translation probabilities, links, and the aligners' other parameters.

A `direction` is `forward`, in which source words give rise to target words, or `reverse`. Its
*given* side is the one it starts from, and its *emitted* side the other.
"""

from sqlalchemy import REAL, Column, Computed, Index, Integer, Table, Text

from smtdb.store.schema.base import metadata, views

lexicon = Table(
    "lexicon",
    metadata,
    Column("source", Text),
    Column("target", Text),
    Column("p_target_given_source", REAL),
    Column("p_source_given_target", REAL),
    Index("lexicon_by_source", "source", "target"),
    Index("lexicon_by_target", "target", "source"),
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


def _parameters(name: str, **keys: type[Integer] | type[Text]) -> Table:
    """A table of one kind of probability, `p`, of both directions."""
    columns = [Column(key, kind) for key, kind in keys.items()]
    direction, p = Column("direction", Text, nullable=False), Column("p", REAL, nullable=False)
    return Table(name, metadata, direction, *columns, p)


alignment_parameters = Table(
    "alignment_parameters",
    metadata,
    Column("direction", Text, primary_key=True),
    Column("name", Text, primary_key=True),
    Column("value", REAL, nullable=False),
    sqlite_with_rowid=False,
)

word_classes = Table(
    "word_classes",
    metadata,
    Column("side", Text, primary_key=True),
    Column("word", Text, primary_key=True),
    Column("class", Integer, nullable=False),
    sqlite_with_rowid=False,
)

_parameters("ibm2_positions", given_length=Integer, emitted_index=Integer, given_index=Integer)
_parameters("hmm_jumps", word=Text, at_start=Integer, jump=Integer)
_parameters("fertilities", word=Text, fertility=Integer)
_parameters("ibm3_positions", emitted_length=Integer, given_index=Integer, emitted_index=Integer)
_parameters("ibm4_distortions", given_class=Integer, emitted_class=Integer, jump=Integer)
_parameters("ibm5_vacancies", head=Integer, emitted_class=Integer, jump=Integer)
