"""Teaching beside edits, through retraining, and on models that were not trained the usual way."""

import pytest
from store import tiny_model
from teaching.snapshots import COUNTS, assert_same, snapshot, trained_afresh

import smtdb

LESSON = "das haus ist winzig", "the house is tiny"
RECIPE = {"steps": "align,phrases,rules,lm", "preset": "moses", "lm_order": 3, "threads": 1}


def targets(model, source):
    return dict(
        model.sql("SELECT target, count FROM phrase_table WHERE source = :s", {"s": source})
    )


def add_corpus(model, write):
    files = write("more.de", "der garten ist alt"), write("more.en", "the garden is old")
    smtdb.train(model.path, *files, **RECIPE)


def test_an_added_corpus_keeps_all_that_was_taught(tiny, write):
    tiny.teach(*LESSON)
    odd = tiny.teach("ja doch", "oh yes", links=[(0, 1), (1, 0)])
    add_corpus(tiny, write)
    assert tiny.lessons()[1] == odd
    assert tiny.align("ja doch", "oh yes") == odd.links
    assert targets(tiny, "winzig") == {"tiny": 1}
    assert tiny.translate("der garten ist winzig").text == "the garden is tiny"
    assert tiny.translate("ja doch").text == "oh yes"
    assert tiny.check() == []


def test_a_lesson_can_be_undone_after_training_has_learnt_it(tiny, write, tmp_path):
    tiny.teach(*LESSON)
    add_corpus(tiny, write)
    tiny.teach("der hund ist riesig", "the dog is huge")
    tiny.unteach(1)
    assert tiny.translate("der garten ist winzig").text == "the garden is winzig"
    with trained_afresh(tiny, tmp_path / "fresh.db") as fresh:
        assert_same(snapshot(tiny, COUNTS), snapshot(fresh, COUNTS))
    assert tiny.check() == []
    smtdb.train(tiny.path, **RECIPE)
    assert not tiny.sql("SELECT 1 FROM ngrams WHERE ngram = 'tiny'")
    assert not tiny.sql("SELECT 1 FROM lexicon WHERE target = 'tiny'")
    assert tiny.translate("der garten ist riesig").text == "the garden is huge"


def test_a_banned_entry_stays_out_and_its_count_goes_on(tiny):
    tiny.ban("haus", "house")
    tiny.teach(*LESSON)
    assert "house" not in targets(tiny, "haus")
    tiny.undo()
    assert targets(tiny, "haus")["house"] == 5


def test_a_fixed_translation_keeps_new_rivals_out(tiny):
    tiny.fix("haus", "home")
    before = snapshot(tiny)
    tiny.teach("das haus ist alt", "the hut is old")
    assert list(targets(tiny, "haus")) == ["home"]
    assert "hut" not in tiny.translate("das haus ist klein").text
    tiny.teach("ein haus", "a cabin")
    tiny.unteach(1)
    tiny.unteach(2)
    assert_same(snapshot(tiny), before)
    tiny.teach("ein haus", "a cabin")
    tiny.undo()
    assert targets(tiny, "haus") == {"house": 4, "home": 1, "building": 1, "cabin": 1}


def test_an_edited_score_stays_as_it_was_set(tiny):
    tiny.edit("haus", "house", p_target_given_source=0.25)
    tiny.teach(*LESSON)
    tiny.teach("ein haus", "a cabin")
    [entry] = [entry for entry in tiny.lookup("haus") if entry.target == "house"]
    assert (entry.p_target_given_source, entry.count) == (0.25, 5)


@pytest.mark.parametrize("method", ["suffix-array", "em"])
def test_other_kinds_of_phrase_table(tmp_path, write, method):
    path = tmp_path / "m.db"
    tiny_model.train(path, steps="align,phrases,lm", phrase_method=method)
    with smtdb.open(path) as model:
        before = snapshot(model)
        model.teach(*LESSON)
        assert model.translate("der garten ist winzig").text == "the garden is tiny"
        model.unteach()
        assert_same(snapshot(model), before)
        model.teach(*LESSON)
        smtdb.train(path, phrase_method=method, max_phrase_length=4, preset="moses")
        assert model.translate("der garten ist winzig").text == "the garden is tiny"
        model.unteach()
        smtdb.train(path, phrase_method=method, max_phrase_length=4, preset="moses")
        assert model.translate("der garten ist winzig").text == "the garden is winzig"
        assert model.check() == []


def test_an_imported_system_learns_with_no_corpus_and_no_aligner(tmp_path):
    tiny_model.train(tmp_path / "m.db", steps="align,phrases,lm")
    with smtdb.open(tmp_path / "m.db") as model:
        model.export("moses", tmp_path / "moses")
    smtdb.import_file(tmp_path / "imported.db", tmp_path / "moses/moses.ini")
    with smtdb.open(tmp_path / "imported.db") as model:
        before = snapshot(model)
        assert model.teach("ich habe das boot gesehen", "i have seen the boat").links[3] == (3, 4)
        assert model.translate("das boot ist alt").text == "the boat is old"
        assert model.check() == []
        model.unteach()
        assert_same(snapshot(model), before)


def test_a_table_that_is_imported_later_gets_the_earlier_lessons(tiny, write):
    tiny.teach(*LESSON)
    smtdb.import_file(tiny.path, write("extra", "katze ||| cat ||| 1 1 1 1"))
    tiny.teach("ein haus", "a cabin")
    query = "SELECT count FROM phrase_table WHERE source = 'winzig'"
    assert [count for (count,) in tiny.sql(query)] == [1, 1]
    tiny.unteach(1)
    assert not tiny.sql(query)
