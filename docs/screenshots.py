"""Make the pictures in docs/images from the real app: `python docs/screenshots.py`."""

import tempfile
from pathlib import Path

from smtdb.tui.app import SmtdbApp
from smtdb.tui.model.training import starter_file
from smtdb.tui.remote import Remote

import smtdb

IMAGES = Path(__file__).parent / "images"
SIZE = (124, 36)
SENTENCE = "Mein Bruder will ein neues Auto kaufen, aber er hat kein Geld."
QUERY = """\
-- German words that have more than one common translation
SELECT source, group_concat(target, ', ') AS translations, sum(count) AS seen
FROM phrase_table
WHERE source NOT LIKE '% %' AND count >= 3 AND p_target_given_source > 0.1
GROUP BY source HAVING count(*) > 1
ORDER BY seen DESC"""
DOCUMENT = """\
Das Faultier ist sehr klein.
Das Faultier ist sehr müde.
Das Faultier schläft im Garten.
Wo ist das Faultier?
Wir kommen nächste Woche wieder.
"""


def train(path: Path) -> None:
    smtdb.train(path, *map(starter_file, ("train.de", "train.en")), steps="align,phrases,rules,lm")
    with smtdb.open(path) as model:
        model.tune(starter_file("dev.de"), starter_file("dev.en"), rounds=5)


def tour(ui: Remote) -> None:
    def save(name: str) -> None:
        ui.call(ui.app.clear_notifications)
        ui.settle()
        (IMAGES / f"{name}.svg").write_text(ui.picture(), encoding="utf-8")

    ui.type(SENTENCE)
    ui.press("enter", "left", "left", "enter")
    save("translate")
    ui.press("right_square_bracket", "down")
    save("nbest")
    ui.press("f2")
    ui.type("kaufen")
    ui.press("enter")
    save("browse")
    ui.press("enter", "enter")
    save("alignments")
    ui.press("ctrl+t", "f4")
    ui.call(ui.screen.editor.put, QUERY)
    ui.press("ctrl+r")
    save("sql")
    ui.press("ctrl+t", "f5", "left_square_bracket")
    save("model")
    ui.press("f6", "r", "enter", "s")
    save("evaluate")
    document = ui.app.model.path.with_name("zoo.txt")
    document.write_text(DOCUMENT, encoding="utf-8")
    ui.press("f7", "ctrl+o")
    ui.type(str(document))
    ui.press("enter")
    ui.type("The sloth is very small.")
    ui.press("enter", "tab")
    save("postedit")


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "starter.db"
        train(path)
        with Remote(SmtdbApp(path), SIZE) as ui:
            tour(ui)


if __name__ == "__main__":
    main()
