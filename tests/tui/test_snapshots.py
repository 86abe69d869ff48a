"""Each screen at two sizes. After a deliberate change, run pytest with --snapshot-update."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
from pytest_textual_snapshot import SVGImageExtension
from smtdb.tui.sql import results
from syrupy.extensions.single_file import SingleFileSnapshotExtension, WriteMode

from smtdb import Model

STORED_ALIGNMENT = Model.stored_alignment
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
    ui.call(ui.screen.editor.put, QUERY)
    ui.press("ctrl+r")
    yield "sql"
    ui.press("f5", "left_square_bracket")
    yield "model"
    ui.press("f6", "r")
    ui.fill(source="t.de", reference="t.en", a="out.txt", b="")
    ui.press("enter")
    ui.call(ui.app.clear_notifications)
    ui.settle()
    yield "evaluate"


def only_stored_links(model, id):
    """Directions and posteriors are the aligner's opinion, which may change."""
    found = STORED_ALIGNMENT(model, id)
    rows, columns = range(len(found.source_tokens)), range(len(found.target_tokens))
    certain = [[float((i, j) in found.links) for j in columns] for i in rows]
    return replace(found, forward=found.links, reverse=found.links, posteriors=certain, score=None)


@pytest.mark.parametrize("size", [(80, 24), (160, 48)], ids=["80x24", "160x48"])
def test_screens(launch, tiny_path, write, snapshot, monkeypatch, size):
    monkeypatch.setattr(Model, "stored_alignment", only_stored_links)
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
