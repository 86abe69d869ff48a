"""A line of choices, and a deck of panes under one. A pane is made when it is first shown."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.geometry import Size
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget
from textual.widgets import Input

from ..text import safe
from .sheet import strip_of


class Tabs(Widget, can_focus=True):
    ALLOW_SELECT = False
    COMPONENT_CLASSES: ClassVar[set[str]] = {"tabs--chosen"}
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left,h", "turn(-1)", show=False),
        Binding("right,l,space", "turn(1)", show=False),
        Binding("up", "app.focus_previous", show=False),
        Binding("down", "app.focus_next", show=False),
    ]

    @dataclass
    class Changed(Message):
        tabs: "Tabs"

        @property
        def control(self) -> "Tabs":
            return self.tabs

    def __init__(
        self,
        choices: Mapping[str, str] | Sequence[str],
        value: str | None = None,
        *,
        id: str | None = None,
    ) -> None:
        """`choices` are values, or values with their labels."""
        super().__init__(id=id)
        self.values = list(choices)
        self.labels = list(choices.values() if isinstance(choices, Mapping) else choices)
        self.place = self.values.index(value) if value in self.values else 0

    @property
    def value(self) -> str:
        return self.values[self.place]

    def label(self, place: int) -> Text:
        return safe(self.labels[place])

    def choose(self, value: str) -> None:
        if value != self.value:
            self.place = self.values.index(value)
            self.refresh()
            self.post_message(self.Changed(self))

    def action_turn(self, step: int) -> None:
        self.choose(self.values[(self.place + step) % len(self.values)])

    def _ends(self) -> list[int]:
        return list(accumulate(self.label(place).cell_len + 2 for place in range(len(self.values))))

    def _hidden_cells(self) -> int:
        """Those cut from the left of a line that is too long, to keep the choice in view."""
        return max(0, self._ends()[self.place] - self.size.width)

    def get_content_width(self, container: Size, viewport: Size) -> int:
        return self._ends()[-1]

    def render_line(self, y: int) -> Strip:
        strips = [strip_of(safe(" ", self.label(place), " ")) for place in range(len(self.values))]
        left, right = "[]" if self.app.no_color else "  "
        chosen = strip_of(safe(left, self.label(self.place), right))
        strips[self.place] = chosen.apply_style(self.get_component_rich_style("tabs--chosen"))
        line = Strip.join(strips).crop(self._hidden_cells())
        return line.adjust_cell_length(self.size.width).apply_style(self.rich_style)

    def on_click(self, event: events.Click) -> None:
        at = event.get_content_offset_capture(self).x + self._hidden_cells()
        place = sum(end <= at for end in self._ends())
        if place < len(self.values):
            self.choose(self.values[place])


class Deck(Vertical):
    class Turned(Message):
        """Another pane is in view."""

    def __init__(self, panes: Mapping[str, Callable[[], Widget]], *, id: str | None = None) -> None:
        super().__init__(id=id)
        self._makers = panes
        self.tabs = Tabs(list(panes))
        self.pane = panes[self.tabs.value]()
        self._made = {self.tabs.value: self.pane}

    def compose(self) -> ComposeResult:
        yield self.tabs
        yield self.pane

    def turn(self, step: int) -> None:
        self.tabs.action_turn(step)

    async def on_tabs_changed(self, event: Tabs.Changed) -> None:
        if event.tabs is self.tabs:
            event.stop()
            await self.show(self.tabs.value)

    async def show(self, name: str) -> None:
        if self._made.get(name) is self.pane:
            return
        with self.tabs.prevent(Tabs.Changed):
            self.tabs.choose(name)
        had_focus = self.pane.has_focus_within
        if had_focus:
            self.screen.set_focus(self.tabs)
        self.pane.display = False
        if name not in self._made:
            self._made[name] = self._makers[name]()
            await self.mount(self._made[name])
        self.pane = self._made[name]
        self.pane.display = True
        if had_focus:
            self.enter(typing=False)
        self.post_message(self.Turned())

    def enter(self, *, typing: bool = True) -> None:
        """Focus the pane. A text box would swallow the keys that turn on to the next."""
        first = next(
            (w for w in self.pane.walk_children(Widget, with_self=True) if w.focusable), None
        )
        if first is not None and (typing or not isinstance(first, Input)):
            self.screen.set_focus(first)
