"""Why not this translation? The decoder is forced to make it, and the two are compared."""

from collections.abc import Iterator, Mapping

from rich.text import Text
from textual.app import ComposeResult
from textual.widgets import Input

from smtdb.translation.results import Forced

from ..frame import app_of
from ..text import hue, joined, safe
from ..themes import MUTED
from ..widgets.fields import Field
from ..widgets.sheet import Sheet, hanging
from .comparison import comparison
from .situation import WAITING, Pane, Situation

_VERDICTS = {"found": "green", "search error": "yellow", "model error": "magenta"}
_INVITATION = (
    "Type the translation that you expected. The decoder is then made to produce it, to tell"
    " whether the model cannot make it, scores it lower, or lost it in the search."
)


def _account(forced: Forced, weights: Mapping[str, float], width: int) -> Iterator[Text]:
    verdict = (f" {forced.verdict} ", f"bold reverse {_VERDICTS.get(forced.verdict, 'red')}")
    # The comparison gives a model error's reason, and more.
    reason = "The model prefers its own." if forced.verdict == "model error" else forced.reason
    yield from hanging(safe(verdict, " "), safe(reason), width)
    if forced.reference is None:
        return
    if forced.verdict != "found":
        yield from comparison({"model": forced.best, "yours": forced.reference}, weights, width)
    steps = (
        safe((step.source, hue(k)), (" → ", MUTED), (step.target, f"bold {hue(k)}"))
        for k, step in enumerate(forced.reference.steps)
    )
    yield from hanging(safe(("made from  ", MUTED)), joined(steps, "   "), width)


class ForcingPane(Pane):
    def __init__(self) -> None:
        super().__init__()
        self.field = Field(heading="Why not this translation?", id="wanted")
        self.sheet = Sheet("Answer", id="answer")
        self._lane = app_of(self).lane(self)
        self._situation = Situation()

    def compose(self) -> ComposeResult:
        yield self.field
        yield self.sheet

    def show(self, situation: Situation) -> None:
        is_new = situation.translation is not self._situation.translation
        self._situation = situation
        if is_new or not self.field.value:
            self._force()

    def on_input_changed(self, event: Input.Changed) -> None:
        event.stop()
        self._force()

    def on_input_submitted(self, event: Input.Submitted) -> None:
        event.stop()
        self.sheet.focus()

    def _force(self) -> None:
        situation, wanted, model = self._situation, self.field.value, app_of(self).model
        if situation.translation is None or not wanted.strip():
            self._lane.forget()
            self.sheet.say(_INVITATION if situation.translation else WAITING)
            return

        def force() -> tuple[Forced, dict[str, float]]:
            forced = model.force(situation.text, wanted, **situation.options)
            is_chart = any(step.lhs for step in forced.best.steps)
            stored = model.weights("chart" if is_chart else "phrase")
            return forced, {**stored, **situation.options.get("weights", {})}

        self._lane.run(
            force,
            lambda answer: self.sheet.show(lambda width: _account(*answer, width)),
            self.sheet.fail,
        )
