import sqlite3
import threading
from contextlib import closing
from itertools import islice

import pytest

from smtdb.errors import Cancelled, QueryError
from smtdb.store.query_text import statements

ENDLESS = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) "


def test_rows_equal_those_of_sqlite_itself(tiny):
    query = "SELECT target, count FROM phrase_table WHERE source = :s ORDER BY count DESC, target"
    rows = tiny.sql(query, {"s": "haus"})
    with closing(sqlite3.connect(tiny.path)) as plain:
        assert rows == plain.execute(query, {"s": "haus"}).fetchall()
    assert rows == [("house", 4), ("building", 1), ("home", 1)]
    assert rows.columns == ["target", "count"]


@pytest.mark.parametrize(
    "query",
    [
        "DELETE FROM weights",
        "/* SELECT */ uPdAtE phrase_table SET count = 0",
        "WITH x AS (SELECT 1) DELETE FROM weights RETURNING *",
        "REPLACE INTO settings VALUES ('a', '1')",
        "SELECT 1; DROP TABLE weights",
        "CREATE TEMP TABLE t (x)",
        "CREATE INDEX i ON weights (weight)",
        "ALTER TABLE weights ADD COLUMN x",
        "ATTACH '{folder}/other.db' AS other",
        "VACUUM",
        "VACUUM INTO '{folder}/other.db'",
        "ANALYZE",
        "REINDEX",
        "BEGIN IMMEDIATE",
        "PRAGMA query_only = OFF",
        "PRAGMA main.user_version = 9",
        "PRAGMA journal_mode(WAL)",
        "PRAGMA writable_schema = ON",
        "PRAGMA wal_checkpoint",
        "PRAGMA optimize",
        "SELECT * FROM pragma_optimize",
    ],
)
def test_a_read_only_query_changes_nothing(tiny, tmp_path, query):
    before = tiny.path.read_bytes()
    with pytest.raises(QueryError, match="--write"):
        tiny.sql(query.format(folder=tmp_path))
    assert tiny.path.read_bytes() == before
    assert not (tmp_path / "other.db").exists()


@pytest.mark.parametrize(
    ("query", "first"),
    [
        ("SELECT value FROM json_each('[7]')", 7),
        ("SELECT name FROM pragma_table_info('weights')", "system"),
        ("PRAGMA table_info(weights)", 0),
        ("PRAGMA integrity_check", "ok"),
        ("PRAGMA query_only", 1),
        ("SELECT 1; SELECT ';' -- and no more;", ";"),
        (ENDLESS + "SELECT i FROM n LIMIT 1", 1),
        ("SELECT CAST(x'61ff' AS TEXT)", "a\\xff"),
    ],
)
def test_whatever_only_reads_is_allowed(tiny, query, first):
    assert tiny.sql(query)[0][0] == first


def test_writing_counts_its_rows_and_moves_the_revision(tiny):
    before = tiny.revision
    assert tiny.sql("DELETE FROM phrase_table WHERE source = 'haus'", write=True).changed == 3
    assert tiny.sql("SELECT count(*) FROM phrase_table WHERE source = 'haus'") == [(0,)]
    assert tiny.revision != before


def test_writing_allows_a_backup(tiny, tmp_path):
    tiny.sql("VACUUM INTO :path", {"path": str(tmp_path / "copy.db")}, write=True)
    with closing(sqlite3.connect(tmp_path / "copy.db")) as copy:
        assert copy.execute("SELECT count(*) FROM sentence_pairs").fetchone() == (12,)


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("DELETE FROM weights; SELECT nonsense", "no such column"),
        ("BEGIN; DELETE FROM weights", "end with COMMIT"),
    ],
)
def test_a_script_that_fails_changes_nothing(tiny, script, message):
    before = tiny.weights()
    with pytest.raises(QueryError, match=message):
        tiny.sql(script, write=True)
    assert tiny.weights() == before


def test_rows_stream_and_an_unread_query_holds_no_lock(tiny):
    with tiny.stream_sql(ENDLESS + "SELECT i, (SELECT count(*) FROM jobs) > 0 FROM n") as query:
        rows = iter(query)
        assert list(islice(rows, 2)) == [(1, 1), (2, 1)]
    assert tiny.sql("DELETE FROM weights", write=True).changed > 0


def test_another_thread_can_cancel_a_query(tiny):
    query = tiny.stream_sql(ENDLESS + "SELECT count(*) FROM n")
    threading.Timer(0.05, query.cancel).start()
    with pytest.raises(Cancelled), query:
        pass
    query.cancel()  # too late, and harmless
    assert tiny.sql("SELECT 1") == [(1,)]


@pytest.mark.parametrize(
    ("query", "parameters", "message"),
    [
        ("SELECT * FROM phrase_tabel", (), "did you mean phrase_table"),
        ("SELECT sorce FROM lexicon", (), "did you mean source"),
        ("SELEC 1", (), "syntax error"),
        (" -- nothing\n;", (), "empty"),
        ("SELECT :word", {}, "--param"),
        ("SELECT ?", [2**70], "too large"),
        ("SELECT '\udcff';", (), "cannot take"),
        ("SELECT 1 \0;", (), "null character"),
    ],
)
def test_a_wrong_query_says_what_is_wrong(tiny, query, parameters, message):
    with pytest.raises(QueryError, match=message):
        tiny.sql(query, parameters)


def test_a_trigger_is_one_statement():
    trigger = "CREATE TRIGGER t AFTER DELETE ON a BEGIN SELECT 1; SELECT 2; END;"
    assert statements(f"{trigger};SELECT 3") == [trigger, "SELECT 3"]


def test_every_relation_reads_with_no_extension_or_custom_function(tiny_path):
    with closing(sqlite3.connect(tiny_path)) as plain:
        names = plain.execute("SELECT name FROM sqlite_schema WHERE type <> 'index'").fetchall()
        filled = {name for (name,) in names if plain.execute(f"SELECT * FROM {name}").fetchall()}
    assert filled >= {"sentence_pairs", "lexicon", "alignments", "phrase_table", "reordering"}
    assert filled >= {"hiero_rules", "ngrams", "weights", "jobs"}


@pytest.mark.parametrize("side", ["source", "target"])
@pytest.mark.parametrize(
    "relation", ["sentence_pairs", "lexicon", "phrase_table", "reordering", "hiero_rules"]
)
def test_a_look_up_by_either_side_scans_no_table(tiny_path, relation, side):
    with closing(sqlite3.connect(tiny_path)) as plain:
        plan = plain.execute(f"EXPLAIN QUERY PLAN SELECT * FROM {relation} WHERE {side} = 'a'")
        assert [step[3].split()[0] for step in plan] == ["SEARCH"]
