import pytest
from smtdb.tui.app import SmtdbApp
from smtdb.tui.postedit.editor import line_starts
from smtdb.tui.remote import Remote

import smtdb

LINES = "das haus ist winzig", "der hund ist winzig", "der garten ist alt"


def open_file(ui, path):
    ui.press("f7", "ctrl+o")
    ui.type(str(path))
    ui.press("enter")


def taught(ui):
    return [lesson.target for lesson in ui.app.model.lessons()]


@pytest.fixture
def editing(launch, tiny_path, write):
    ui = launch(tiny_path, (100, 30))
    open_file(ui, write("story.txt", *LINES))
    return ui


def test_tab_takes_words_enter_teaches_and_the_sentence_below_improves(editing, tmp_path):
    ui, editor = editing, editing.screen.editor
    assert (editor.value, editor.rest) == ("", "the house is winzig")
    assert "the dog is winzig" in ui.text
    assert " 75% das haus ist alt winzig" in ui.text
    assert "unknown word" in ui.text
    assert "confidence" in ui.text
    ui.press("tab", "tab", "tab")
    assert (editor.value, editor.rest) == ("the house is ", "winzig")
    ui.type("tiny")
    ui.press("enter")
    assert taught(ui) == ["the house is tiny"]
    assert editor.rest == "the dog is tiny"
    ui.press("enter", "tab", "enter")
    assert "3 of 3 segments done" in ui.text
    ui.press("ctrl+s", "enter")
    exported = (tmp_path / "story.en.txt").read_text()
    assert exported == "the house is tiny\nthe dog is tiny\nthe garden is old\n"
    ui.press("ctrl+s", "enter")
    assert "story.en.txt exists" in ui.text


def test_the_suggestion_adapts_in_the_middle_of_a_word(editing):
    editing.type("the bu")
    assert editing.screen.editor.rest.startswith("ilding")
    editing.press("right", "delete")
    assert (editing.screen.editor.value, editing.screen.editor.rest) == ("the bui", "")


def test_an_approval_can_be_withdrawn_and_a_match_taken(editing):
    editing.type("the house is tiny")
    editing.press("enter", "ctrl+z")
    assert taught(editing) == []
    assert editing.screen.editor.value == "the house is tiny"
    assert "the dog is winzig" in editing.text
    editing.press("ctrl+r")
    assert editing.screen.editor.value == "the house is old"
    editing.press("ctrl+r")
    assert editing.screen.editor.value == "the house is small"


def test_what_was_typed_survives_moving_on_and_quitting(launch, tiny_path, write):
    with Remote(SmtdbApp(tiny_path)) as ui:
        open_file(ui, write("story.txt", *LINES))
        ui.type("my own")
        ui.press("down")
        ui.type("[bold]half")
    ui = launch(tiny_path)
    ui.press("f7")
    assert ui.screen.editor.value == "my own"
    assert "[bold]half" in ui.text
    assert taught(ui) == []


def test_a_lost_placeholder_needs_a_second_enter(ui, write):
    open_file(ui, write("a.po", 'msgid "%s ist klein"', 'msgstr ""'))
    ui.type("it is small")
    ui.press("enter")
    assert "Only one side has %s" in ui.text
    assert taught(ui) == []
    ui.press("enter")
    assert taught(ui) == ["it is small"]


def test_a_failed_lesson_stays_a_draft(editing, tiny_path):
    editing.type("the house is tiny")
    with smtdb.open(tiny_path) as other, other._store.writing():
        editing.press("enter")
        assert "Segment 1 is not saved" in editing.text
    editing.press("up")
    assert editing.screen.editor.value == "the house is tiny"
    editing.press("enter")
    assert taught(editing) == ["the house is tiny"]


def test_a_file_that_cannot_be_opened_says_why(ui, tmp_path):
    ui.press("f7")
    assert "ctrl+o opens" in ui.text
    open_file(ui, tmp_path / "absent.txt")
    assert "✗" in ui.text


def test_long_and_wide_text_wraps():
    assert line_starts("one two three ", 8) == [0, 8]
    assert line_starts("犬は小さいです", 6) == [0, 3, 6]
    assert line_starts("a\nbcdefgh i", 4) == [0, 2, 6, 10]
