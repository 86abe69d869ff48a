import re
import threading

import smtdb
from smtdb.training import lm_job


def corpus(write):
    source, target = ["das haus", "das buch", "ein buch"], ["the house", "the book", "a book"]
    return {"first": write("a.de", *source), "second": write("a.en", *target)}


def test_with_no_model_it_offers_to_train_one_then_plots_and_tunes_it(launch, write, tmp_path):
    ui, files = launch(tmp_path / "new.db", (160, 48)), corpus(write)
    assert "does not exist yet" in " ".join(ui.screen.greeting.plain.split())
    ui.press("f2", "down", "enter", "enter")
    assert "needs a corpus" in ui.text
    ui.fill(**files)
    ui.press("enter")
    ui.until(lambda: ui.app.current_mode == "translate")
    ui.settle()
    ui.type("ein haus")
    assert ui.screen.output.translation.text.lower() == "a house"

    ui.press("f5")
    assert re.search(r"sentence_pairs +3 ", ui.text)
    ui.press("]")
    assert re.search(r"phrases +done", ui.text)
    ui.press("]")
    figures = ui.screen.deck.pane.figures
    assert figures["Lengths"].series == {"": ([1, 2], [4, 3])}
    _, perplexities = figures["Perplexity"].series["forward"]
    assert perplexities[0] > perplexities[-1]
    assert figures["t(e|f)"].series
    assert "have not been tuned" in ui.text

    ui.press("u")
    ui.fill(source=files["first"], reference=files["second"], rounds=1)
    ui.press("enter")
    ui.until(lambda: figures["Tuning"].series)


def test_a_training_that_fails_says_why_and_leaves_no_model(launch, write, tmp_path):
    ui = launch(tmp_path / "new.db")
    ui.press("down", "enter")
    ui.fill(first=write("a.de", "one", "two"), second=write("a.en", "one"))
    ui.press("enter")
    ui.until(lambda: "✗" in ui.text)
    assert ui.app.current_mode == "welcome"
    assert not (tmp_path / "new.db").exists()


def test_the_welcome_screen_opens_a_model(launch, tiny_path):
    ui = launch(None)
    ui.press("end", "enter")
    ui.fill(model=__file__)
    ui.press("enter")
    assert "not an smtdb model" in ui.screen.query_one("#problem").content.plain
    ui.fill(model=tiny_path)
    ui.press("enter")
    ui.type("haus")
    assert "¹house" in ui.text


def test_training_shows_progress_and_can_be_stopped(launch, write, tmp_path, monkeypatch):
    def endless(context, job):
        with context.progress.task("Counting sheep", 4) as task:
            task.advance()
            while not threading.Event().wait(0.01):
                task.advance(0)

    smtdb.train(tmp_path / "m.db", *corpus(write).values(), steps="corpus")
    monkeypatch.setattr(lm_job, "run", endless)
    ui = launch(tmp_path / "m.db")
    ui.press("f5", "t")
    ui.press("enter", wait=False)
    ui.until(lambda: re.search("Counting sheep.*25%", ui.text))
    ui.press("q", wait=False)
    ui.until(lambda: "Stop it and quit?" in ui.text)
    ui.press("n", wait=False)
    ui.until(lambda: not ui.screen.is_modal)
    ui.press("x")
    ui.until(lambda: "Stopped." in ui.text)
    statuses = dict(ui.app.model.sql("SELECT kind, status FROM jobs"))
    assert (statuses["phrases"], statuses["lm"]) == ("done", "interrupted")


def test_a_large_models_rows_are_counted_when_asked(launch, tiny_path, monkeypatch):
    monkeypatch.setattr("smtdb.tui.model.screen._COUNTED_UNASKED_BYTES", 1000)
    ui = launch(tiny_path, (160, 48))
    ui.press("f5")
    assert "Press r to count" in ui.text
    assert "tokenized" in ui.text
    ui.press("r")
    [(pairs,)] = ui.app.model.sql("SELECT count(*) FROM sentence_pairs")
    assert re.search(rf"sentence_pairs +{pairs} ", ui.text)
