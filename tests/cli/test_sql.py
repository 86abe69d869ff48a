import csv
import io
import json
import subprocess
import sys

import pytest

HAUS = "SELECT target, count FROM phrase_table WHERE source = :s ORDER BY 2 DESC, 1 LIMIT :n"
ODD = "SELECT 'a,\"b\"' || char(10, 9) || '\\' AS x, NULL AS x, x'00ff' AS blob, -1.5 AS n"


@pytest.mark.parametrize(
    ("format", "expected"),
    [
        ("table", "target    count\n────────  ─────\nhouse         4\nbuilding      1\n"),
        ("csv", "target,count\nhouse,4.0\nbuilding,1.0\n"),
        ("tsv", "target\tcount\nhouse\t4.0\nbuilding\t1.0\n"),
    ],
)
def test_formats_and_parameters(cli, tiny_path, format, expected):
    outcome = cli("sql", tiny_path, HAUS, "-p", "s=haus", "--param", "n=2", "--format", format)
    assert outcome == (0, expected, "")


def test_awkward_values_come_back_through_other_readers(cli, tiny_path):
    text = 'a,"b"\n\t\\'
    as_json = json.loads(cli("sql", tiny_path, ODD, "--format", "json").out)
    assert as_json == [{"x": text, "x_2": None, "blob": "00ff", "n": -1.5}]
    as_csv = list(csv.reader(io.StringIO(cli("sql", tiny_path, ODD, "--format", "csv").out)))
    assert as_csv[1] == [text, "", "00ff", "-1.5"]
    as_tsv = cli("sql", tiny_path, ODD, "--format", "tsv").out
    assert as_tsv.split("\n")[1] == 'a,"b"\\n\\t\\\\\t\t00ff\t-1.5'


@pytest.mark.parametrize(("query", "rows"), [("SELECT 1 WHERE 0", 0), ("VALUES (1e999), (2)", 2)])
def test_json_is_always_an_array(cli, tiny_path, query, rows):
    out = cli("sql", tiny_path, query, "--format", "json").out
    assert len(json.loads(out, parse_constant=pytest.fail)) == rows


@pytest.mark.parametrize("text", ["=1+1", "+x", "-x", "@sum", "\t=1", " =1"])
def test_csv_text_is_never_a_formula(cli, tiny_path, text):
    out = cli("sql", tiny_path, 'SELECT :t AS "=h"', "-p", f"t={text}", "--format", "csv").out
    assert list(csv.reader(io.StringIO(out))) == [["'=h"], ["'" + text]]


@pytest.mark.parametrize(
    ("text", "value"), [("5", 5), ("-0.5", -0.5), ("007", "007"), ("1.50", "1.50"), ("a=b", "a=b")]
)
def test_a_parameter_is_a_number_only_if_nothing_is_lost(cli, tiny_path, text, value):
    out = cli("sql", tiny_path, "SELECT :x AS x", "-p", f"x={text}", "--format", "json").out
    assert json.loads(out) == [{"x": value}]


def test_markup_and_escape_sequences_are_shown_as_text(cli, tiny_path):
    out = cli("sql", tiny_path, "SELECT source, target FROM sentence_pairs WHERE id = 12").out
    assert out.endswith("[bold] =1+1 \\x1b[31m  [/] @sum \\x1b[0m\n")


def test_writing_needs_the_flag(cli, tiny_path):
    query = "DELETE FROM phrase_table WHERE source = 'haus'"
    refused = cli("sql", tiny_path, query)
    assert refused.code == 1
    assert "--write" in refused.err
    assert cli("sql", tiny_path, "-", "--write", stdin=query) == (0, "", "3 rows changed\n")


def test_a_missing_model_is_not_made(cli, tmp_path):
    for verb in (["sql", "SELECT 1", "--write"], ["lookup", "haus"], ["tui"]):
        outcome = cli(verb[0], tmp_path / "none.db", *verb[1:])
        assert outcome.code == 1
        assert "does not exist" in outcome.err
    assert list(tmp_path.iterdir()) == []


def test_endless_rows_stream_without_heavy_imports_until_the_reader_leaves(tiny_path):
    query = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n"
    command = [sys.executable, "-X", "importtime", "-m", "smtdb", "sql", tiny_path, query]
    with (
        (tiny_path.parent / "log").open("w+") as log,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log) as process,
    ):
        assert [process.stdout.readline().strip() for _ in range(4)][2:] == [b"1", b"2"]
        process.stdout.close()
        process.wait(60)
        log.seek(0)
        errors = log.read()
    assert "smtdb.store.query" in errors
    assert not any(word in errors for word in ("numba", "sqlalchemy", "textual", "Traceback"))
