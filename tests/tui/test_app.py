import subprocess
import sys

from smtdb.tui.preferences import Preferences
from textual.events import Key

ODD = "[bold] =1+1 \x1b[31m"


def test_help_lists_the_keys_of_the_screen_in_view(launch, tiny_path):
    ui = launch(tiny_path, (100, 60))
    ui.press("question_mark")
    assert "Ban the entry" in ui.text
    ui.press("escape")
    ui.type("haus?")
    assert ui.screen.source.value == "haus?"
    ui.press("f4", "ctrl+g")
    assert "Show the query plan" in ui.text
    assert "Ban the entry" not in ui.text


def test_the_palette_runs_the_screens_commands(ui):
    ui.press("ctrl+p")
    ui.type("go to sql")
    ui.until(lambda: "f4, 4" in ui.text and "f1, 1" not in ui.text)
    ui.press("enter")
    ui.until(lambda: ui.app.current_mode == "sql")
    ui.settle()
    ui.click("Model")
    assert ui.app.current_mode == "model"
    ui.press("2")
    assert ui.app.current_mode == "browse"


def test_enter_never_overtakes_the_keys_before_it(ui):
    ui.press("f3", "#")
    keys = [Key("1", "1"), Key("1", "1"), Key("enter", "\r")]
    ui.call(lambda: list(map(ui.app.post_message, keys)))
    ui.settle()
    assert "Stored pair 11" in ui.text


def test_the_theme_is_remembered(launch, tiny_path, tmp_path):
    (tmp_path / "ui.json").write_text("{broken")
    ui = launch(tiny_path, preferences=Preferences(tmp_path / "ui.json"))
    assert ui.app.current_theme.dark
    ui.press("ctrl+t")
    assert not ui.app.current_theme.dark
    assert Preferences(tmp_path / "ui.json").theme == ui.app.theme


def test_markup_and_escape_sequences_stay_text_on_every_screen(launch, tiny_path):
    ui = launch(tiny_path, (160, 48))

    def assert_shown(*texts):
        assert "\x1b" not in ui.text
        assert all(text in ui.text for text in texts), ui.text

    ui.type("[bold]")
    assert_shown("Rivals for “[bold]”", "¹[/]", "\\x1b[0m")
    ui.press("enter", "b")
    assert_shown("Banned [bold] → [/]")
    ui.press("f2")
    ui.type("[bold] =1+1 ")
    ui.press("enter", "e")
    assert_shown("[bold] =1+1 \\x1b[31m → [/] @sum \\x1b[0m")
    ui.press("escape", "f")
    assert_shown("[/] @sum \\x1b[0m")
    ui.press("escape", "enter", "enter")
    assert_shown("Stored pair 12", "[bold] ─ [/]", "\\x1b[31m")
    ui.press("f4")
    ui.call(
        ui.screen.editor.put, f"SELECT target AS '[/]' FROM sentence_pairs WHERE source = '{ODD}'"
    )
    ui.press("ctrl+r")
    assert_shown("[/] @sum \\x1b[0m")


def test_rows_of_the_wrong_kind_never_close_the_app(launch, tiny):
    tiny.sql(
        "UPDATE jobs SET finished_at = 'soon', report = '[';"
        " UPDATE settings SET value = '{';"
        " UPDATE phrase_table SET count = 'many', p_target_given_source = 1e999, links = '9-9 x',"
        " target = CAST(target AS BLOB), prev_swap = -1;"
        " UPDATE ngrams SET log10_prob = x'00'",
        write=True,
    )
    ui = launch(tiny.path)
    assert "The settings cannot be read" in ui.text
    ui.press("f2")
    assert "many" in ui.text
    ui.click("N-grams")
    ui.press("f3", "f5", "]")
    assert "unreadable" in ui.text
    assert ui.app.is_running


def test_the_first_screen_imports_no_other_and_no_compiler():
    code = "import sys, smtdb.tui.app, smtdb.tui.translate.screen; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    heavy = {"numba", "numpy", "sqlalchemy", "plotext", "smtdb.tui.sql", "smtdb.tui.model"}
    assert "textual" in loaded.stdout.split()
    assert heavy.isdisjoint(loaded.stdout.split())


def test_without_a_terminal_the_command_says_so(cli, tiny_path):
    outcome = cli("tui", tiny_path)
    assert outcome.code == 1
    assert "needs a terminal" in outcome.err
