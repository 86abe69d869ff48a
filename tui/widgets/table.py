"""A table that draws only the rows in view.

Textual's DataTable measures every cell through Rich and reads strings as markup. These tables are
refilled at each keystroke, and hold users' text.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, ClassVar, Generic, Literal, TypeVar

from rich.style import Style
from rich.text import Text
from textual import events
from textual.actions import SkipAction
from textual.binding import Binding, BindingType
from textual.geometry import Region, Size, Spacing
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip

from ..text import safe, title
from .sheet import notice, strip_of, wrapped

Item = TypeVar("Item")
Cell = str | Text

_MEASURED_ROWS = 100
_NEAR_THE_END = 60


@dataclass(frozen=True)
class Column:
    label: Cell
    align: Literal["left", "center", "right"] = "left"
    width: int | None = None  # None: as its cells need
    least: int | None = None  # it gives up width, down to this, before the table scrolls


def numbers(*labels: str) -> list[Column]:
    return [Column(label, "right") for label in labels]


def _text(cell: Cell) -> Text:
    return safe(cell) if isinstance(cell, str) else cell


class Table(ScrollView, Generic[Item], can_focus=True):
    COMPONENT_CLASSES: ClassVar[set[str]] = {"table--header", "table--cursor"}
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,k", "move(-1)", show=False),
        Binding("down,j", "move(1)", show=False),
        Binding("left,h", "across(-1)", show=False),
        Binding("right,l", "across(1)", show=False),
        Binding("pageup", "page(-1)", show=False),
        Binding("pagedown", "page(1)", show=False),
        Binding("home,g", "move_to(0)", show=False),
        Binding("end,G", "move_to(-1)", show=False),
        Binding("enter", "select", show=False),
        Binding("c", "copy", show=False, tooltip="Copy what is chosen"),
    ]
    GAP: ClassVar[int] = 2  # between columns
    FROZEN: ClassVar[int] = 0  # columns that stay in view
    HAS_HEADER: ClassVar[bool] = True
    BY_CELL: ClassVar[bool] = False  # whether the cursor is a cell or a row

    @dataclass
    class Event(Message):
        table: "Table[Any]"

        @property
        def control(self) -> "Table[Any]":
            return self.table

    class Highlighted(Event):
        """The cursor moved, or the rows under it changed."""

    class Selected(Event):
        """Enter, or a double click."""

    class NearEnd(Event):
        """The view is close to the last row."""

    @dataclass
    class HeaderClicked(Event):
        column: int

    def __init__(self, heading: str = "", *, id: str | None = None, classes: str = "box") -> None:
        super().__init__(id=id, classes=classes)
        self.border_title = title(heading) if heading else None
        self.items: list[Item] = []
        self.columns: Sequence[Column] = ()
        self.row = self.column = 0
        self.notice = safe()  # shown when there are no rows
        self._format: Callable[[Item], Sequence[Cell]] = lambda _: ()
        self._cells: dict[int, list[Text]] = {}
        self._widths: list[int] = []

    @property
    def current(self) -> Item | None:
        return self.items[self.row] if self.items else None

    def show(
        self,
        columns: Sequence[Column],
        items: Sequence[Item],
        cells: Callable[[Item], Sequence[Cell]],
        *,
        row: int = 0,
        empty: str = "",
    ) -> None:
        self.columns, self.items, self._format, self._cells = columns, list(items), cells, {}
        self.notice = notice(empty)
        self._lay_out()
        self.move_to(row, self.column)
        self.post_message(self.Highlighted(self))

    def extend(self, items: Sequence[Item]) -> None:
        self.items += items
        self._lay_out()

    def say(self, message: str) -> None:
        self.show((), (), lambda _: (), empty=message)

    def fail(self, message: str) -> None:
        self.say("")
        self.notice = notice(message, is_error=True)

    def cells(self, row: int) -> list[Text]:
        if row not in self._cells:
            try:
                self._cells[row] = [_text(cell) for cell in self._format(self.items[row])]
            except Exception:  # a row that anyone can UPDATE may hold anything
                self._cells[row] = [notice("unreadable", is_error=True)] * len(self.columns)
        return self._cells[row]

    def move_to(self, row: int, column: int = 0) -> None:
        before = self.row, self.column
        self.row = max(0, min(row, len(self.items) - 1))
        self.column = max(self.FROZEN, min(column, len(self.columns) - 1))
        self._reveal()
        self.refresh()
        if (self.row, self.column) != before:
            self.post_message(self.Highlighted(self))

    def _reveal(self) -> None:
        if not self.items or not self.size.height:
            return
        cell = Region(self.scroll_offset.x, self.row + self.HAS_HEADER, 1, 1)
        margin = Spacing(top=self.HAS_HEADER)
        if self.BY_CELL:
            starts = self._starts()
            left = starts[self.column] - 1
            cell = Region(left, self.row + self.HAS_HEADER, starts[self.column + 1] - left, 1)
            margin = Spacing(top=self.HAS_HEADER, left=starts[self.FROZEN] - 1)
        self.scroll_to_region(cell, spacing=margin, animate=False, force=True, immediate=True)

    def _starts(self) -> list[int]:
        return list(accumulate((width + self.GAP for width in self._widths), initial=1))

    def on_resize(self) -> None:
        self._lay_out()
        self._reveal()

    def _lay_out(self) -> None:
        sample = range(min(len(self.items), _MEASURED_ROWS))
        self._widths = widths = [
            column.width
            or max([_text(column.label).cell_len, *(self.cells(r)[c].cell_len for r in sample)])
            for c, column in enumerate(self.columns)
        ]
        excess = self._starts()[-1] - self.GAP + 2 - self.size.width
        while excess > 0:
            yielding = [c for c, k in enumerate(self.columns) if k.least and widths[c] > k.least]
            if not yielding:
                break
            widths[max(yielding, key=widths.__getitem__)] -= 1
            excess -= 1
        width = self._starts()[-1] - self.GAP
        self.virtual_size = (
            Size(width, len(self.items) + self.HAS_HEADER) if self.items else Size(0, 0)
        )
        self.refresh()

    def render_line(self, y: int) -> Strip:
        width, row = self.size.width, y - self.HAS_HEADER + self.scroll_offset.y
        style = self.rich_style
        if not self.items:
            lines = wrapped(self.notice, width - 2)
            strip = strip_of(safe(" ", lines[y])) if y < len(lines) else Strip.blank(0)
        elif y < self.HAS_HEADER:
            strip = self._header()
            style = self.get_component_rich_style("table--header")
        elif row < len(self.items):
            strip = self._line(self.cells(row), row == self.row)
            if row == self.row and not self.BY_CELL:
                style = self.get_component_rich_style("table--cursor")
        else:
            strip = Strip.blank(0)
        return strip.adjust_cell_length(width).apply_style(style)

    def _header(self) -> Strip:
        line = self._line([_text(column.label) for column in self.columns], False)
        left = strip_of(safe(("◂" if self.scroll_offset.x else " ", "yellow")))
        if self.scroll_offset.x >= self.max_scroll_x:
            return Strip.join([left, line.crop(1)])
        middle = line.crop(1, self.scrollable_content_region.width - 2)
        return Strip.join([left, middle, strip_of(safe((" ▸", "yellow")))])

    def _line(self, cells: Sequence[Text], has_cursor: bool) -> Strip:
        line, starts, left = safe(), self._starts(), self.scroll_offset.x
        for place, (cell, column) in enumerate(zip(cells, self.columns, strict=True)):
            if starts[place] > left + self.size.width:
                break
            cell = cell.copy()
            cell.truncate(self._widths[place], overflow="ellipsis")
            cell.align(column.align, self._widths[place])
            if has_cursor and self.BY_CELL and place == self.column:
                cell.stylize_before(self._cell_cursor())
            line.append_text(cell).append(" " * self.GAP)
        strip, frozen = strip_of(line), starts[self.FROZEN] - 1
        marker = strip_of(safe(("▌", "blue") if has_cursor else " "))
        moving = strip.crop(frozen + left, left + self.size.width)
        return Strip.join([marker, strip.crop(0, frozen), moving])

    def _cell_cursor(self) -> Style:
        shade = Style(bgcolor=self.get_component_rich_style("table--cursor").bgcolor)
        return shade + Style(reverse=True) if self.app.no_color else shade

    def watch_scroll_y(self, old_value: float, new_value: float) -> None:
        super().watch_scroll_y(old_value, new_value)
        if new_value + self.size.height + _NEAR_THE_END > len(self.items):
            self.post_message(self.NearEnd(self))

    def on_click(self, event: events.Click) -> None:
        at = event.get_content_offset(self)
        if at is None or not self.items:
            return
        starts = self._starts()
        x = at.x if at.x < starts[self.FROZEN] else at.x + self.scroll_offset.x
        column = sum(start <= x for start in starts[1:-1])
        row = at.y - self.HAS_HEADER + self.scroll_offset.y
        if at.y < self.HAS_HEADER:
            self.post_message(self.HeaderClicked(self, column))
        elif row < len(self.items):
            self.move_to(row, column)
            if event.chain == 2:
                self.action_select()

    def action_move(self, step: int) -> None:
        if step < 0 and self.row == 0:
            self.screen.focus_previous()
        self.move_to(self.row + step, self.column)

    def action_page(self, step: int) -> None:
        self.move_to(self.row + step * max(self.size.height - 2, 1), self.column)

    def action_move_to(self, row: int) -> None:
        self.move_to(row % max(len(self.items), 1), self.column)

    def action_across(self, step: int) -> None:
        if self.BY_CELL:
            self.move_to(self.row, self.column + step)
        elif self.max_scroll_x:
            self.scroll_relative(x=step * 16, animate=False)
        else:
            raise SkipAction

    def action_select(self) -> None:
        if self.items:
            self.post_message(self.Selected(self))

    def copied(self) -> str:
        return "\t".join(cell.plain for cell in self.cells(self.row) if cell.plain.strip(" ━╸┄"))

    def action_copy(self) -> None:
        if self.items:
            self.app.copy_to_clipboard(self.copied())
            self.notify("Copied", timeout=1.5)
