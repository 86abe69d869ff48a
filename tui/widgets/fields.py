"""One-line text boxes."""

import glob
import os
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.suggester import Suggester
from textual.widgets import Input

from smtdb.cli.output import printable

from ..text import title


class Field(Input):
    """A text box that the arrow keys and Escape can leave."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("down", "app.focus_next", show=False),
        Binding("up", "app.focus_previous", show=False),
        Binding("escape", "leave", show=False),
    ]

    def __init__(
        self, value: str = "", placeholder: str = "", *, heading: str = "", id: str | None = None
    ) -> None:
        """With a `heading` it has a border; without, it is one line high."""
        classes = "box" if heading else "inline"
        super().__init__(value, placeholder, id=id, classes=classes, select_on_focus=False)
        self.border_title = title(heading) if heading else None
        self.cursor_blink = False

    def validate_value(self, value: str) -> str:
        return printable(value.replace("\t", " "))

    def put(self, value: str) -> None:
        self.value = value
        self.cursor_position = len(self.value)

    def check_consume_key(self, key: str, character: str | None) -> bool:
        return not self._asks_for_help(character) and super().check_consume_key(key, character)

    def _asks_for_help(self, character: str | None) -> bool:
        return character == "?" and not self.value and not self.screen.is_modal

    def insert_text_at_cursor(self, text: str) -> None:
        if self._asks_for_help(text):
            self.app.call_later(self.app.run_action, "help")
        else:
            super().insert_text_at_cursor(text)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "leave" or not self.screen.is_modal

    def action_leave(self) -> None:
        chain = self.screen.focus_chain
        onward = chain[chain.index(self) :] + chain
        self.screen.set_focus(next((w for w in onward if not isinstance(w, Input)), None))


class PathSuggester(Suggester):
    """Suggests the rest of a file's name. The right arrow takes it."""

    def __init__(self) -> None:
        super().__init__(use_cache=False, case_sensitive=True)

    async def get_suggestion(self, value: str) -> str | None:
        typed = os.path.expanduser(value)  # noqa: PTH111 (a Path would drop the final slash)
        first = min(glob.iglob(glob.escape(typed) + "*"), default=None)  # noqa: PTH207
        if first is None or not first.isprintable():
            return None
        return value + first[len(typed) :] + os.sep * os.path.isdir(first)  # noqa: PTH112
