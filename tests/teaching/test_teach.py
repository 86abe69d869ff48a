"""Translate, teach, translate again."""

import json
import sqlite3
from contextlib import closing

import pytest
from store import tiny_model
from teaching.snapshots import assert_same, snapshot

import smtdb
from smtdb.errors import InputError, LimitError

DECODERS = ("cube", "stack", "astar", "viterbi", "chart")


@pytest.mark.parametrize("decoder", DECODERS)
def test_a_new_word_is_learnt_and_carries_over(tiny, decoder):
    assert tiny.translate("der hund ist winzig", decoder=decoder).text == "the dog is winzig"
    lesson = tiny.teach("das haus ist winzig", "the house is tiny")
    assert lesson.links == [(0, 0), (1, 1), (2, 2), (3, 3)]
    assert tiny.translate("das haus ist winzig", decoder=decoder).text == "the house is tiny"
    assert tiny.translate("der hund ist winzig", decoder=decoder).text == "the dog is tiny"
    assert tiny.check() == []


def test_a_compound_carries_over_as_a_phrase(tiny):
    tiny.teach("der gartenzwerg ist alt", "the lawn gnome is old")
    assert tiny.translate("der gartenzwerg ist teuer").text == "the lawn gnome is dear"


def test_the_latest_approval_is_given_however_free_it_is(tiny):
    tiny.teach("das haus ist klein", "what a shoebox")
    tiny.teach("das haus ist klein", "no room to swing a cat")
    assert tiny.translate("das haus ist klein").text == "no room to swing a cat"
    tiny.unteach()
    assert tiny.translate("das haus ist klein").text == "what a shoebox"


@pytest.mark.parametrize("decoder", ["cube", "chart"])
def test_corrections_soon_outweigh_a_thousand_training_pairs(tmp_path, decoder):
    tiny_model.train(tmp_path / "m.db", tiny_model.PAIRS[:10] * 400)
    with smtdb.open(tmp_path / "m.db") as model:
        unseen = "ich habe den hund gesehen"
        assert model.translate(unseen, decoder=decoder).text == "i have seen the dog"
        model.teach("der hund ist alt", "the hound is old")
        model.teach("der hund ist teuer", "the hound is dear")
        model.teach("ein hund ist klein", "a hound is small")
        assert {"hound", "dog"} & set(model.translate(unseen, decoder=decoder).tokens) == {"hound"}
        model.teach("ein hund ist alt", "a dog is old")
        assert model.translate(unseen, decoder=decoder).text == "i have seen the dog"


def test_a_model_that_is_open_elsewhere_learns_too(tiny, tiny_path):
    tiny.translate("der hund ist winzig")
    with smtdb.open(tiny_path) as other:
        other.teach("das haus ist winzig", "the house is tiny")
    assert tiny.translate("der hund ist winzig").text == "the dog is tiny"


def test_raw_text_keeps_its_capitals_and_spaces(own_model):
    with smtdb.open(own_model) as model:
        before = snapshot(model)
        model.teach("Das ist ein Quokka.", "This is a  Setonix !")
        model.teach("Hallo! Wir mögen Kringelwald.", "Hi there, we like Curly Wood.")
        assert model.translate("Das ist ein Quokka.").text == "This is a  Setonix !"
        assert (
            model.translate("Hallo! Wir mögen Kringelwald.").text == "Hi there, we like Curly Wood."
        )
        assert "Setonix" in model.translate("Wo ist mein Quokka?").text
        assert "Setonix" in model.translate("Wo ist mein quokka?").text
        model.unteach(1)
        model.unteach(2)
        assert_same(snapshot(model), before)


def test_any_token_is_just_text(tiny):
    source, target = "<s> [X,1] ||| NULL a\u00a0b", "</s> [X,2] <unk> 'x' \\ %s"
    tiny.teach(source, target)
    for decoder in ("cube", "chart"):
        assert tiny.translate(source, decoder=decoder).text == target
    assert tiny.check() == []


@pytest.mark.parametrize(
    ("source", "target", "links", "error", "words"),
    [
        (" ", "a", None, InputError, "source is empty"),
        ("a", "", None, InputError, "target is empty"),
        ("a " * 1025, "b", None, LimitError, "1,025 tokens"),
        ("a\udcff", "b", None, InputError, "UTF-8"),
        ("a", "b\0", None, InputError, "NUL"),
        ("a b", "c", [(0, 1)], InputError, "0-1 lies outside"),
    ],
)
def test_a_bad_pair_is_refused_and_leaves_no_trace(tiny, source, target, links, error, words):
    before = snapshot(tiny)
    with pytest.raises(error, match=words):
        tiny.teach(source, target, links=links)
    assert snapshot(tiny) == before


def test_a_failure_in_the_last_table_undoes_the_first(tiny, tiny_path):
    before = snapshot(tiny)
    with closing(sqlite3.connect(tiny_path)) as other:
        other.execute(
            "CREATE TRIGGER jam BEFORE INSERT ON taught_ngrams BEGIN SELECT raise(FAIL, 'jam'); END"
        )
    with pytest.raises(smtdb.Error):
        tiny.teach("das haus ist winzig", "the house is tiny")
    assert snapshot(tiny) == before


def test_the_command_teaches_lists_and_undoes(cli, tiny_path):
    assert cli("teach", tiny_path, "das haus ist winzig", "the house is tiny").code == 0
    given = cli("teach", tiny_path, "ja doch", "oh yes", "--links", "0-1 1-0", "--format", "json")
    assert json.loads(given.out)["links"] == "0-1 1-0"
    assert cli("translate", tiny_path, "der hund ist winzig").out == "the dog is tiny\n"
    assert "Undid lesson 1" in cli("teach", tiny_path, "--undo", "1").err
    assert cli("translate", tiny_path, "der hund ist winzig").out == "the dog is winzig\n"
    listed = json.loads(cli("teach", tiny_path, "--list", "--format", "json").out)
    assert [(lesson["id"], lesson["target"]) for lesson in listed] == [(2, "oh yes")]
    assert cli("teach", tiny_path, "--undo", "last").code == 0
    assert cli("teach", tiny_path, "--undo", "last").code == 1
    for wrong in (["only a source"], [], ["--undo", "x"], ["a", "b", "--links", "0:0"]):
        assert cli("teach", tiny_path, *wrong).code == 2


def test_check_notices_broken_lessons(tiny, tiny_path):
    tiny.teach("das haus ist winzig", "the house is tiny")
    with closing(sqlite3.connect(tiny_path, isolation_level=None)) as other:
        other.execute(
            "UPDATE taught_ngrams SET log10_prob = -1 WHERE word = 'tiny' AND context = ''"
        )
        assert tiny.check() == ["taught_ngrams and ngrams disagree about 'tiny'"]
        other.execute("DELETE FROM taught_ngrams WHERE word = 'tiny' AND context = 'is'")
        with pytest.raises(smtdb.Error, match="taught_ngrams"):
            tiny.translate("das haus")
        other.execute("UPDATE lessons SET links = '9-9'")
        assert "links of the taught pair 1" in tiny.check()[0]
