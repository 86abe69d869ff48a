"""Format version 1. It stays as it is: a change to the format is a new revision."""

import sqlalchemy as sa
from alembic import op

revision = "1"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "alignment_iterations",
        sa.Column("step", sa.Integer, nullable=False),
        sa.Column("model", sa.Text, nullable=False),
        sa.Column("iteration", sa.Integer, nullable=False),
        sa.Column("forward_perplexity", sa.REAL, nullable=False),
        sa.Column("reverse_perplexity", sa.REAL, nullable=False),
        sa.PrimaryKeyConstraint("step"),
    )
    op.create_table(
        "alignment_parameters",
        sa.Column("direction", sa.Text, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("value", sa.REAL, nullable=False),
        sa.PrimaryKeyConstraint("direction", "name"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "alignment_scores",
        sa.Column("sentence_id", sa.Integer, nullable=False),
        sa.Column("score", sa.REAL, nullable=False),
        sa.PrimaryKeyConstraint("sentence_id"),
    )
    op.create_table(
        "alignments",
        sa.Column("sentence_id", sa.Integer, nullable=False),
        sa.Column("source_index", sa.Integer, nullable=False),
        sa.Column("target_index", sa.Integer, nullable=False),
        sa.Column("posterior", sa.REAL, sa.Computed("thousandths / 1000.0", persisted=False)),
        sa.Column("thousandths", sa.Integer),
        sa.PrimaryKeyConstraint("sentence_id", "source_index", "target_index"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "corpora",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("file", sa.Text, nullable=False),
        sa.Column("target_file", sa.Text),
        sa.Column("format", sa.Text, nullable=False),
        sa.Column("digest", sa.Text, nullable=False),
        sa.Column("pairs", sa.Integer, nullable=False),
        sa.Column("first_id", sa.Integer, nullable=False),
        sa.Column("last_id", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "displaced_entries",
        sa.Column("edit", sa.Integer, nullable=False),
        sa.Column("source", sa.Text),
        sa.Column("target", sa.Text),
        sa.Column("count", sa.REAL),
        sa.Column("p_target_given_source", sa.REAL),
        sa.Column("p_source_given_target", sa.REAL),
        sa.Column("lex_target_given_source", sa.REAL),
        sa.Column("lex_source_given_target", sa.REAL),
        sa.Column("links", sa.Text),
        sa.Column("tm", sa.Text),
        sa.Column("more_scores", sa.Text),
        sa.Column("prev_monotone", sa.REAL),
        sa.Column("prev_swap", sa.REAL),
        sa.Column("prev_discontinuous", sa.REAL),
        sa.Column("next_monotone", sa.REAL),
        sa.Column("next_swap", sa.REAL),
        sa.Column("next_discontinuous", sa.REAL),
        sa.Column("lhs", sa.Text),
        sa.Column("tree", sa.Text),
    )
    op.create_index("ix_displaced_entries_edit", "displaced_entries", ["edit"])
    op.create_table(
        "edits",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("action", sa.Text, nullable=False),
        sa.Column("source", sa.Text, nullable=False),
        sa.Column("target", sa.Text, nullable=False),
        sa.Column("lhs", sa.Text),
        sa.Column("tm", sa.Text, nullable=False),
        sa.Column("scores", sa.Text, nullable=False),
        sa.Column("made_at", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "fertilities",
        sa.Column("direction", sa.Text, nullable=False),
        sa.Column("word", sa.Text),
        sa.Column("fertility", sa.Integer),
        sa.Column("p", sa.REAL, nullable=False),
    )
    op.create_table(
        "glossary",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("source", sa.Text, nullable=False),
        sa.Column("target", sa.Text, nullable=False),
        sa.Column("banned", sa.Integer, server_default="0", nullable=False),
        sa.Column("source_text", sa.Text),
        sa.Column("target_text", sa.Text),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("ix_glossary_source", "glossary", ["source"])
    op.create_table(
        "hiero_rules",
        sa.Column("lhs", sa.Text, nullable=False),
        sa.Column("source", sa.Text, nullable=False),
        sa.Column("target", sa.Text, nullable=False),
        sa.Column("count", sa.REAL),
        sa.Column("p_target_given_source", sa.REAL),
        sa.Column("p_source_given_target", sa.REAL),
        sa.Column("lex_target_given_source", sa.REAL),
        sa.Column("lex_source_given_target", sa.REAL),
        sa.Column("links", sa.Text, server_default="", nullable=False),
        sa.Column("tm", sa.Text, server_default="main", nullable=False),
        sa.Column("more_scores", sa.Text),
        sa.Column("tree", sa.Text, server_default="", nullable=False),
        sa.PrimaryKeyConstraint("source", "target", "lhs", "tm", "tree"),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_hiero_rules_target", "hiero_rules", ["target"])
    op.create_table(
        "hmm_jumps",
        sa.Column("direction", sa.Text, nullable=False),
        sa.Column("word", sa.Text),
        sa.Column("at_start", sa.Integer),
        sa.Column("jump", sa.Integer),
        sa.Column("p", sa.REAL, nullable=False),
    )
    op.create_table(
        "ibm2_positions",
        sa.Column("direction", sa.Text, nullable=False),
        sa.Column("given_length", sa.Integer),
        sa.Column("emitted_index", sa.Integer),
        sa.Column("given_index", sa.Integer),
        sa.Column("p", sa.REAL, nullable=False),
    )
    op.create_table(
        "ibm3_positions",
        sa.Column("direction", sa.Text, nullable=False),
        sa.Column("emitted_length", sa.Integer),
        sa.Column("given_index", sa.Integer),
        sa.Column("emitted_index", sa.Integer),
        sa.Column("p", sa.REAL, nullable=False),
    )
    op.create_table(
        "ibm4_distortions",
        sa.Column("direction", sa.Text, nullable=False),
        sa.Column("given_class", sa.Integer),
        sa.Column("emitted_class", sa.Integer),
        sa.Column("jump", sa.Integer),
        sa.Column("p", sa.REAL, nullable=False),
    )
    op.create_table(
        "ibm5_vacancies",
        sa.Column("direction", sa.Text, nullable=False),
        sa.Column("head", sa.Integer),
        sa.Column("emitted_class", sa.Integer),
        sa.Column("jump", sa.Integer),
        sa.Column("p", sa.REAL, nullable=False),
    )
    op.create_table(
        "jobs",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("settings", sa.Text, nullable=False),
        sa.Column("started_at", sa.Text, nullable=False),
        sa.Column("finished_at", sa.Text),
        sa.Column("report", sa.Text, server_default="{}", nullable=False),
        sa.Column("holder", sa.Text),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "language_models",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("max_n", sa.Integer, nullable=False),
        sa.Column("origin", sa.Text, nullable=False),
        sa.Column("recipe", sa.Text, nullable=False),
        sa.Column("checksum", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("name"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "lessons",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("sentence_id", sa.Integer, nullable=False),
        sa.Column("source_text", sa.Text, nullable=False),
        sa.Column("links", sa.Text, nullable=False),
        sa.Column("taught_at", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("sentence_id"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_lessons_source_text", "lessons", ["source_text"])
    op.create_table(
        "lexicon",
        sa.Column("source", sa.Text),
        sa.Column("target", sa.Text),
        sa.Column("p_target_given_source", sa.REAL),
        sa.Column("p_source_given_target", sa.REAL),
    )
    op.create_index("lexicon_by_source", "lexicon", ["source", "target"])
    op.create_index("lexicon_by_target", "lexicon", ["target", "source"])
    op.create_table(
        "lexicon_history",
        sa.Column("source", sa.Text, nullable=False),
        sa.Column("target", sa.Text, nullable=False),
        sa.Column("step", sa.Integer, nullable=False),
        sa.Column("p_target_given_source", sa.REAL, nullable=False),
        sa.PrimaryKeyConstraint("source", "target", "step"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "ngrams",
        sa.Column("lm", sa.Text, nullable=False),
        sa.Column("n", sa.Integer, nullable=False),
        sa.Column("ngram", sa.Text, nullable=False),
        sa.Column("log10_prob", sa.REAL, nullable=False),
        sa.Column("log10_backoff", sa.REAL, nullable=False),
        sa.PrimaryKeyConstraint("lm", "n", "ngram"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "packed_arrays",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("part", sa.Integer, nullable=False),
        sa.Column("dtype", sa.Text, nullable=False),
        sa.Column("length", sa.Integer, nullable=False),
        sa.Column("crc32", sa.Integer, nullable=False),
        sa.Column("data", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("name", "part"),
    )
    op.create_table(
        "phrase_table",
        sa.Column("source", sa.Text, nullable=False),
        sa.Column("target", sa.Text, nullable=False),
        sa.Column("count", sa.REAL),
        sa.Column("p_target_given_source", sa.REAL),
        sa.Column("p_source_given_target", sa.REAL),
        sa.Column("lex_target_given_source", sa.REAL),
        sa.Column("lex_source_given_target", sa.REAL),
        sa.Column("links", sa.Text, server_default="", nullable=False),
        sa.Column("tm", sa.Text, server_default="main", nullable=False),
        sa.Column("more_scores", sa.Text),
        sa.Column("prev_monotone", sa.REAL),
        sa.Column("prev_swap", sa.REAL),
        sa.Column("prev_discontinuous", sa.REAL),
        sa.Column("next_monotone", sa.REAL),
        sa.Column("next_swap", sa.REAL),
        sa.Column("next_discontinuous", sa.REAL),
        sa.PrimaryKeyConstraint("source", "target", "tm"),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_phrase_table_target", "phrase_table", ["target"])
    op.create_table(
        "post_edits",
        sa.Column("file", sa.Text, nullable=False),
        sa.Column("source_text", sa.Text, nullable=False),
        sa.Column("occurrence", sa.Integer, nullable=False),
        sa.Column("target_text", sa.Text, nullable=False),
        sa.Column("approved", sa.Integer, nullable=False),
        sa.Column("lesson", sa.Integer),
        sa.Column("saved_at", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("file", "source_text", "occurrence"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "ratings",
        sa.Column("judge", sa.Text, nullable=False),
        sa.Column("system", sa.Text, nullable=False),
        sa.Column("source", sa.Text, nullable=False),
        sa.Column("output", sa.Text, nullable=False),
        sa.Column("adequacy", sa.Integer),
        sa.Column("fluency", sa.Integer),
        sa.Column("made_at", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("judge", "system", "source"),
    )
    op.create_table(
        "saved_weights",
        sa.Column("set_id", sa.Integer, nullable=False),
        sa.Column("feature", sa.Text, nullable=False),
        sa.Column("weight", sa.REAL, nullable=False),
        sa.PrimaryKeyConstraint("set_id", "feature"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "sentence_pairs",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("source", sa.Text, nullable=False),
        sa.Column("target", sa.Text, nullable=False),
        sa.Column(
            "source_text", sa.Text, sa.Computed("coalesce(source_raw, source)", persisted=False)
        ),
        sa.Column(
            "target_text", sa.Text, sa.Computed("coalesce(target_raw, target)", persisted=False)
        ),
        sa.Column("source_raw", sa.Text),
        sa.Column("target_raw", sa.Text),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("ix_sentence_pairs_source", "sentence_pairs", ["source"])
    op.create_index("ix_sentence_pairs_target", "sentence_pairs", ["target"])
    op.create_table(
        "settings",
        sa.Column("key", sa.Text, nullable=False),
        sa.Column("value", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("key"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "skips",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("corpus_id", sa.Integer, nullable=False),
        sa.Column("line", sa.Integer, nullable=False),
        sa.Column("reason", sa.Text, nullable=False),
        sa.Column("sentence_id", sa.Integer),
        sa.Column("source_text", sa.Text, nullable=False),
        sa.Column("target_text", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "spacing",
        sa.Column("mark", sa.Text, nullable=False),
        sa.Column("side", sa.Text, nullable=False),
        sa.Column("gap", sa.Text, nullable=False),
        sa.Column("count", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("mark", "side", "gap"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "taught_ngrams",
        sa.Column("context", sa.Text, nullable=False),
        sa.Column("word", sa.Text, nullable=False),
        sa.Column("count", sa.Integer, nullable=False),
        sa.Column("trained_log10_prob", sa.REAL, nullable=False),
        sa.Column("is_new", sa.Integer, nullable=False),
        sa.Column("log10_prob", sa.REAL, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("context", "word"),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_taught_ngrams_revision", "taught_ngrams", ["revision"])
    op.create_table(
        "taught_totals",
        sa.Column("owner", sa.Text, nullable=False),
        sa.Column("side", sa.Text, nullable=False),
        sa.Column("text", sa.Text, nullable=False),
        sa.Column("trained", sa.REAL, nullable=False),
        sa.Column("taught", sa.REAL, nullable=False),
        sa.Column("divisor", sa.REAL, nullable=False),
        sa.PrimaryKeyConstraint("owner", "side", "text"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "taught_words",
        sa.Column("source", sa.Text, nullable=False),
        sa.Column("lesson", sa.Integer, nullable=False),
        sa.Column("target", sa.Text, nullable=False),
        sa.Column("surprise", sa.REAL, nullable=False),
        sa.PrimaryKeyConstraint("source", "lesson"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "translation_models",
        sa.Column("system", sa.Text, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("settings", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("system", "name"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "word_index",
        sa.Column("side", sa.Text, nullable=False),
        sa.Column("word", sa.Text, nullable=False),
        sa.Column("pairs", sa.Integer, nullable=False),
        sa.Column("ids", sa.LargeBinary),
        sa.PrimaryKeyConstraint("side", "word"),
    )
    op.create_table(
        "truecase",
        sa.Column("side", sa.Text, nullable=False),
        sa.Column("word", sa.Text, nullable=False),
        sa.Column("form", sa.Text, nullable=False),
        sa.Column("inside", sa.Integer, nullable=False),
        sa.Column("first", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("side", "word", "form"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "tuning_rounds",
        sa.Column("job_id", sa.Integer, nullable=False),
        sa.Column("round", sa.Integer, nullable=False),
        sa.Column("system", sa.Text, nullable=False),
        sa.Column("bleu", sa.REAL, nullable=False),
        sa.Column("candidates", sa.Integer, nullable=False),
        sa.Column("kept", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("job_id", "round"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "votes",
        sa.Column("judge", sa.Text, nullable=False),
        sa.Column("system_a", sa.Text, nullable=False),
        sa.Column("system_b", sa.Text, nullable=False),
        sa.Column("source", sa.Text, nullable=False),
        sa.Column("output_a", sa.Text, nullable=False),
        sa.Column("output_b", sa.Text, nullable=False),
        sa.Column("winner", sa.Text),
        sa.Column("made_at", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("judge", "system_a", "system_b", "source"),
    )
    op.create_table(
        "weight_sets",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("job_id", sa.Integer, nullable=False),
        sa.Column("system", sa.Text, nullable=False),
        sa.Column("origin", sa.Text, nullable=False),
        sa.Column("bleu", sa.REAL),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "weights",
        sa.Column("system", sa.Text, nullable=False),
        sa.Column("feature", sa.Text, nullable=False),
        sa.Column("weight", sa.REAL, nullable=False),
        sa.PrimaryKeyConstraint("system", "feature"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "word_classes",
        sa.Column("side", sa.Text, nullable=False),
        sa.Column("word", sa.Text, nullable=False),
        sa.Column("class", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("side", "word"),
        sqlite_with_rowid=False,
    )
    op.execute(
        "CREATE VIEW scored_pairs AS SELECT id, score, source_text, target_text FROM "
        "alignment_scores JOIN sentence_pairs ON id = sentence_id"
    )
    op.execute(
        "CREATE VIEW skipped_pairs AS SELECT file, line, reason, source_text, target_text, "
        "sentence_id, corpus_id FROM skips JOIN corpora ON corpora.id = corpus_id"
    )
    op.execute(
        "CREATE VIEW reordering AS SELECT source, target, prev_monotone, prev_swap, "
        "prev_discontinuous, next_monotone, next_swap, next_discontinuous, tm FROM phrase_table"
        " WHERE prev_monotone IS NOT NULL"
    )
    op.execute(
        "CREATE VIEW taught_pairs AS SELECT lessons.id, lessons.source_text, target_text, "
        "source, target, links, taught_at, sentence_id FROM lessons JOIN sentence_pairs ON "
        "sentence_pairs.id = sentence_id"
    )
