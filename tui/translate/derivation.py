"""The derivation as a tree: rules inside rules, or phrases in the order of the output."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from textual.app import ComposeResult

from smtdb.translation.results import Step

from ..text import hue, safe, superscript, title
from ..themes import MUTED
from ..widgets.table import Cell, Column, Table, numbers
from .output import numbered
from .situation import WAITING, Pane, Situation, StepChosen
from .spans import span_label


class Branch(NamedTuple):
    place: int
    lines: str  # the drawing to its left


def branches(steps: Sequence[Step]) -> Iterator[Branch]:
    """Glue nests once for each piece, which would fill the screen with margin, so it lies flat."""
    children = [
        step.children[1:]
        if step.source.startswith("[S,1] [") and step.features.get("glue")
        else step.children
        for step in steps
    ]
    inner = {child for own in children for child in own}
    roots = [place for place in range(len(steps)) if place not in inner]
    roots.sort(key=lambda place: steps[place].target_span[1])
    waiting = [(place, "", place == roots[-1]) for place in reversed(roots)]
    while waiting:
        place, indent, is_last = waiting.pop()
        yield Branch(place, indent + ("└─" if is_last else "├─"))
        own, deeper = children[place], indent + ("  " if is_last else "│ ")
        waiting += [(child, deeper, child == own[-1]) for child in reversed(own)]


class DerivationPane(Pane):
    def __init__(self) -> None:
        super().__init__()
        self.table: Table[Branch] = Table("Derivation", id="derivation")

    def compose(self) -> ComposeResult:
        yield self.table

    def show(self, situation: Situation) -> None:
        translation = situation.translation
        if translation is None:
            self.table.say(WAITING)
            return
        steps, marks = translation.steps, numbered(translation)

        def cells(branch: Branch) -> Sequence[Cell]:
            step, number = steps[branch.place], marks.get(branch.place)
            colour = hue(number - 1) if number else MUTED
            return [
                safe(
                    (branch.lines + " ", MUTED),
                    (superscript(number) if number else "", colour),
                    (f"{step.lhs}: " if step.lhs else "", MUTED),
                    (step.source, colour),
                    (" → ", MUTED),
                    (step.target, f"bold {colour}"),
                    (" unknown" * step.unknown, "italic red"),
                ),
                span_label(step.span),
                f"{step.score:.2f}",
                " ".join(translation.tokens[slice(*step.target_span)]) if step.children else "",
            ]

        rows = list(branches(steps))
        made = "yields" * any(step.children for step in steps)
        columns = [Column("step", least=50), *numbers("source", "score"), Column(made, least=10)]
        chosen = next((row for row, b in enumerate(rows) if b.place == situation.place), 0)
        self.table.border_subtitle = title(translation.tree or "⏎ opens its rivals")
        with self.table.prevent(Table.Highlighted):
            self.table.show(columns, rows, cells, row=chosen)

    def on_table_highlighted(self) -> None:
        if self.table.current:
            self.post_message(StepChosen(self.table.current.place))

    def on_table_selected(self) -> None:
        if self.table.current:
            self.post_message(StepChosen(self.table.current.place, opened=True))
