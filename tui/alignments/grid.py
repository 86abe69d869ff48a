"""A sentence pair as a grid: source words down, target words across."""

from collections.abc import Collection, Sequence
from typing import ClassVar, NamedTuple

from rich.cells import cell_len
from rich.text import Text
from textual.binding import Binding, BindingType

from smtdb.align.results import Alignment
from smtdb.cli.output import printable

from ..text import safe
from ..themes import MUTED
from ..widgets.table import Cell, Column, Table

Span = tuple[int, int]
Link = tuple[int, int]

VIEWS = {
    "Symmetrised": "● both directions  ◐ forward only  ◑ reverse only  ○ neither",
    "Forward": "each target word picks a source word · dim: not kept",
    "Reverse": "each source word picks a target word · dim: not kept",
    "Posterior": "the chance of each link, in percent",
}
_WIDEST_WORD = 14
_JOINED = {(True, True): "●", (True, False): "◐", (False, True): "◑", (False, False): "○"}


class Box(NamedTuple):
    source: Span
    target: Span

    def holds(self, i: int, j: int) -> bool:
        return i in range(*self.source) and j in range(*self.target)

    def verdict(self, links: Collection[Link]) -> str:
        """A phrase pair needs a link inside its box, and none that leaves the box's words."""
        touching = [
            (i, j) for i, j in links if i in range(*self.source) or j in range(*self.target)
        ]
        leaving = [f"{i}-{j}" for i, j in sorted(touching) if not self.holds(i, j)]
        if leaving:
            return f"no phrase pair: the link {leaving[0]} leaves the box"
        return "a consistent phrase pair" if touching else "no phrase pair: the box has no link"

    def edges(self, i: int, j: int) -> tuple[str, str, str]:
        """The left end, the filling and the right end of a cell of the box."""
        is_top, is_bottom = i == self.source[0], i == self.source[1] - 1
        left, fill, right = (
            "[─]" if is_top and is_bottom else "┌─┐" if is_top else "└─┘" if is_bottom else "│ │"
        )
        is_first, is_last = j == self.target[0], j == self.target[1] - 1
        return left if is_first else fill, fill, right if is_last else fill


def phrase_pairs(links: Collection[Link], longest: int) -> list[Box]:
    """The consistent boxes that have a link in each of their edge rows and columns."""
    linked = sorted({i for i, _ in links})
    boxes = []
    for first in linked:
        for last in (i for i in linked if first <= i < first + longest):
            targets = [j for i, j in links if first <= i <= last]
            box = Box((first, last + 1), (min(targets), max(targets) + 1))
            if all(first <= i <= last for i, j in links if j in range(*box.target)):
                boxes.append(box)
    return boxes


class Grid(Table[int]):
    GAP = 0
    FROZEN = 1
    BY_CELL = True
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space", "draw", "Box", tooltip="Begin, end or clear a box, to test a phrase pair"),
    ]

    def __init__(self) -> None:
        super().__init__(id="grid")
        self.alignment: Alignment | None = None
        self.box: Box | None = None
        self._view = next(iter(VIEWS))
        self._corner: Link | None = None  # while a box is being drawn

    @property
    def link(self) -> Link:
        return self.row, self.column - 1

    def show_alignment(self, alignment: Alignment, box: Box | None) -> None:
        self.alignment, self.box, self._corner = alignment, box, None
        self.row, self.column = (box.source[0], box.target[0] + 1) if box else (0, 1)
        self._draw()

    def show_view(self, view: str) -> None:
        self._view = view
        self._draw()

    def fail(self, message: str) -> None:
        self.alignment = self.box = None
        super().fail(message)

    def _draw(self) -> None:
        if (alignment := self.alignment) is None:
            return
        links, forward, reverse = map(set, (alignment.links, alignment.forward, alignment.reverse))
        words = alignment.target_tokens
        widths = [max(4, min(cell_len(printable(word)), _WIDEST_WORD)) + 1 for word in words]

        def mark(i: int, j: int) -> tuple[str, str]:
            is_kept = (i, j) in links
            if self._view == "Posterior":
                return _percent(alignment.posteriors[i][j], is_kept)
            if self._view == "Symmetrised" and is_kept:
                return _JOINED[(i, j) in forward, (i, j) in reverse], "bold blue"
            if (i, j) in {"Forward": forward, "Reverse": reverse}.get(self._view, ()):
                return "●", "bold blue" if is_kept else MUTED
            return "·", f"dim {MUTED}"

        def cells(i: int) -> Sequence[Cell]:
            is_boxed = self.box is not None and i in range(*self.box.source)
            word = safe((alignment.source_tokens[i], "bold yellow" * is_boxed), " ")
            return [word, *(self._cell(i, j, mark(i, j), w) for j, w in enumerate(widths))]

        margin = max((cell_len(printable(word)) for word in alignment.source_tokens), default=0)
        columns = [Column("", "right", min(margin, 24) + 1)]
        for j, (word, width) in enumerate(zip(words, widths, strict=True)):
            is_boxed = self.box is not None and j in range(*self.box.target)
            label = safe((word, "yellow" if is_boxed else "default not bold"))
            label.truncate(width - 1, overflow="ellipsis")
            columns.append(Column(label, "center", width))
        rows = range(len(alignment.source_tokens) if words else 0)
        self.show(columns, rows, cells, row=self.row, empty="One side of this pair is empty.")

    def _cell(self, i: int, j: int, mark: tuple[str, str], width: int) -> Text:
        left, fill, right = self.box.edges(i, j) if self.box and self.box.holds(i, j) else "   "
        spare = width - 2 - len(mark[0])
        before, after = left + fill * (spare // 2), fill * (spare - spare // 2) + right
        return safe((before, "yellow"), mark, (after, "yellow"))

    def action_draw(self) -> None:
        if self._corner is not None:
            self._corner = None
        elif self.box is not None:
            self.box = None
        else:
            self._corner = self.link
        self._stretch_box()
        self._draw()

    def move_to(self, row: int, column: int = 0) -> None:
        super().move_to(row, column)
        if self._stretch_box():
            self._draw()

    def _stretch_box(self) -> bool:
        if self._corner is None:
            return False
        spans = ((min(ends), max(ends) + 1) for ends in zip(self._corner, self.link, strict=True))
        before, self.box = self.box, Box(*spans)
        return self.box != before

    def copied(self) -> str:
        return " ".join(f"{i}-{j}" for i, j in self.alignment.links) if self.alignment else ""


def _percent(posterior: float, is_kept: bool) -> tuple[str, str]:
    if posterior < 0.005:
        return "·", f"dim {MUTED}"
    style = "bold blue" if is_kept else "" if posterior >= 0.1 else MUTED
    return str(min(round(posterior * 100), 99)), style
