import re
import sqlite3
import threading
from contextlib import closing

import pytest

from smtdb import Model


def translation(ui):
    shown = ui.screen.output.translation
    return shown and shown.text


def test_from_a_word_to_its_evidence_and_to_a_better_translation(ui):
    ui.type("klein")
    assert translation(ui) == "small"
    ui.type(" haus")
    assert "¹klein  ²haus" in ui.text
    assert "¹small  ²house" in ui.text

    ui.press("enter", "right", "enter")
    assert "Rivals for “haus”" in ui.text
    assert re.search(r"✓ +house .*0\.667", ui.text)
    assert "das⁰ ‹haus¹› ist² klein³" in ui.text

    ui.press("down", "down")
    assert "a⁰ ‹home¹› is² dear³" in ui.text
    ui.press("f", "enter")
    assert translation(ui) == "small home"
    assert "was   small house" in ui.text

    ui.press("u")
    assert translation(ui) == "small house"
    ui.press("b")
    assert "house" not in translation(ui)
    ui.press("end")
    assert "house banned" in ui.text

    ui.press("home", "enter", "enter")
    assert ui.app.current_mode == "alignments"
    assert "a consistent phrase pair" in ui.text


def test_an_unknown_word_can_be_given_a_translation(ui):
    ui.type("maus")
    assert "¹?maus" in ui.text
    ui.press("enter", "f")
    ui.type("mouse")
    ui.press("enter")
    assert translation(ui) == "mouse"


def test_the_last_keystroke_wins_and_typing_never_waits(ui, monkeypatch):
    asked, release, translate = [], threading.Event(), Model.translate

    def held(model, text, **options):
        asked.append(text)
        release.wait()
        return translate(model, text, **options)

    monkeypatch.setattr(Model, "translate", held)
    ui.press("h", wait=False)
    ui.until(lambda: asked)
    ui.press(*"aus", wait=False)
    ui.until(lambda: "│ haus" in ui.text)
    release.set()
    ui.settle()
    assert asked == ["h", "haus"]
    assert translation(ui) == "house"


def test_an_update_by_another_program_changes_what_is_shown(ui, tiny_path):
    ui.type("haus")
    assert translation(ui) == "house"
    with closing(sqlite3.connect(tiny_path, timeout=60)) as other, other:
        other.execute("UPDATE phrase_table SET target = 'hut' WHERE source = 'haus' AND count > 1")
        other.execute("DELETE FROM phrase_table WHERE source = 'haus' AND count = 1")
    ui.until(lambda: translation(ui) == "hut")
    assert "was   house" in ui.text


def test_the_panes_explain_the_search(launch, tiny):
    ui, text = launch(tiny.path, (160, 48)), "das haus ist klein"
    explained = tiny.explain(text)
    best, second = explained.translations[:2]
    ui.type(text)
    ui.click("N-best")
    ui.click(second.text)
    assert f"#1 wins by {best.score - second.score:.2f}" in ui.text
    leads = re.findall(r"([+-]\d+\.\d\d) +━*│", ui.screen.pane.sheet.plain)
    assert sum(map(float, leads)) == pytest.approx(best.score - second.score, abs=0.05)
    ui.press("enter")
    assert translation(ui) == second.text

    ui.press("]")
    ui.click("0–1")
    assert [option.target for option in ui.screen.pane.options.items] == [
        "the house",
        "the building",
    ]
    ui.press("]")
    row = next(line for line in ui.text.split("\n") if "▌das" in line)
    assert re.findall(r"-?\d+\.\d", row) == [
        f"{explained.future_costs[0, n]:.1f}" for n in (1, 2, 3, 4)
    ]
    ui.press("]", "end")
    assert "✓ kept" in ui.text
    assert "⇉ merged" in ui.text
    assert f"{explained.counts.made} hypotheses" in ui.text


@pytest.mark.parametrize(
    ("wanted", "verdict"),
    [("the building", "model error"), ("the house", "found"), ("the mouse", "unreachable")],
)
def test_why_not(ui, wanted, verdict):
    ui.type("das haus")
    ui.click("Why not")
    ui.press("down")
    ui.type(wanted)
    assert verdict in ui.text


def test_weights_and_limits_change_the_result_at_once(ui, tiny):
    ui.type("den hund gesehen habe")
    ui.click("Settings")
    ui.click("distortion_limit", times=2)
    ui.type("-5")
    ui.press("enter")
    assert "cannot be -5" in ui.text
    ui.press("ctrl+u", "0", "enter")
    assert translation(ui) == tiny.translate("den hund gesehen habe", distortion_limit=0).text
    assert "distortion_limit 0" in ui.text

    ui.click("p(e|f)", times=2)
    ui.type("-9")
    ui.press("enter", "right")
    weights = {"p_target_given_source": -8.95}
    expected = tiny.translate("den hund gesehen habe", distortion_limit=0, weights=weights)
    assert ui.screen.output.translation == expected
    assert tiny.weights()["p_target_given_source"] == 0.3
    ui.press("s")
    assert tiny.weights()["p_target_given_source"] == -8.95


def test_the_chart_decoder_shows_its_tree_and_its_cells(ui):
    ui.type("ich habe ein haus gesehen")
    ui.click("Settings")
    ui.press("down", *["right"] * 6, wait=False)
    ui.settle()
    assert translation(ui).startswith("i have seen a")
    ui.click("Tree")
    assert re.search(r"└─.*\[X,1\] gesehen → .*seen \[X,1\]", ui.text)
    steps = ui.screen.output.translation.steps
    assert sorted(branch.place for branch in ui.screen.pane.table.items) == list(range(len(steps)))
    ui.click("Search")
    assert "Chart cells" in ui.text


def test_an_error_appears_in_place_and_the_app_goes_on(ui, tiny):
    tiny.sql("UPDATE weights SET weight = 'heavy' WHERE feature = 'lm'", write=True)
    ui.type("haus")
    assert "✗" in ui.text
    assert "the weight of lm is 'heavy'" in ui.screen.output.plain
    tiny.sql("UPDATE weights SET weight = 0.5 WHERE feature = 'lm'", write=True)
    ui.until(lambda: translation(ui) == "house")


def test_the_mouse_chooses_a_phrase_and_c_copies(ui):
    ui.type("klein hund")
    ui.click("dog ")
    ui.click("²dog")
    assert "Rivals for “hund”" in ui.text
    ui.press("c")
    assert ui.app.clipboard == "small dog"
