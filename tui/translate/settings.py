"""The decoder's options and the feature weights, changed in place."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.message import Message

from smtdb.translation.options import DECODERS, DecodeOptions

from ..facts import Facts
from ..frame import app_of
from ..text import safe, short_name, title
from ..themes import MUTED
from ..widgets.forms import Answers, Form, Question, number
from ..widgets.table import Cell, Column, Table
from .situation import OptionsChanged, Pane, Situation

Item = TypeVar("Item")


class Setting(NamedTuple):
    name: str
    meaning: str
    ladder: Sequence[Any]  # what the arrow keys step through. None leaves it to the model

    @property
    def default(self) -> Any:
        return getattr(DecodeOptions(), self.name)


SETTINGS = [
    Setting("decoder", "how to search", (None, *DECODERS)),
    Setting("beam", "pop limit, or stack size", (1, 2, 5, 10, 30, 100, None, 1000, 3000, 10_000)),
    Setting("distortion_limit", "longest jump; -1: none", (0, 1, 2, 3, 4, 5, None, 8, 12, -1)),
    Setting("table_limit", "options a span; 0: all", (1, 2, 3, 5, 10, None, 50, 100, 0)),
    Setting("threshold", "drop what is this far behind", (0.5, 1.0, 2.0, 5.0, 10.0, None)),
    Setting("no_lm", "ignore the language model", (False, True)),
    Setting("final_jump", "count the jump to the end", (False, True)),
    Setting("budget", "astar, viterbi: hypotheses", (1000, 10_000, 100_000, None, 10_000_000)),
    Setting("two_pass", "chart: add the LM afterwards", (False, True)),
    Setting("naive_beam", "chart: no cube pruning", (False, True)),
]
_WEIGHT_STEP = 0.05


def system_of(options: dict[str, Any], facts: Facts) -> str:
    decoder = options.get("decoder") or ("chart" if facts.systems == ("chart",) else "cube")
    return "chart" if decoder == "chart" else "phrase"


def _stepped(setting: Setting, value: Any, step: int) -> Any:
    ladder = setting.ladder
    if value not in ladder:  # it was typed
        value = min((rung for rung in ladder if rung is not None), key=lambda x: abs(x - value))
    return ladder[max(0, min(ladder.index(value) + step, len(ladder) - 1))]


class Dials(Table[Item], Generic[Item]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left,h,minus", "turn(-1)", "Change", tooltip="Lower the value", key_display="←→"),
        Binding("right,l,plus", "turn(1)", show=False, tooltip="Raise the value"),
        Binding("enter", "select", "Type", tooltip="Type a value"),
    ]

    @dataclass
    class Turned(Message):
        table: Table[Any]
        step: int

    def action_turn(self, step: int) -> None:
        self.post_message(self.Turned(self, step))


class SettingsPane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("r", "reset", "Reset", tooltip="Go back to the model's own settings and weights"),
        Binding("s", "save", "Save weights", tooltip="Store the changed weights in the model"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.settings: Dials[Setting] = Dials("Search", id="settings")
        self.weights: Dials[str] = Dials("Weights", id="weights")
        self._lane = app_of(self).lane(self)
        self._options: dict[str, Any] = {}
        self._stored: dict[str, float] = {}

    def compose(self) -> ComposeResult:
        yield self.settings
        yield self.weights

    @property
    def _system(self) -> str:
        return system_of(self._options, app_of(self).facts)

    def show(self, situation: Situation) -> None:
        self._options = situation.options
        columns = [Column("option"), Column("value", "right", 9), Column("", least=10)]
        columns = columns if self.screen.has_class("-wide") else columns[:2]
        self.settings.show(columns, SETTINGS, self._setting_cells, row=self.settings.row)
        model, system = app_of(self).model, self._system
        features = situation.translation.features if situation.translation else {}
        self._lane.run(
            lambda: model.weights(system),
            lambda stored: self._list_weights(stored, features),
            self.weights.fail,
        )

    def _setting_cells(self, setting: Setting) -> Sequence[Cell]:
        value = self._options.get(setting.name, setting.default)
        shown = "auto" if value is None else "on" if value is True else str(value)
        style = MUTED if value == setting.default else "bold yellow"
        shown = "off" if value is False else shown
        cells = [safe(setting.name), safe((shown, style)), safe((setting.meaning, MUTED))]
        return cells[: len(self.settings.columns)]

    def _list_weights(self, stored: dict[str, float], features: dict[str, float]) -> None:
        self._stored, changed = stored, self._options.get("weights", {})

        def cells(name: str) -> Sequence[Cell]:
            weight = changed.get(name, stored.get(name, 0.0))
            return [
                short_name(name),
                safe((f"{'*' * (name in changed)}{weight:.3f}", "bold yellow" * (name in changed))),
                f"{weight * features[name] + 0.0:.2f}" if name in features else "",
            ]

        self.weights.border_title = f"Weights of the {self._system} system"
        self.weights.border_subtitle = "* not saved" if changed else None
        self.weights.show(
            [
                Column("feature", least=10),
                Column("weight", "right", 9),
                Column("share", "right", 7),
            ],
            list(dict.fromkeys([*features, *stored])),
            cells,
            row=self.weights.row,
            empty="It has no weights yet. `smtdb train` makes them.",
        )

    def on_table_highlighted(self) -> None:
        if self.settings.current:
            self.settings.border_subtitle = title(self.settings.current.meaning)

    def on_dials_turned(self, event: Dials.Turned) -> None:
        if event.table is self.settings and (setting := self.settings.current):
            value = self._options.get(setting.name, setting.default)
            self._change(self._with_setting(setting, _stepped(setting, value, event.step)))
        elif feature := self.weights.current:
            weight = round(self._weight(feature) + event.step * _WEIGHT_STEP, 6)
            self._change(self._with_weight(feature, weight))

    def on_table_selected(self, event: Table.Selected) -> None:
        setting, feature = self.settings.current, self.weights.current
        if event.table is self.weights and feature:
            question = Question("value", "Weight", f"{self._weight(feature):g}")
            self._ask(short_name(feature), question, lambda x: self._with_weight(feature, x or 0.0))
        elif setting and isinstance(setting.ladder[-1], bool | str):
            at = setting.ladder.index(self._options.get(setting.name, setting.default))
            self._change(
                self._with_setting(setting, setting.ladder[(at + 1) % len(setting.ladder)])
            )
        elif setting:
            question = Question(
                "value", setting.name, str(self._options.get(setting.name, "")), "auto"
            )
            self._ask(setting.meaning, question, lambda x: self._with_setting(setting, x))

    def _ask(
        self,
        heading: str,
        question: Question,
        options_for: Callable[[float | None], dict[str, Any]],
    ) -> None:
        def read(answers: Answers) -> dict[str, Any]:
            text = answers["value"]
            options = options_for(number(question.label, text) if text else None)
            DecodeOptions(**options)  # refuses a value that is out of range
            return options

        self.app.push_screen(Form(heading, [question], read, self._change, verb="Set"))

    def _weight(self, feature: str) -> float:
        return float(self._options.get("weights", {}).get(feature, self._stored.get(feature, 0.0)))

    def _with_weight(self, feature: str, weight: float) -> dict[str, Any]:
        weights = {**self._options.get("weights", {}), feature: float(weight)}
        if abs(weight - self._stored.get(feature, 0.0)) < 1e-6:
            del weights[feature]
        return _without(self._options, "weights") | ({"weights": weights} if weights else {})

    def _with_setting(self, setting: Setting, value: Any) -> dict[str, Any]:
        options = _without(self._options, setting.name)
        if value != setting.default:
            options[setting.name] = value
        same_system = system_of(options, app_of(self).facts) == self._system
        return options if same_system else _without(options, "weights")

    def _change(self, options: dict[str, Any]) -> None:
        self._options = options
        self.post_message(OptionsChanged(options))

    def action_reset(self) -> None:
        self._change({})

    def action_save(self) -> None:
        app, system, changed = app_of(self), self._system, self._options.get("weights")
        if not changed:
            app.tell("No weight has been changed")
            return

        def saved(_: object) -> None:
            self._change(_without(self._options, "weights"))
            app.changed(f"Saved the weights of the {system} system")

        app.writer.queue(
            lambda: app.model.set_weights({**app.model.weights(system), **changed}, system),
            saved,
            app.complain,
        )


def _without(options: dict[str, Any], name: str) -> dict[str, Any]:
    return {key: value for key, value in options.items() if key != name}
