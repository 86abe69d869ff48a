"""Make the pictures in docs/images from the real app: `python docs/screenshots.py`."""

import tempfile
from pathlib import Path

from smtdb.tui.app import SmtdbApp
from smtdb.tui.model.training import starter_file
from smtdb.tui.remote import Remote

import smtdb

IMAGES = Path(__file__).parent / "images"
SIZE = (124, 36)
SENTENCE = "Mein Bruder hat gestern ein altes Haus am Meer gekauft."
QUERY = """\
-- Paraphrases: two English phrases that translate the same German
SELECT a.target AS phrase, b.target AS paraphrase, group_concat(source, ', ') AS through,
       round(sum(a.p_source_given_target * b.p_target_given_source), 3) AS p
FROM phrase_table a JOIN phrase_table b USING (source)
WHERE a.target <> b.target AND a.count >= 3 AND b.count >= 3
GROUP BY 1, 2 ORDER BY p DESC LIMIT 50"""


def train(path: Path) -> None:
    smtdb.train(path, *map(starter_file, ("train.de", "train.en")), steps="align,phrases,rules,lm")
    with smtdb.open(path) as model:
        model.tune(starter_file("dev.de"), starter_file("dev.en"), rounds=5)


def tour(ui: Remote) -> None:
    def save(name: str) -> None:
        ui.app.clear_notifications()
        ui.settle()
        (IMAGES / f"{name}.svg").write_text(ui.picture(), encoding="utf-8")

    ui.type(SENTENCE)
    ui.press("enter", "right", "enter")
    save("translate")
    ui.press("right_square_bracket", "down")
    save("nbest")
    ui.press("f2")
    ui.type("gekauft")
    ui.press("enter")
    save("browse")
    ui.press("enter", "enter")
    save("alignments")
    ui.press("ctrl+t", "f4")
    ui.screen.editor.put(QUERY)
    ui.press("ctrl+r")
    save("sql")
    ui.press("ctrl+t", "f5", "left_square_bracket")
    save("model")
    ui.press("f6", "r", "enter", "s")
    save("evaluate")


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "starter.db"
        train(path)
        with Remote(SmtdbApp(path), SIZE) as ui:
            tour(ui)


if __name__ == "__main__":
    main()
