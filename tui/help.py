"""The `?` dialog. It is made from the screen's own bindings, so it cannot fall out of date."""

from collections.abc import Iterable, Iterator
from typing import Any, ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.dom import DOMNode
from textual.keys import format_key
from textual.screen import ModalScreen, Screen

from .text import padded, safe
from .themes import MUTED
from .widgets.sheet import Sheet, hanging

_KEY_WIDTH = 18
_BUILT_IN = {
    "Move between panes": "tab, shift+tab",
    "Leave a text box, so that plain letters are keys": "esc",
    "Find any command by name": "ctrl+p",
}


def described_keys(node: DOMNode) -> Iterator[tuple[str, Binding]]:
    """The node's bindings that have a tooltip and apply now, each with its keys."""
    for kind in type(node).__mro__:
        for binding in vars(kind).get("BINDINGS", ()) if "smtdb" in kind.__module__ else ():
            if binding.tooltip and node.check_action(binding.action.partition("(")[0], ()):
                yield ", ".join(map(format_key, binding.key.split(","))), binding


def _keys_of(nodes: Iterable[DOMNode]) -> dict[str, str]:
    found: dict[str, list[str]] = {}
    for node in nodes:
        for keys, binding in described_keys(node):
            found.setdefault(binding.tooltip, []).append(keys)
    return {meaning: ", ".join(dict.fromkeys(keys)) for meaning, keys in found.items()}


class Help(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,question_mark,ctrl+g,q", "dismiss")]

    def __init__(self, about: Screen[Any]) -> None:
        super().__init__()
        self._about = getattr(about, "ABOUT", "")
        in_view = [w for w in about.query("*") if all(a.display for a in w.ancestors_with_self)]
        self._sections = {
            "On this screen": _keys_of([about, *in_view]),
            "Everywhere": _BUILT_IN | _keys_of([about.app]),
        }

    def compose(self) -> ComposeResult:
        sheet = Sheet("Help", classes="dialog")
        sheet.border_subtitle = "↑↓ scroll · esc close"
        sheet.show(self._lines)
        yield sheet

    def on_click(self) -> None:
        self.dismiss()

    def _lines(self, width: int) -> Iterator[Text]:
        yield safe(self._about)
        for heading, keys in self._sections.items():
            yield from (safe(), safe((heading, f"bold {MUTED}")))
            for meaning, key in keys.items():
                yield from hanging(safe((padded(key, _KEY_WIDTH), "blue")), safe(meaning), width)
