"""The links of any stored or typed pair."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container, Horizontal
from textual.widgets import Input, Static

from smtdb import Model
from smtdb.align.results import Alignment
from smtdb.errors import ModelError
from smtdb.store.examples import Example

from ..frame import MainScreen, app_of
from ..text import title
from ..widgets.fields import Field
from ..widgets.forms import Answers, Form, Question, number
from ..widgets.table import Column, Table
from ..widgets.tabs import Tabs
from .grid import VIEWS, Box, Grid, phrase_pairs

_LONGEST_PHRASE = 7
_NEIGHBOURS = {
    0: "SELECT min(id) FROM sentence_pairs WHERE :id = 0",
    1: "SELECT min(id) FROM sentence_pairs WHERE id > :id",
    -1: "SELECT max(id) FROM sentence_pairs WHERE id < :id",
}


def _stored(model: Model, id: int, step: int) -> tuple[int, str, str, Alignment]:
    """The pair `step` places on from `id`, staying put at either end. An id of 0 is the first."""
    rows = model.sql(
        "SELECT id, source_text, target_text FROM sentence_pairs"
        f" WHERE id = coalesce(({_NEIGHBOURS[step]}), :id)",
        {"id": id},
    )
    if not rows:
        raise ModelError(f"sentence_pairs has no pair {id or 'yet'}; `smtdb train` adds pairs")
    id, source, target = rows[0]
    return id, source, target, model.stored_alignment(id)


class AlignmentsScreen(MainScreen):
    ABOUT = (
        "Step through the stored pairs, or type a pair of your own. Source words run down and"
        " target words across. A box is a phrase pair if none of its words has a link outside it."
    )
    AUTO_FOCUS = "#grid"
    CSS_PATH = "alignments.tcss"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("n", "step(1)", "Next", tooltip="Next stored pair"),
        Binding("p", "step(-1)", "Previous", tooltip="Previous stored pair"),
        Binding("number_sign", "ask_id", "Go to", tooltip="Go to a stored pair by its id"),
        Binding("v", "turn(1)", "View", tooltip="Next view"),
        Binding("i", "type", "Type", tooltip="Type a pair of your own"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.source = Field(heading="Source", id="pair-source")
        self.target = Field(heading="Target", id="pair-target")
        self.views = Tabs(list(VIEWS), id="views")
        self.legend = Static(title(VIEWS[self.views.value]), id="legend")
        self.grid = Grid()
        self.boxes: Table[Box] = Table("Phrase pairs in it", id="boxes")
        self.pair_id: int | None = 0  # None for a typed pair
        self._box: Box | None = None
        self._lane = app_of(self).lane(self)

    def body(self) -> ComposeResult:
        yield Container(self.source, self.target, id="pair")
        yield Horizontal(self.views, self.legend, id="view-line")
        yield Horizontal(self.grid, self.boxes, id="grids")

    def reload(self) -> None:
        facts = app_of(self).facts
        self.source.border_title = title(facts.side_name("source"))
        self.target.border_title = title(facts.side_name("target"))
        if self.pair_id is None:
            self.on_input_changed()
        else:
            self.show_stored(self.pair_id, self._box)

    def show_example(self, example: Example) -> None:
        self.show_stored(example.id, Box(example.source_span, example.target_span))
        self.set_focus(self.grid)

    def show_stored(self, id: int, box: Box | None = None, step: int = 0) -> None:
        model = app_of(self).model
        self.pair_id, self._box = id, box

        def show(found: tuple[int, str, str, Alignment]) -> None:
            self.pair_id, source, target, alignment = found
            with self.prevent(Input.Changed):
                self.source.value, self.target.value = source, target
            self._show(f"Stored pair {self.pair_id}", alignment)

        self._lane.run(lambda: _stored(model, id, step), show, self._fail)

    def on_input_changed(self) -> None:
        model, source, target = app_of(self).model, self.source.value, self.target.value
        self.pair_id = self._box = None
        self._lane.run(
            lambda: model.alignment(source, target),
            lambda alignment: self._show("Typed pair", alignment),
            self._fail,
        )

    def _show(self, heading: str, alignment: Alignment) -> None:
        score = "" if alignment.score is None else f" · score {alignment.score:.2f}"
        self.grid.border_title = heading + score
        self.grid.show_alignment(alignment, self._box)
        sides = alignment.source_tokens, alignment.target_tokens
        boxes = phrase_pairs(alignment.links, _LONGEST_PHRASE)
        self.boxes.show(
            [Column("source", least=12), Column("target", least=12)],
            boxes,
            lambda box: [
                " ".join(side[slice(*span)]) for side, span in zip(sides, box, strict=True)
            ],
            row=boxes.index(self._box) if self._box in boxes else 0,
        )

    def _fail(self, message: str) -> None:
        self.grid.border_title = None
        self.grid.fail(message)
        self.boxes.say("")

    def on_input_submitted(self, event: Input.Submitted) -> None:
        self.set_focus(self.target if event.input is self.source else self.grid)

    def on_tabs_changed(self) -> None:
        self.legend.update(title(VIEWS[self.views.value]))
        self.grid.show_view(self.views.value)

    def on_descendant_focus(self) -> None:
        if self.focused is self.boxes and self.grid.alignment is not None:
            self.grid.show_alignment(self.grid.alignment, self.boxes.current)

    def on_table_highlighted(self, event: Table.Highlighted) -> None:
        if event.table is self.boxes:
            self.on_descendant_focus()
        grid, alignment = self.grid, self.grid.alignment
        if alignment is None or not grid.items:
            grid.border_subtitle = None
            return
        i, j = grid.link
        remark = f"{i}-{j}  {alignment.source_tokens[i]} ─ {alignment.target_tokens[j]}"
        remark += f"  {alignment.posteriors[i][j]:.0%}"
        if grid.box is not None:
            remark += f" · {grid.box.verdict(alignment.links)}"
        grid.border_subtitle = title(remark)

    def action_turn(self, step: int) -> None:
        self.views.action_turn(step)

    def action_step(self, step: int) -> None:
        self.show_stored(self.pair_id or 0, step=step if self.pair_id else 0)

    def action_type(self) -> None:
        self.set_focus(self.source)
        self.source.select_all()

    def action_ask_id(self) -> None:
        model = app_of(self).model

        def read(answers: Answers) -> int:
            id = int(number("The id", answers["id"]))
            return _stored(model, id, 0)[0]  # refuses an id that no pair has

        question = Question("id", "id in sentence_pairs")
        self.app.push_screen(Form("Go to a pair", [question], read, self.show_stored, verb="Go"))


SCREEN = AlignmentsScreen
