"""Dialogs that ask for a few values. One whose work fails stays open, and says why."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar, Generic, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Button, Label

from smtdb.errors import OptionError

from ..frame import app_of
from ..text import title
from .fields import Field, PathSuggester
from .tabs import Tabs

Result = TypeVar("Result")
Answers = dict[str, str]


@dataclass(frozen=True)
class Question:
    name: str
    label: str
    value: str = ""
    hint: str = ""
    choices: Sequence[str] = ()
    is_path: bool = False


def number(label: str, text: str) -> float:
    try:
        return int(text) if text.strip().lstrip("-").isdecimal() else float(text)
    except ValueError:
        raise OptionError(f"{label} must be a number, not {text!r}") from None


def _buttons(verb: str) -> Horizontal:
    yes = Button(f"{verb} ⏎", "primary", action="screen.submit", compact=True)
    no = Button("Cancel esc", action="screen.cancel", compact=True)
    yes.can_focus = no.can_focus = False
    return Horizontal(no, yes, classes="buttons")


class Form(ModalScreen[Result], Generic[Result]):
    """`work` gets the answers, off the UI's thread. `then` gets what it returns."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "cancel"),
        Binding("enter", "submit"),
    ]

    def __init__(
        self,
        heading: str,
        questions: Sequence[Question],
        work: Callable[[Answers], Result],
        then: Callable[[Result], object],
        *,
        verb: str = "OK",
        about: str = "",
        first: str | None = None,
    ) -> None:
        super().__init__()
        self._heading, self._about, self._verb = heading, about, verb
        self._questions, self._work, self._then = questions, work, then
        self.inputs: dict[str, Field | Tabs] = {}
        self._first = first or questions[0].name  # the question that has the cursor
        self._lane = app_of(self).lane(self)

    def compose(self) -> ComposeResult:
        width = max(len(question.label) for question in self._questions) + 2
        with VerticalScroll(classes="dialog", can_focus=False) as dialog:
            dialog.border_title = title(self._heading)
            if self._about:
                yield Label(title(self._about), classes="about")
            for question in self._questions:
                self.inputs[question.name] = self._input(question)
                label = Label(title(question.label))
                label.styles.width = width
                yield Horizontal(label, self.inputs[question.name], classes="question")
            yield Label(id="problem")
            yield _buttons(self._verb)

    @staticmethod
    def _input(question: Question) -> Field | Tabs:
        if question.choices:
            return Tabs(question.choices, question.value)
        field = Field(question.value, question.hint)
        field.select_on_focus = True
        field.suggester = PathSuggester() if question.is_path else None
        return field

    def on_mount(self) -> None:
        self.set_focus(self.inputs[self._first])

    def on_unmount(self) -> None:
        self._lane.close()

    def on_input_submitted(self) -> None:
        self.action_submit()

    def action_submit(self) -> None:
        if not self._lane.is_busy:
            answers = {name: widget.value.strip(" ") for name, widget in self.inputs.items()}
            self._lane.run(lambda: self._work(answers), self._finish, self._object)

    def action_cancel(self) -> None:
        if not self._lane.is_busy:  # work that has begun cannot be taken back
            self.dismiss()

    def _finish(self, result: Result) -> None:
        self.dismiss(result)
        self._then(result)

    def _object(self, message: str) -> None:
        problem = self.query_one("#problem", Label)
        problem.update(title(f"✗ {message}"))
        problem.display = True


class Confirm(ModalScreen[bool]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,n", "cancel"),
        Binding("enter,y", "submit"),
    ]

    def __init__(self, question: str) -> None:
        super().__init__()
        self._question = question

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog"):
            yield Label(title(self._question))
            yield _buttons("Yes")

    def action_submit(self) -> None:
        self.dismiss(True)

    def action_cancel(self) -> None:
        self.dismiss(False)
