"""The file's segments, with the model's latest translation of those that are still to do."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rich.text import Text

from ..frame import app_of
from ..text import counted, differences, safe, title
from ..themes import MUTED
from ..widgets.table import Cell, Column, Table
from .editor import shown

if TYPE_CHECKING:
    from smtdb.teaching.postediting import PostEdit, Segment

_MARKS = {
    "new": ("·", MUTED),
    "draft": ("✎", "yellow"),
    "approved": ("✓", "green"),
    "translated": ("✓", MUTED),
}


class Listing(Table[int]):
    def __init__(self) -> None:
        super().__init__("Segments", id="segments")
        self.file: PostEdit | None = None
        self.segments: list[Segment] = []  # ahead of the file's, while a write is under way
        self.suggestions: dict[int, str] = {}
        self._earlier: dict[int, str] = {}  # what a suggestion was before the last lesson
        self._asked: set[int] = set()
        self._lane = app_of(self).lane(self)

    def open(self, file: "PostEdit") -> None:
        self.file, self.segments = file, list(file.segments)
        self.suggestions, self._earlier = {}, {}
        self.row = self.next_to_do(-1)
        self.border_title = title(file.path.name)
        self.redraw()
        self.translate_again()

    def next_to_do(self, after: int) -> int:
        """The next segment that is not done, round the end if need be; or else where it was."""
        order = [*range(after + 1, len(self.segments)), *range(after)]
        return next((k for k in order if not self.segments[k].is_done), max(after, 0))

    def redraw(self) -> None:
        total, done = len(self.segments), sum(segment.is_done for segment in self.segments)
        digits = len(str(total))
        half = max((self.size.width - digits - 4 * self.GAP) // 2, 8)
        columns = [Column("", "right", digits), Column("", width=1)]
        columns += [
            Column(app_of(self).facts.side_name(s), width=half) for s in ("source", "target")
        ]
        with self.prevent(self.Highlighted):
            self.show(columns, range(total), self._row, row=self.row)
        self.border_subtitle = f"{done:,} of {counted(total, 'segment')} done"

    def _row(self, index: int) -> Sequence[Cell]:
        segment = self.segments[index]
        number, mark = safe((str(index + 1), MUTED)), safe(_MARKS[segment.state])
        return [number, mark, shown(segment.source), shown(segment.target) or self._grey(index)]

    def _grey(self, index: int) -> Text:
        text = shown(self.suggestions.get(index, ""))
        before = shown(self._earlier.get(index, text))
        grey = differences(text.split(" "), before.split(" "), "green")
        grey.stylize_before(MUTED)
        return grey

    def translate_again(self) -> None:
        """The model has changed. The old suggestions stay until the new ones come."""
        self._lane.forget()
        self._asked.clear()
        self.translate_in_view()

    def translate_in_view(self) -> None:
        """One at a time, from the cursor down, so that scrolling on never waits for a backlog."""
        if self.file is None or (self._lane.is_busy and self._asked):
            return
        top = self.scroll_offset.y
        in_view = range(top, min(top + self.size.height, len(self.segments)))
        due = [k for k in in_view if k not in self._asked and not self.segments[k].target]
        if due:
            file, index = self.file, min(due, key=lambda k: (k < self.row, k))
            self._asked.add(index)
            # The editor says what is wrong with a segment when its turn comes.
            self._lane.queue(
                lambda: file.suggest(index),
                lambda text: self._learn(index, text),
                lambda _: self._learn(index, ""),
            )

    def _learn(self, index: int, text: str) -> None:
        self._earlier[index] = self.suggestions.get(index, text)
        self.suggestions[index] = text
        self._cells.pop(index, None)
        self.refresh()
        self.translate_in_view()

    def on_resize(self) -> None:
        if self.file:
            self.redraw()
            self.call_after_refresh(lambda: self.step(self.row))
            self.translate_in_view()

    def watch_scroll_y(self, old_value: float, new_value: float) -> None:
        super().watch_scroll_y(old_value, new_value)
        self.translate_in_view()

    def step(self, to: int) -> None:
        """Move the cursor, and keep the segments below it in view, as those are what improves."""
        self.move_to(to)
        top = max(self.row - max(self.size.height - 1, 1) // 3, 0)
        self.scroll_to(y=top, animate=False, force=True, immediate=True)
