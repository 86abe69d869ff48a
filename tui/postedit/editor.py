"""A text box that wraps, and shows the rest of a suggestion in grey after what was typed."""

import re
from collections.abc import Collection
from typing import ClassVar

from rich.cells import cell_len
from rich.text import Text
from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Offset, Size
from textual.strip import Strip
from textual.widgets import Input
from textual.widgets.input import Selection

from smtdb.cli.output import printable

from ..text import safe
from ..themes import MUTED
from ..widgets.sheet import strip_of

# A word with the blanks round it. In a script with no spaces, each letter is one.
_NEXT_WORD = re.compile(r"\s*(?:[\u3000-\u9fff\uff00-\uffef]|[^\s\u3000-\u9fff\uff00-\uffef]+)?\s*")
_WORD = re.compile(r"\w+")
_STAND_INS = {"\n": "↵", "\t": "⇥"}


def shown(text: str) -> str:
    """One visible character for each, so that positions stay true."""
    if text.isprintable():
        return text
    return "".join(_STAND_INS.get(c, c if printable(c) == c else "�") for c in text)


def line_starts(text: str, width: int) -> list[int]:
    """Where each line begins, if lines break after spaces and at line feeds."""
    starts, used, after_space = [0], 0, 0
    for place, (character, drawn) in enumerate(zip(text, shown(text), strict=True)):
        used += cell_len(drawn)
        if used > width and place > starts[-1]:
            starts.append(after_space if after_space > starts[-1] else place)
            used = cell_len(shown(text[starts[-1] : place + 1]))
        if character == " ":
            after_space = place + 1
        elif character == "\n":
            starts.append(place + 1)
            used = 0
    return starts


class Editor(Input):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("tab", "take_word", "Word", tooltip="Take the suggestion's next word"),
        Binding("enter", "submit", "Approve", tooltip="Approve the segment, and teach it"),
        Binding("end,ctrl+e", "take_all", "All", False, tooltip="Take all of the suggestion"),
        Binding("delete", "drop", show=False, tooltip="At the end: drop the grey text"),
        Binding("ctrl+j", "line_break", show=False, tooltip="Type a line break"),
    ]

    def __init__(self, *, id: str) -> None:
        self._whole = ""  # the latest suggestion, with the prefix that it was made for
        self._doubted: Collection[str] = ()
        self._taken_up_to: str | None = None
        self._dropped_at: str | None = None
        super().__init__(id=id, classes="box", select_on_focus=False)
        self.cursor_blink = False

    @property
    def rest(self) -> str:
        """The grey text. It shrinks as it is typed over, and goes when the typing departs."""
        follows = self._whole.startswith(self.value) and self.value != self._dropped_at
        return self._whole[len(self.value) :] if follows else ""

    @property
    def has_just_taken(self) -> bool:
        return self.value == self._taken_up_to

    def begin(self, text: str) -> None:
        """Show another segment."""
        self._whole, self._doubted, self._taken_up_to, self._dropped_at = "", (), None, None
        with self.prevent(Input.Changed):
            self.put(text)

    def put(self, text: str) -> None:
        self.value = text
        self.cursor_position = len(text)
        self.refresh(layout=True)

    def suggest(self, whole: str) -> None:
        self._whole = whole
        self.refresh(layout=True)

    def doubt(self, words: Collection[str]) -> None:
        """Mark these words, given in lower case, wherever the grey text has them."""
        self._doubted = words
        self.refresh()

    def action_take_word(self) -> None:
        self._take(_NEXT_WORD.findall(self.rest)[0])

    def action_take_all(self) -> None:
        self._take(self.rest if self.cursor_at_end else "")

    def action_cursor_right(self, select: bool = False) -> None:
        if self.cursor_at_end and self.selection.is_empty and not select:
            self._take(self.rest[:1])
        else:
            super().action_cursor_right(select)

    def _take(self, text: str) -> None:
        self.put(self.value + text)
        self._taken_up_to = self.value if text else self._taken_up_to

    def action_drop(self) -> None:
        if self.cursor_at_end and self.selection.is_empty:
            self._dropped_at = self.value
            self.refresh(layout=True)
            self.post_message(self.Changed(self, self.value))
        else:
            self.action_delete_right()

    def action_line_break(self) -> None:
        self.replace("\n", *self.selection)

    def on_paste(self, event: events.Paste) -> None:
        """Input would keep only the first line."""
        self.replace(re.sub(r"\r\n?", "\n", event.text).rstrip("\n"), *self.selection)
        event.prevent_default().stop()

    def on_mouse_down(self, event: events.MouseDown) -> None:
        self.selection = Selection.cursor(self._position_at(event))
        event.prevent_default()

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if event.button:
            self.selection = Selection(self.selection.start, self._position_at(event))

    def _position_at(self, event: events.MouseEvent) -> int:
        at, starts = event.get_content_offset_capture(self), self._starts(self.size.width)
        row = max(min(at.y + self._top(starts), len(starts) - 1), 0)
        line = shown(self._plain)[starts[row] : [*starts, len(self._plain)][row + 1]]
        return starts[row] + sum(cell_len(line[:end]) <= at.x for end in range(1, len(line)))

    def on_input_changed(self) -> None:
        self.refresh(layout=True)

    @property
    def _plain(self) -> str:
        return f"{self.value}{self.rest} "  # the cursor may stand after the end

    def _starts(self, width: int) -> list[int]:
        return line_starts(self._plain, max(width, 2))

    def _cursor_row(self, starts: list[int]) -> int:
        return sum(start <= self.cursor_position for start in starts) - 1

    def _top(self, starts: list[int]) -> int:
        """The first line in view, in a text that is taller than the box."""
        height = self.size.height
        return max(min(self._cursor_row(starts) - height // 2, len(starts) - height), 0)

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self._starts(width))

    @property
    def cursor_screen_offset(self) -> Offset:
        starts = self._starts(self.size.width)
        row = self._cursor_row(starts)
        x = cell_len(shown(self.value[starts[row] : self.cursor_position]))
        return self.content_region.offset + Offset(x, row - self._top(starts))

    def _styled(self) -> Text:
        text, typed = safe(shown(self._plain)), len(self.value)
        text.stylize(MUTED, typed)
        for word in _WORD.finditer(self._plain):
            if word.end() > typed and word[0].lower() in self._doubted:
                text.stylize("yellow underline", max(word.start(), typed), word.end())
        if self.has_focus:
            text.stylize(self.get_component_rich_style("input--selection"), *sorted(self.selection))
            text.stylize("reverse", self.cursor_position, self.cursor_position + 1)
        return text

    def render_line(self, y: int) -> Strip:
        starts = self._starts(self.size.width)
        row, ends = y + self._top(starts), [*starts[1:], len(self._plain)]
        line = self._styled()[starts[row] : ends[row]] if row < len(starts) else safe()
        return strip_of(line).adjust_cell_length(self.size.width).apply_style(self.rich_style)
