"""The first screen when there is no model: it offers to make one."""

from collections.abc import Iterator
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.screen import Screen
from textual.widgets import Footer

import smtdb
from smtdb.errors import InputError

from .frame import app_of
from .model.training import JobView, Work, existing, start, starter_file, training_form
from .text import safe
from .themes import MUTED
from .widgets.forms import Answers, Form, Question
from .widgets.sheet import Sheet
from .widgets.table import Column, Table

_CHOICES = {
    "starter": ("Train on the starter corpus", "everyday German and English"),
    "own": ("Train on your own files", "text, TSV, CSV, TMX, XLIFF, PO"),
    "open": ("Open a model", "one that exists already"),
}


class _Menu(Table[str]):
    HAS_HEADER = False


class WelcomeScreen(Screen[None]):
    ABOUT = "A model is one SQLite file, trained on sentences and their translations."
    AUTO_FOCUS = "#menu"
    CSS_PATH = "welcome.tcss"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("x", "stop", show=False, tooltip="Stop the training"),
        Binding("q", "app.quit", "Quit"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.greeting = Sheet(id="greeting", classes="")
        self.greeting.can_focus = False
        self.menu, self.job_view = _Menu(id="menu"), JobView()

    def compose(self) -> ComposeResult:
        yield Vertical(self.greeting, self.menu, self.job_view)
        yield Footer(compact=True)

    def on_mount(self) -> None:
        self.greeting.show(self._greeting)
        self.menu.show(
            [Column(""), Column("", least=8)],
            list(_CHOICES),
            lambda name: [safe((_CHOICES[name][0], "bold")), safe((_CHOICES[name][1], MUTED))],
        )

    def _greeting(self, width: int) -> Iterator[Text]:
        path = app_of(self).path
        yield safe(("smtdb", "bold blue"), ("  statistical machine translation in one file", MUTED))
        yield safe()
        yield safe(f"{path} does not exist yet." if path else "No model is open.", " Make one?")

    def on_table_selected(self) -> None:
        app = app_of(self)
        path = app.path or Path("model.db")
        if not app.is_free_for_a_job():
            return
        if self.menu.current == "own":
            app.push_screen(training_form(path, True, self._train))
        elif self.menu.current == "starter":
            question = Question("model", "Model", str(path), is_path=True)
            app.push_screen(
                Form("Where shall it be kept?", [question], _starter, self._train, verb="Train")
            )
        else:
            question = Question("model", "Model", is_path=True)
            app.push_screen(Form("Open a model", [question], _open, self._enter, verb="Open"))

    def _train(self, plan: tuple[Path, Work]) -> None:
        path, work = plan
        start(app_of(self), "Training", work, lambda _: self._enter(smtdb.open(path)))
        self.job_view.tick()

    def _enter(self, model: smtdb.Model) -> None:
        self.app.call_later(app_of(self).open, model)

    def action_stop(self) -> None:
        self.job_view.stop_or_close()


def _starter(answers: Answers) -> tuple[Path, Work]:
    path = Path(answers["model"]).expanduser()
    if path.exists():
        raise InputError(f"{path} exists already; choose another name, or open it")
    files = starter_file("train.de"), starter_file("train.en")
    return path, lambda job: smtdb.train(path, *files, progress=job)


def _open(answers: Answers) -> smtdb.Model:
    return smtdb.open(existing(answers["model"]))


SCREEN = WelcomeScreen
