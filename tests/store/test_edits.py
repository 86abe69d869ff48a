import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from store import tiny_model

import smtdb
from smtdb.errors import InputError, ModelError, OptionError

MORE = [("mein haus ist neu", "my home is new", "0-0 1-1 2-2 3-3")]


def rows(model):
    return [model.sql(f"SELECT * FROM {table}") for table in ("phrase_table", "hiero_rules")]


def targets(model, source, **options):
    return [entry.target for entry in model.lookup(source, examples=0, **options)]


def test_a_ban_changes_the_translation_and_undo_restores_every_row(tiny):
    before = rows(tiny)
    assert tiny.translate("haus").text == "house"
    tiny.ban("haus", "house")
    assert tiny.translate("haus").text != "house"
    assert tiny.undo().action == "ban"
    assert rows(tiny) == before
    assert tiny.edits() == []


def test_a_fix_also_beats_longer_phrases(tiny):
    assert tiny.translate("das haus ist alt").text == "the house is old"
    tiny.fix("haus", "country seat")
    assert tiny.translate("das haus ist alt").text == "the country seat is old"
    [entry] = tiny.lookup("haus")
    assert (entry.p_target_given_source, entry.links) == (1, [(0, 0), (0, 1)])
    assert tiny.check() == []


def test_a_fix_keeps_longer_phrases_that_agree(tiny):
    tiny.fix("haus", "home")
    assert targets(tiny, "haus ist") == ["home is"]
    assert targets(tiny, "hund") == ["dog"]


def test_an_edit_changes_only_what_it_names(tiny):
    tiny.edit("haus", "home", p_target_given_source=0.9)
    best = tiny.lookup("haus")[0]
    assert (best.target, best.p_target_given_source, best.count) == ("home", 0.9, 1)


def test_a_rule_can_be_added_and_banned(tiny):
    tiny.edit("ja [X,1] [X,2]", "[X,2] yes [X,1]", lhs="X")
    assert tiny.lookup("ja [X,1] [X,2]")[0].links == [(0, 1), (1, 2), (2, 0)]
    tiny.ban("haus", "house", lhs="X")
    assert "house" not in targets(tiny, "haus", table="hiero_rules")
    assert "house" in targets(tiny, "haus", table="phrase_table")


def test_edits_survive_retraining_and_undo_gives_the_new_rows(tiny, tmp_path):
    tiny.ban("haus", "home")
    tiny.fix("ist", "be")
    tiny.edit("haus", "house", lhs="X", p_target_given_source=0.01)
    links = [*tiny_model.PAIRS, *MORE]
    tiny_model.train(tmp_path / "fresh.db", links)
    more = [tmp_path / "more.de", tmp_path / "more.en"]
    for file, line in zip(more, MORE[0], strict=False):
        file.write_text(line + "\n")
    recipe = {"steps": "align,phrases,rules", "preset": "moses"}
    smtdb.train(tiny.path, *more, alignments=tmp_path / "fresh.links", **recipe)

    assert targets(tiny, "haus") == ["house", "building"]
    assert tiny.sql("SELECT * FROM phrase_table WHERE source = 'ist neu'") == []
    assert targets(tiny, "haus", table="hiero_rules")[-1] == "house"
    for _ in range(3):
        tiny.undo()
    with smtdb.open(tmp_path / "fresh.db") as fresh:
        assert rows(tiny) == rows(fresh)


CHANGES = st.tuples(
    st.sampled_from(["edit", "fix"]),
    st.sampled_from(["haus", "das haus", "ist"]),
    st.sampled_from(["house", "the home", "is"]),
)


@settings(max_examples=15)
@given(changes=st.lists(CHANGES, min_size=1, max_size=4), data=st.data())
def test_undoing_any_edit_is_as_if_it_was_never_made(tiny, changes, data):
    def make(changes):
        return [getattr(tiny, action)(source, target) for action, source, target in changes]

    def undo_all():
        while tiny.edits():
            tiny.undo()

    original, unwanted = rows(tiny), data.draw(st.integers(0, len(changes) - 1))
    make(changes[:unwanted] + changes[unwanted + 1 :])
    expected = rows(tiny)
    undo_all()
    tiny.undo(make(changes)[unwanted].id)
    assert rows(tiny) == expected
    undo_all()
    assert rows(tiny) == original


@pytest.mark.parametrize(
    ("change", "kind", "message"),
    [
        (lambda m: m.ban("haus", "mouse"), InputError, "no entry haus → mouse"),
        (lambda m: m.fix("haus", " "), InputError, "target is empty"),
        (lambda m: m.fix("a [X,1]", "b", lhs="X"), InputError, "gaps"),
        (lambda m: m.edit("haus", "home", p_target_given_source=0), OptionError, "above 0"),
        (lambda m: m.edit("haus", "home", count=float("nan")), OptionError, "0 or more"),
        (lambda m: m.edit("haus", "home", size=1), OptionError, "no score 'size'"),
        (lambda m: m.undo(), InputError, "no edit to undo"),
    ],
)
def test_a_bad_edit_is_refused_and_not_logged(tiny, change, kind, message):
    with pytest.raises(kind, match=message):
        change(tiny)
    assert tiny.edits() == []


def test_editing_needs_a_table(tmp_path):
    tiny_model.train(tmp_path / "links.db", steps="align")
    with smtdb.open(tmp_path / "links.db") as model, pytest.raises(ModelError, match="--steps"):
        model.fix("haus", "house")
