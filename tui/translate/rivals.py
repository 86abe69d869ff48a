"""The chosen phrase's other translations, and the evidence for each."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from textual.app import ComposeResult
from textual.containers import Container

from smtdb import Model
from smtdb.store.browse_entries import Entry
from smtdb.store.translation_models import SCORES
from smtdb.translation.results import Step

from ..frame import app_of
from ..text import counted, figure, meter, probability, safe, short_name, title
from ..themes import MUTED
from ..widgets.entries import EntryDetail, Examples
from ..widgets.table import Cell, Column, Table, numbers
from .situation import WAITING, Pane, Situation, entry_of

_MOST_RIVALS = 200
_STATES = {"ban": "banned", "fix": "fixed", "edit": "edited"}
_ROOM_FOR_ALL_SCORES = 74


class Rival(NamedTuple):
    entry: Entry
    is_used: bool
    state: str  # banned, fixed, edited or nothing


def _rivals(model: Model, step: Step, table: str) -> list[Rival]:
    """Banned entries stay in the list, at its end."""
    found = model.lookup(step.source, table=table, limit=_MOST_RIVALS, examples=0)
    entries = [entry for entry in found if entry.source == step.source]
    states = {
        (edit.target, edit.lhs): _STATES.get(edit.action, "")
        for edit in model.edits()
        if (edit.table, edit.source) == (table, step.source)
    }
    entries += [entry_of(step.source, *key) for key, state in states.items() if state == "banned"]
    return [
        Rival(e, (e.target, e.lhs) == (step.target, step.lhs), states.get((e.target, e.lhs), ""))
        for e in entries
    ]


def _cells(scores: Sequence[str], rival: Rival) -> Sequence[Cell]:
    entry = rival.entry
    style = f"strike {MUTED}" if rival.state == "banned" else "bold" if rival.is_used else ""
    labels = [x for x in (entry.lhs, entry.tm, rival.state) if x and x not in ("X", "main")]
    return [
        safe(("✓" * rival.is_used, "green")),
        safe((entry.target, style), *((f" {label}", "italic yellow") for label in labels)),
        meter(entry.p_target_given_source, 8) if rival.state != "banned" else "",
        *(probability(getattr(entry, name)) for name in scores),
        figure(entry.count),
    ]


class RivalsPane(Pane):
    SHOWS_ENTRIES = True

    def __init__(self) -> None:
        super().__init__()
        self.table: Table[Rival] = Table("Rivals", id="rivals")
        self.detail = EntryDetail("Entry")
        self.examples = Examples()
        self._lane = app_of(self).lane(self)
        self._step: Step | None = None
        self._fallback: Entry | None = None

    def compose(self) -> ComposeResult:
        with Container(id="entries"):
            yield self.table
            yield self.detail
        yield self.examples

    def show(self, situation: Situation) -> None:
        step = situation.step
        if step is not None and step is self._step:
            return
        self._step = step
        if step is None:
            self._lane.forget()
            self._fallback, self.table.border_title, self.table.border_subtitle = None, "Rivals", ""
            self.table.say(WAITING)
            return
        model, used = app_of(self).model, entry_of(step.source, step.target, step.lhs)
        self._lane.run(
            lambda: _rivals(model, step, used.table),
            lambda rivals: self._list(rivals, used, step.unknown),
            self.table.fail,
        )

    def _list(self, rivals: list[Rival], used: Entry, is_unknown: bool) -> None:
        self._fallback = used
        scores = SCORES if self.table.size.width >= _ROOM_FOR_ALL_SCORES else SCORES[:2]
        columns = [Column("", width=1), Column("target", least=16), Column("", width=8)]
        origin = "it passed through" if is_unknown else "it was guessed or taught"
        self.table.border_title = title(f"Rivals for “{used.source}”")
        self.table.border_subtitle = counted(len(rivals), "entry", "entries") if rivals else None
        self.table.show(
            [*columns, *numbers(*map(short_name, scores), "count")],
            rivals,
            partial(_cells, scores),
            row=next((row for row, rival in enumerate(rivals) if rival.is_used), 0),
            empty=f"No entry translates “{used.source}”: {origin}. Press f to add one.",
        )

    def chosen_entry(self) -> Entry | None:
        return self.table.current.entry if self.table.current else self._fallback

    def on_table_highlighted(self) -> None:
        entry = self.table.current.entry if self.table.current else None
        self.detail.show_entry(entry)
        self.examples.look_for(entry)

    def on_table_selected(self) -> None:
        self.examples.focus()
