"""Each screen at two sizes. After a deliberate change, run pytest with --snapshot-update."""

from types import SimpleNamespace

import pytest
from pytest_textual_snapshot import SVGImageExtension
from smtdb.tui.sql import results
from syrupy.extensions.single_file import SingleFileSnapshotExtension, WriteMode

QUERY = "SELECT source, target, count\nFROM phrase_table WHERE source = 'haus' ORDER BY 2 -- rivals"


class Screens(SingleFileSnapshotExtension):
    """The characters alone, so that a change reads as a diff."""

    _file_extension = "txt"
    _write_mode = WriteMode.TEXT


def tour(ui):
    ui.type("der hund hat das haus gesehen")
    ui.press("enter", "left", "left", "enter")
    yield "translate"
    ui.press("question_mark")
    yield "help"
    ui.press("escape", "f2")
    ui.type("das haus")
    ui.press("enter")
    yield "browse"
    ui.press("enter", "end", "enter")
    yield "alignments"
    ui.press("f4")
    ui.click("Recipes")
    ui.screen.editor.put(QUERY)
    ui.press("ctrl+r")
    yield "sql"
    ui.press("f5", "left_square_bracket")
    yield "model"
    ui.press("f6", "r")
    for name, value in {"source": "t.de", "reference": "t.en", "a": "out.txt", "b": ""}.items():
        ui.screen.inputs[name].value = value
    ui.press("enter")
    ui.app.clear_notifications()
    ui.settle()
    yield "evaluate"


@pytest.mark.parametrize("size", [(80, 24), (160, 48)], ids=["80x24", "160x48"])
def test_screens(launch, tiny_path, write, snapshot, monkeypatch, size):
    monkeypatch.chdir(tiny_path.parent)
    monkeypatch.setattr(results, "time", SimpleNamespace(perf_counter=lambda: 0.0))
    write("t.de", "der hund ist alt", "das haus ist klein")
    write("t.en", "the dog is old", "the house is small")
    write("out.txt", "a dog is old", "the house is small")
    ui = launch(tiny_path, size)
    for name in tour(ui):
        assert ui.text == snapshot(name=name, extension_class=Screens)


def test_colours(ui, snapshot):
    next(tour(ui))
    for name in ("dark", "light"):
        assert ui.picture() == snapshot(name=name, extension_class=SVGImageExtension)
        ui.press("ctrl+t")
