"""A person judges translations without being told which system made which."""

import random
from collections.abc import Iterator
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.screen import ModalScreen
from textual.widgets import Label

from ..frame import app_of
from ..text import safe, title
from ..themes import MUTED
from ..widgets.sheet import Sheet, hanging
from ..widgets.tabs import Tabs
from .systems import Trial

_UNANSWERED = "–"
_SCALES = {"adequacy": "1 none … 5 all of the meaning", "fluency": "1 garbled … 5 flawless"}
_PLACES = ("first", "second")


class Judging(ModalScreen[None]):
    """The outputs come in a random order for each sentence, and without their scores."""

    AUTO_FOCUS = "Tabs"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "dismiss"),
        Binding("enter", "record"),
        *(Binding(digit, f"answer({digit})") for digit in "12345"),
        Binding("pagedown", "scroll_texts(1)"),
        Binding("pageup", "scroll_texts(-1)"),
    ]

    def __init__(self, trial: Trial, lines: list[int]) -> None:
        super().__init__()
        self._trial, self._lines, self._at = trial, lines, 0
        self.order = list(trial.outputs)
        self._is_saving = False
        self.texts = Sheet(id="texts", classes="")
        self.texts.can_focus = False
        self.preference = Tabs([_UNANSWERED, "1 first", "2 second", "3 a tie"], id="preference")
        self.ratings = {
            (place, scale): Tabs([_UNANSWERED, *"12345"])
            for place in range(len(self.order))
            for scale in _SCALES
        }

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog") as self.dialog:
            self.dialog.border_subtitle = "digits answer · ⏎ records and goes on · esc ends"
            yield self.texts
            if len(self.order) == 2:
                yield Horizontal(Label("Which is better?"), self.preference, classes="question")
            for (place, scale), tabs in self.ratings.items():
                label = f"{_PLACES[place].capitalize()}: {scale}" if len(self.order) == 2 else scale
                hint = Label(_SCALES[scale], classes="hint")
                yield Horizontal(Label(label), tabs, hint, classes="question")
            yield Label(id="problem")

    def on_mount(self) -> None:
        self._ask()

    def _ask(self) -> None:
        random.shuffle(self.order)
        self.dialog.border_title = f"Judge blind · {self._at + 1} of {len(self._lines)}"
        self.query_one("#problem").display = False
        self.texts.show(self._draw)
        self.texts.refresh(layout=True)
        for tabs in (self.preference, *self.ratings.values()):
            tabs.choose(_UNANSWERED)
        self.set_focus(self.query(Tabs).first())

    def _draw(self, width: int) -> Iterator[Text]:
        trial, line = self._trial, self._lines[self._at]
        texts = [("source", trial.sources[line], ""), ("reference", trial.references[line], MUTED)]
        for place, system in zip(_PLACES, self.order, strict=False):
            texts.append(
                (place if len(self.order) == 2 else "output", trial.outputs[system][line], "bold")
            )
        for label, text, style in texts:
            yield from hanging(safe((f"{label:<11}", MUTED)), safe((text, style)), width)

    def action_scroll_texts(self, step: int) -> None:
        self.texts.scroll_relative(y=3 * step, animate=False)

    def action_answer(self, digit: int) -> None:
        if isinstance(tabs := self.focused, Tabs) and digit < len(tabs.values):
            tabs.choose(tabs.values[digit])
            if tabs is not self.query(Tabs).last():
                self.focus_next()

    def action_record(self) -> None:
        if self._is_saving:
            return
        app, trial, line, order = app_of(self), self._trial, self._lines[self._at], list(self.order)
        source, outputs = trial.sources[line], {name: trial.outputs[name][line] for name in order}
        choice = self.preference.place
        marks = {key: tabs.place or None for key, tabs in self.ratings.items()}

        def record() -> None:
            if choice:
                app.model.vote(source, outputs, order[choice - 1] if choice < 3 else None)
            for place, system in enumerate(order):
                adequacy, fluency = marks[place, "adequacy"], marks[place, "fluency"]
                if adequacy or fluency:
                    app.model.rate(
                        source, outputs[system], system=system, adequacy=adequacy, fluency=fluency
                    )

        self._is_saving = True
        app.writer.queue(record, lambda _: self._go_on(), self._object)

    def _go_on(self) -> None:
        self._is_saving = False
        if self.is_current and self._at + 1 < len(self._lines):
            self._at += 1
            self._ask()
        elif self.is_current:
            self.dismiss()

    def _object(self, message: str) -> None:
        self._is_saving = False
        for problem in self.query("#problem").results(Label):
            problem.update(title(f"✗ {message}"))
            problem.display = True
