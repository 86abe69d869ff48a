"""What the main screens share: the bar at the top, the footer, and keeping up with the model."""

from typing import TYPE_CHECKING, ClassVar, cast

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.dom import DOMNode
from textual.screen import Screen
from textual.widgets import Footer, Static

from .text import safe, title
from .themes import MUTED
from .widgets.tabs import Deck, Tabs

if TYPE_CHECKING:
    from .app import SmtdbApp

SCREENS = {
    "translate": "Translate",
    "browse": "Browse",
    "alignments": "Align",
    "sql": "SQL",
    "model": "Model",
    "evaluate": "Evaluate",
    "postedit": "Post-edit",
}


def app_of(node: DOMNode) -> "SmtdbApp":
    return cast("SmtdbApp", node.app)


class _ScreenTabs(Tabs, can_focus=False):
    def label(self, place: int) -> Text:
        return safe((f"F{place + 1} ", "" if place == self.place else MUTED), self.labels[place])

    def choose(self, value: str) -> None:
        self.app.call_later(self.app.run_action, f"go('{value}')")


class MainScreen(Screen[None]):
    ABOUT: ClassVar[str]  # opens its help
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right_square_bracket,ctrl+n", "turn(1)", "Tab", False, tooltip="Next tab"),
        Binding("left_square_bracket,ctrl+b", "turn(-1)", "Tab", False, tooltip="Previous tab"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._revision: int | None = None

    def body(self) -> ComposeResult:
        raise NotImplementedError

    def reload(self) -> None:
        """Read the model: when the screen is first shown, and after each change by anyone."""
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        with Horizontal(id="top"):
            yield _ScreenTabs(SCREENS, self.app.current_mode)
            yield Static(id="model-name")
        yield from self.body()
        yield Footer(compact=True)

    def on_screen_resume(self) -> None:
        self.catch_up()

    def catch_up(self) -> None:
        app = app_of(self)
        if self._revision != app.facts.revision:
            self._revision = app.facts.revision
            self.query_one("#model-name", Static).update(title(app.model.path.name))
            self.reload()

    def action_turn(self, step: int) -> None:
        for deck in self.query(Deck):
            deck.turn(step)
