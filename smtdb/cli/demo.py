"""`smtdb demo`."""

import sys
from importlib import import_module, resources
from pathlib import Path
from typing import Annotated

import typer

import smtdb
from smtdb.cli.output import print_table, say
from smtdb.errors import ModelError

_SENTENCES = (
    "Ein Hund rennt.",
    "Das Haus ist klein.",
    "Wo ist der Bahnhof?",
    "Die Katze schläft auf dem Sofa.",
    "Meine Schwester hat ein neues Auto gekauft.",
)


def command(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="Where to keep it.")] = Path(
        "demo.db"
    ),
    ui: Annotated[bool, typer.Option(help="Open the UI afterwards, if on a terminal.")] = True,
) -> None:
    """Train on the bundled German–English corpus, and translate a few sentences."""
    from smtdb.cli.display import progress_display

    starter = Path(str(resources.files("smtdb.corpora"))) / "starter"
    _refuse_another_model(model)
    with progress_display() as progress:
        corpus = starter / "train.de", starter / "train.en"
        smtdb.train(model, *corpus, steps="align,phrases,rules,lm", progress=progress)
        with smtdb.open(model) as opened, progress.task("Translating", len(_SENTENCES)) as task:
            rows = []
            for sentence in _SENTENCES:
                rows.append((sentence, opened.translate(sentence).text))
                task.advance()
    print_table(["German", "English"], rows)
    say(f'Try: smtdb translate {model} "Ich habe Hunger."    smtdb tui {model}')
    if ui and sys.stdin.isatty() and sys.stdout.isatty():
        typer.prompt(
            "Enter opens the UI", default="", show_default=False, prompt_suffix=" ", err=True
        )
        import_module("smtdb.tui").run(model)


def _refuse_another_model(path: Path) -> None:
    """The starter corpus must not be mixed into someone's own model."""
    if path.exists() and path.stat().st_size:
        with smtdb.open(path) as opened:
            query = "SELECT file FROM corpora WHERE file NOT LIKE '%starter_train.de'"
            imported = "SELECT 1 FROM jobs WHERE kind = 'import'"
            if list(opened.sql(f"{query} UNION ALL {imported}")):
                raise ModelError(
                    f"{path} is another model; name a new one, as in `smtdb demo my.db`"
                )
