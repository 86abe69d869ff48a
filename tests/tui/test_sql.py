import csv
import json
import re
from pathlib import Path

import pytest
from smtdb.tui.preferences import Preferences
from smtdb.tui.sql import results
from smtdb.tui.sql.editor import completions
from smtdb.tui.sql.recipes import RECIPES

import smtdb

SCHEMA = {"lexicon": ["source", "target"], "jobs": ["status", "started_at"]}


def run(ui, query, key="ctrl+r", wait=True):
    ui.call(ui.screen.editor.put, query)
    ui.press(key, wait=wait)


def test_type_complete_run_and_recall(launch, tiny_path, tmp_path):
    ui = launch(tiny_path, preferences=Preferences(tmp_path / "ui.json"))
    ui.press("f4")
    ui.type("select count(*) from sen")
    assert "tab: sentence_pairs" in ui.text
    ui.press("tab", "semicolon", "enter")
    assert ui.screen.results.items == [(12,)]
    run(ui, "SELECT * FROM lexicn")
    assert "did you mean lexicon" in ui.screen.results.notice.plain
    ui.press("alt+up")
    assert ui.screen.editor.text == "select count(*) from sentence_pairs;"
    assert Preferences(tmp_path / "ui.json").queries == [
        "SELECT * FROM lexicn",
        ui.screen.editor.text,
    ]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("SELECT * FROM |", ["lexicon", "jobs"]),
        ("SELECT s| FROM jobs", ["status", "started_at", "SELECT", "substr"]),
        ("SELECT x.| FROM jobs, lexicon AS x", ["source", "target"]),
        ("SELECT * FROM jobs WHERE status = 'sta|", []),
        ("SELECT source|", []),
    ],
)
def test_completions(query, expected):
    assert completions(SCHEMA, query.replace("|", ""), query.partition("|")[0])[1] == expected


def test_a_query_with_parameters_asks_for_them(ui):
    ui.press("f4")
    run(ui, "SELECT target, ':not' FROM phrase_table WHERE source = :wört AND count > :n -- :nor")
    ui.type("haus")
    ui.press("down", "1", "enter")
    assert ui.screen.results.items == [("house", ":not")]


def test_writing_must_be_switched_on(ui, tiny):
    ui.press("f4")
    run(ui, "DELETE FROM votes; DELETE FROM sentence_pairs WHERE id > 10")
    assert "allow writing with ctrl+o" in ui.screen.results.notice.plain
    assert tiny.sql("SELECT count(*) FROM sentence_pairs") == [(12,)]
    ui.press("ctrl+o", "y", "ctrl+r")
    assert "WRITING ALLOWED" in ui.text
    assert "2 rows changed" in ui.text
    assert tiny.sql("SELECT count(*) FROM sentence_pairs") == [(10,)]


def test_an_endless_query_freezes_nothing_and_can_be_cancelled(ui):
    ui.press("f4")
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT max(i) FROM n"
    run(ui, endless, wait=False)
    ui.until(lambda: "esc cancels" in ui.text)
    ui.press("semicolon", wait=False)
    ui.until(lambda: ui.screen.editor.text.endswith(";"))
    ui.press("escape")
    assert "the query was cancelled" in ui.text
    ui.press("ctrl+r", wait=False)  # and leaving the app ends this one


def test_the_plan_the_tree_and_the_recipes(ui):
    ui.press("f4")
    run(ui, "SELECT * FROM phrase_table WHERE source = 'a'", "ctrl+l")
    assert "SEARCH phrase_table" in ui.text
    ui.click("▸ sentence_pairs", times=2)
    assert "├ source_text" in ui.text
    assert "12 rows" in ui.text
    ui.press("]", "enter")
    assert ui.screen.editor.text == next(iter(RECIPES.values()))
    assert "50 rows" in ui.text


def test_an_export_has_every_row_and_no_formula(ui, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(results, "MOST_ROWS", 2)
    ui.press("f4")
    run(
        ui,
        "SELECT DISTINCT source, -1 AS n FROM phrase_table WHERE source IN ('=1+1', '犬', 'ist')",
    )
    assert "the first 2 rows" in ui.text
    ui.press("ctrl+s", "enter", "ctrl+s", "enter")
    assert "exists already" in ui.text
    ui.press("ctrl+u")
    ui.type("r.json")
    ui.press("enter")
    with Path("results.csv").open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [
            ["source", "n"],
            ["'=1+1", "-1"],
            ["ist", "-1"],
            ["犬", "-1"],
        ]
    assert [row["source"] for row in json.loads(Path("r.json").read_bytes())] == [
        "=1+1",
        "ist",
        "犬",
    ]


def documented_recipes():
    page = (Path(__file__).parents[2] / "docs" / "sql.md").read_text(encoding="utf-8")
    return dict(
        re.findall(r"^### (.*)\n(?:(?!#).*\n)*?```sql\n((?s:.*?))\n```", page, re.MULTILINE)
    )


def test_the_docs_have_every_recipe_of_the_screen():
    assert RECIPES.items() <= documented_recipes().items()


def test_every_documented_recipe_finds_or_changes_rows(own_model):
    smtdb.train(own_model, steps="rules")
    with smtdb.open(own_model) as model:
        model.ban("Hund", "dog")
        model.rate("Hund", "dog", system="cube", adequacy=5)
        for name, query in documented_recipes().items():
            rows = model.sql(query, write=name not in RECIPES)
            assert rows or rows.changed, name
