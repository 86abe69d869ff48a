import json

import pytest
from store import tiny_model

import smtdb


def test_translations_come_likeliest_first_with_examples(cli, tiny_path):
    entries = json.loads(cli("lookup", tiny_path, "haus", "--format", "json").out)
    assert [(e["target"], e["count"]) for e in entries] == [
        ("house", 4),
        ("building", 1),
        ("home", 1),
    ]
    assert entries[0]["p_target_given_source"] == pytest.approx(4 / 6, abs=1e-4)
    assert [(e["id"], e["source_span"]) for e in entries[2]["examples"]] == [(3, [1, 2])]


def test_the_report_marks_the_phrase_in_its_example(cli, tiny_path):
    out = cli("lookup", tiny_path, "home", "--reverse").out
    assert "← haus" in out
    assert "ein ‹haus› ist teuer" in out
    assert "a ‹home› is dear" in out


def test_odd_text_stays_text(cli, tiny_path):
    out = cli("lookup", tiny_path, "[bold]").out
    assert "‹[/]› @sum \\x1b[0m" in out
    assert "\x1b" not in out


def test_a_word_that_is_not_there_is_no_failure(cli, tiny_path):
    outcome = cli("lookup", tiny_path, "maus")
    assert (outcome.code, outcome.out) == (0, "")
    assert "No translation" in outcome.err
    assert cli("lookup", tiny_path, "maus", "--format", "json").out == "[]\n"


def test_rules_answer_where_phrases_do_not(tiny):
    [rule] = tiny.lookup("habe [X,1] gesehen")
    assert (rule.table, rule.lhs, rule.target) == ("hiero_rules", "X", "have seen [X,1]")
    assert [example.source_gaps for example in rule.examples] == [[(2, 4)], [(2, 4)]]


def test_a_model_with_only_a_lexicon_answers_from_it(write, tmp_path):
    files = (
        write("a.de", "das haus", "das buch", "ein buch"),
        write("a.en", "the house", "the book", "a book"),
    )
    smtdb.train(tmp_path / "m.db", *files, tokenized=True, steps="align")
    with smtdb.open(tmp_path / "m.db") as model:
        best = model.lookup("buch")[0]
        assert (best.table, best.target) == ("lexicon", "book")
        assert [example.id for example in best.examples] == [2, 3]
        assert model.lookup("the", reverse=True)[0].source == "das"


def test_a_table_extracted_on_demand_answers_too(tmp_path):
    tiny_model.train(tmp_path / "m.db", steps="align,phrases", phrase_method="suffix-array")
    with smtdb.open(tmp_path / "m.db") as model:
        assert [entry.target for entry in model.lookup("das haus")] == ["the house", "the building"]


def test_raw_text_is_tokenised_and_recased(starter_model):
    with smtdb.open(starter_model) as model:
        assert model.lookup("hund")[0].target == "dog"
        assert model.lookup("Der Hund")[0].target == "the dog"


def test_an_empty_model_says_what_fills_it(cli, write, tmp_path):
    smtdb.train(tmp_path / "m.db", write("a.de", "a"), write("a.en", "b"), steps="corpus")
    outcome = cli("lookup", tmp_path / "m.db", "a")
    assert outcome.code == 1
    assert "--steps phrases" in outcome.err
