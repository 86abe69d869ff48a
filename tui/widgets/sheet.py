"""A scrolling pane of text that is drawn again for each width."""

from collections.abc import Callable, Iterable, Iterator
from typing import ClassVar

from rich.console import Console
from rich.segment import Segment
from rich.text import Text
from textual.binding import Binding, BindingType
from textual.geometry import Size
from textual.scroll_view import ScrollView
from textual.strip import Strip

from ..lanes import describe
from ..text import safe, title
from ..themes import MUTED

Drawing = Callable[[int], Iterable[Text]]  # from a width to paragraphs

_CONSOLE = Console()  # only to read styles and to wrap


def strip_of(text: Text) -> Strip:
    segments = text.render(_CONSOLE)
    return Strip(Segment.apply_style(segments, _CONSOLE.get_style(text.style or "none")))


def wrapped(text: Text, width: int) -> list[Text]:
    return [text] if text.cell_len <= width else list(text.wrap(_CONSOLE, max(width, 2)))


def hanging(label: Text, text: Text, width: int) -> Iterator[Text]:
    """The text beside its label, with later lines indented to match."""
    for number, line in enumerate(wrapped(text, width - label.cell_len)):
        line.rstrip()
        yield safe(" " * label.cell_len if number else label, line)


def notice(message: str, *, is_error: bool = False) -> Text:
    return safe((f"✗ {message}", "red") if is_error else (message, MUTED))


class Sheet(ScrollView, can_focus=True):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("j", "scroll_down", show=False),
        Binding("k", "scroll_up", show=False),
        Binding("c", "copy", show=False, tooltip="Copy what is chosen"),
    ]

    def __init__(self, heading: str = "", *, id: str | None = None, classes: str = "box") -> None:
        super().__init__(id=id, classes=classes)
        self.border_title = title(heading) if heading else None
        self._drawing: Drawing = lambda _: ()
        self._drawn: dict[int, list[Text]] = {}

    @property
    def plain(self) -> str:
        return "\n".join(line.plain.rstrip() for line in self._drawing(100_000))

    def show(self, drawing: Drawing) -> None:
        self._drawing = drawing
        self.redraw()

    def say(self, message: str) -> None:
        self.show(lambda _: [notice(message)])

    def fail(self, message: str) -> None:
        self.show(lambda _: [notice(message, is_error=True)])

    def redraw(self) -> None:
        self._drawn = {}
        self._measure()
        self.refresh()

    def lines(self, width: int) -> list[Text]:
        if width not in self._drawn:
            try:
                paragraphs = list(self._drawing(width))
            except Exception as failure:  # a row that anyone can UPDATE may hold anything
                paragraphs = [notice(describe(failure), is_error=True)]
            self._drawn[width] = [line for text in paragraphs for line in wrapped(text, width)]
        return self._drawn[width]

    @property
    def text_width(self) -> int:
        """The scrollbar's column is always left free, so that its coming rewraps nothing."""
        return max(self.size.width - 1, 8)

    def on_resize(self) -> None:
        self._measure()

    def _measure(self) -> None:
        if self.size.width:
            self.virtual_size = Size(self.text_width, len(self.lines(self.text_width)))

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self.lines(max(width - 1, 8)))

    def render_line(self, y: int) -> Strip:
        lines, y = self.lines(self.text_width), y + self.scroll_offset.y
        strip = strip_of(lines[y]) if y < len(lines) else Strip.blank(0)
        return strip.adjust_cell_length(self.size.width).apply_style(self.rich_style)

    def action_copy(self) -> None:
        self.app.copy_to_clipboard(self.plain)
        self.notify("Copied", timeout=1.5)
