"""The edits in force. Any of them can be taken back."""

from collections.abc import Sequence
from typing import ClassVar

from textual.binding import Binding, BindingType

from smtdb.store.edits import Edit

from ..editing import undone
from ..frame import app_of
from ..text import counted, figure, safe, short_name
from ..themes import MUTED
from ..widgets.table import Cell, Column, Table, numbers

_COLOURS = {"ban": "red", "fix": "green"}
_COLUMNS = [
    *numbers("id"),
    Column("action"),
    Column("source", least=14),
    Column("target", least=14),
    Column("sets", least=10),
    Column("made"),
]


def _cells(edit: Edit) -> Sequence[Cell]:
    scores = ", ".join(f"{short_name(name)} {figure(x)}" for name, x in edit.scores.items())
    return [
        str(edit.id),
        safe((edit.action, _COLOURS.get(edit.action, "yellow"))),
        safe((f"{edit.lhs}: " if edit.lhs else "", MUTED), edit.source),
        edit.target,
        scores if edit.action == "edit" else "",
        safe((edit.made_at[:10], MUTED)),
    ]


class EditLog(Table[Edit]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("u", "undo", "Undo this", tooltip="Take back the chosen edit"),
    ]

    def __init__(self) -> None:
        super().__init__("Edits", id="edit-log")
        self._lane = app_of(self).lane(self)

    def reload(self) -> None:
        self._lane.run(app_of(self).model.edits, self._list, self.fail)

    def _list(self, edits: list[Edit]) -> None:
        self.border_subtitle = f"{counted(len(edits), 'edit')}, kept through retraining"
        empty = "No edits yet. On a phrase or a rule, f fixes it, b bans it and e edits its scores."
        self.show(_COLUMNS, edits[::-1], _cells, row=self.row, empty=empty)

    def action_undo(self) -> None:
        app, edit = app_of(self), self.current
        if edit is not None:
            app.change(lambda: undone(app.model.undo(edit.id)))
