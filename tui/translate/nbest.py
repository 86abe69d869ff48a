"""The n best translations, and why each lost."""

from collections.abc import Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from smtdb.translation.results import Explanation

from ..text import differences, safe, short_name
from ..widgets.sheet import Sheet
from ..widgets.table import Cell, Column, Table, numbers
from .comparison import breakdown, comparison, shares
from .situation import CandidateChosen, SearchPane


class NBestPane(SearchPane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("m", "mark", "Mark", tooltip="Mark this candidate, to compare the others with it"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.table: Table[int] = Table("Candidates", id="candidates")
        self.table.border_subtitle = "⏎ shows its phrases"
        self.sheet = Sheet("Why", id="why")
        self._marked = 0

    def compose(self) -> ComposeResult:
        yield self.table
        yield self.sheet

    def explain(self, explanation: Explanation) -> None:
        self._marked = 0
        self._list(explanation, row=0)

    def _list(self, explanation: Explanation, row: int) -> None:
        candidates = explanation.translations
        parts = [shares(candidate.features, explanation.weights) for candidate in candidates]
        features = list(dict.fromkeys(name for part in parts for name in part if part[name]))

        def cells(place: int) -> Sequence[Cell]:
            candidate, marked = candidates[place], candidates[self._marked]
            return [
                safe(("◆ " * (place == self._marked), "yellow"), str(place + 1)),
                safe((f"{candidate.score:.2f}", "bold")),
                differences(candidate.text.split(" "), marked.text.split(" "), "yellow underline"),
                *(f"{parts[place].get(name, 0.0):.2f}" for name in features),
            ]

        columns = [
            *numbers("#", "score"),
            Column("translation", least=max(30, self.size.width - 34)),
        ]
        columns += numbers(*map(short_name, features))
        self.table.show(columns, range(len(candidates)), cells, row=row)

    def on_table_highlighted(self) -> None:
        explanation, place = self.explanation, self.table.current
        if explanation is None or place is None:
            return
        weights = explanation.weights
        pair = {f"#{k + 1}": explanation.translations[k] for k in (self._marked, place)}
        if len(pair) == 1:
            self.sheet.border_title = f"What #{place + 1} scores for"
            alone = explanation.translations[place]
            self.sheet.show(lambda width: breakdown(alone, weights, width))
        else:
            self.sheet.border_title = " against ".join(pair)
            self.sheet.show(lambda width: comparison(pair, weights, width))

    def on_table_selected(self) -> None:
        if self.explanation is not None:
            self.post_message(CandidateChosen(self.explanation.translations[self.table.row]))

    def action_mark(self) -> None:
        if self.explanation is not None:
            self._marked = self.table.row
            self._list(self.explanation, self.table.row)
