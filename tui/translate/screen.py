"""Type a sentence, see which phrase made each word, and change it."""

from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import Any, ClassVar, cast

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widget import Widget
from textual.widgets import Input

from smtdb import Model
from smtdb.progress import on_first_compile
from smtdb.store.browse_entries import Entry
from smtdb.translation.results import Explanation, Translation

from ..editing import EditingScreen
from ..frame import app_of
from ..text import title
from ..widgets.fields import Field
from ..widgets.tabs import Deck
from .output import Output, makers, reading_order
from .situation import CandidateChosen, OptionsChanged, Pane, Situation, StepChosen

_CANDIDATES = 20
_SLOW_SECONDS = 0.4
_PANES = {
    "Phrase": "rivals.RivalsPane",
    "N-best": "nbest.NBestPane",
    "Options": "spans.OptionsPane",
    "Future": "spans.FuturePane",
    "Search": "stacks.StacksPane",
    "Tree": "derivation.DerivationPane",
    "Why not": "forcing.ForcingPane",
    "Settings": "settings.SettingsPane",
}
_UNTRAINED = "This model has no phrases or rules yet. Run `smtdb train`, or press F5 and then t."


def _lazy_pane(name: str) -> Callable[[], Widget]:
    module, _, kind = name.partition(".")
    return lambda: getattr(import_module(f".{module}", __package__), kind)()


def _any_sentence(model: Model) -> str:
    rows = model.sql(
        "SELECT source_text FROM sentence_pairs WHERE source <> '' AND id >"
        " (SELECT abs(random() % max(id)) FROM sentence_pairs) ORDER BY id LIMIT 1"
    )
    return str(rows[0][0]) if rows else ""


class TranslateScreen(EditingScreen):
    ABOUT = (
        "Type a sentence, and it is translated as you type. A phrase has the same number and colour"
        " in both languages. Press Enter to choose among the phrases, and again for the rivals of"
        " one and the training pairs behind them. Fix or ban an entry, and the translation changes."
    )
    AUTO_FOCUS = "#source"
    CSS_PATH = "translate.tcss"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("i,escape", "type", "Type", tooltip="Go to the sentence"),
        Binding("left", "step(-1)", show=False),
        Binding("right", "step(1)", show=False),
        Binding("ctrl+r", "sample", "Sample", tooltip="Take a sentence from the corpus"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.source = Field(placeholder="Type a sentence…", heading="Source", id="source")
        self.output = Output()
        self.deck = Deck({label: _lazy_pane(name) for label, name in _PANES.items()})
        self.situation = Situation()
        self._before: Translation | None = None
        self._translating = app_of(self).lane(self)
        self._explaining = app_of(self).lane(self)
        self._wait_note = "working…"

    def body(self) -> ComposeResult:
        yield self.source
        yield self.output
        yield self.deck

    @property
    def pane(self) -> Pane:
        return cast(Pane, self.deck.pane)

    def on_mount(self) -> None:
        on_first_compile(lambda note: setattr(self, "_wait_note", note))
        self.set_interval(_SLOW_SECONDS, self._note_waiting)
        self.call_after_refresh(self._warm_up)

    def _warm_up(self) -> None:
        """Load the decoder once the screen is drawn, while the user is still reading it."""
        model = app_of(self).model
        if not self.source.value:
            self._translating.queue(lambda: model.translate("a"), lambda _: None, lambda _: None)

    def _note_waiting(self) -> None:
        if self._translating.seconds_busy > _SLOW_SECONDS and self.source.value:
            self.output.border_subtitle = title(self._wait_note)

    def reload(self) -> None:
        facts = app_of(self).facts
        self.source.border_title = title(facts.side_name("source"))
        self.output.border_title = title(facts.side_name("target"))
        self._translate(self.situation.options)

    def on_input_changed(self) -> None:
        self._translate(self.situation.options)

    def on_input_submitted(self) -> None:
        self.set_focus(self.output)

    def on_options_changed(self, event: OptionsChanged) -> None:
        self.situation = replace(self.situation, options=event.options)
        changes = [f"{k} {v}" for k, v in event.options.items() if k != "weights"]
        changes += ["weights changed"] * ("weights" in event.options)
        self.source.border_subtitle = title(" · ".join(changes)) if changes else None
        self._translate(event.options)

    def _translate(self, options: dict[str, Any]) -> None:
        app, text = app_of(self), self.source.value
        self._explaining.forget()
        if not text.strip() or not app.facts.systems:
            self._translating.forget()
            self._present(Situation(options=options))
            self.output.say("" if app.facts.systems else _UNTRAINED)
            return
        self._translating.run(
            lambda: app.model.translate(text, **options),
            lambda translation: self._arrive(text, translation),
            self._fail,
        )

    def _arrive(self, text: str, translation: Translation) -> None:
        old = self.situation
        self._before = old.translation if text == old.text else None
        self._wait_note = "working…"
        self._present(Situation(text, old.options, translation, self._place_in(translation)))
        self._explain()

    def _place_in(self, translation: Translation) -> int:
        """The step that now has the source word at which the chosen step began."""
        old, first = self.situation, next(iter(reading_order(translation)), 0)
        if old.translation is None:
            return first
        was = makers([s.span for s in old.translation.steps], len(old.translation.source_tokens))
        now = makers([s.span for s in translation.steps], len(translation.source_tokens))
        kept = (new for place, new in zip(was, now, strict=False) if place == old.place)
        return next((place for place in kept if place is not None), first)

    def _fail(self, message: str) -> None:
        self._present(Situation(options=self.situation.options))
        self.output.fail(message)

    def _explain(self) -> None:
        situation, model = self.situation, app_of(self).model
        if self.pane.NEEDS_EXPLANATION and situation.translation and not situation.explanation:
            self._explaining.run(
                lambda: model.explain(situation.text, _CANDIDATES, **situation.options),
                self._explained,
                self.pane.fail,
            )

    def _explained(self, explanation: Explanation) -> None:
        self._present(replace(self.situation, explanation=explanation))

    def _present(self, situation: Situation) -> None:
        self.situation = situation
        self.output.show_translation(situation.translation, situation.place, self._before)
        if self.pane.is_mounted:
            self.pane.show(situation)

    def on_deck_turned(self) -> None:
        self.pane.show(self.situation)
        self._explain()
        self.refresh_bindings()

    async def on_step_chosen(self, event: StepChosen) -> None:
        if self.situation.translation is not None:
            self._present(replace(self.situation, place=event.place))
        if event.opened:
            await self.deck.show("Phrase")
            self.deck.enter()

    def on_candidate_chosen(self, event: CandidateChosen) -> None:
        self._before = None
        place = self._place_in(event.translation)
        self._present(replace(self.situation, translation=event.translation, place=place))

    def shows_entries(self) -> bool:
        return self.pane.SHOWS_ENTRIES

    def chosen_entry(self) -> Entry | None:
        return self.pane.chosen_entry()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "type":
            return self.focused is not self.source
        if action == "sample":
            return isinstance(self.focused, Input)
        return super().check_action(action, parameters)

    def action_type(self) -> None:
        self.set_focus(self.source)

    def action_step(self, step: int) -> None:
        self.output.action_step(step)

    def action_sample(self) -> None:
        app = app_of(self)
        app.writer.queue(lambda: _any_sentence(app.model), self.source.put, app.complain)


SCREEN = TranslateScreen
