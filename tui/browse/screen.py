"""Search, sort and edit the lexicon, phrases, reordering, rules, n-grams and corpus."""

from collections.abc import Iterator
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container, Horizontal
from textual.widgets import Input

from smtdb.store.browse import MATCHES
from smtdb.store.browse_entries import Entry

from ..editing import EditingScreen
from ..frame import app_of
from ..text import meter, safe, title
from ..themes import MUTED
from ..widgets.entries import EntryDetail, Examples
from ..widgets.fields import Field
from ..widgets.sheet import hanging
from ..widgets.table import Table
from ..widgets.tabs import Tabs
from .edit_log import EditLog
from .layouts import LAYOUTS, Row
from .listing import Listing, Search

_EDITS = "Edits"
_TEXT_COLUMNS = ("source", "target", "ngram", "lhs", "lm", "id")  # these sort upward first


class _SearchField(Field):
    """The footer has room for these keys only while the search is being typed."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+o", "screen.cycle('side')", "Side"),
        Binding("ctrl+l", "screen.cycle('match')", "Match"),
    ]


class BrowseScreen(EditingScreen):
    ABOUT = (
        "Search either side of a table for exact tokens, a prefix, or words anywhere in it. The"
        " filter takes comparisons such as count >= 5, p(e|f) > 0.1. In the scores, f is the source"
        " and e the target. Click a heading to sort by it."
    )
    AUTO_FOCUS = "#search"
    CSS_PATH = "browse.tcss"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("slash", "focus_on('search')", show=False, tooltip="Search"),
        Binding("i", "focus_on('search')", "Search", tooltip="Search", key_display="/"),
        Binding("w", "focus_on('where')", show=False, tooltip="Filter by scores"),
        Binding("ctrl+o", "cycle('side')", show=False, tooltip="Search the other side"),
        Binding("ctrl+l", "cycle('match')", show=False, tooltip="Exact, prefix or word"),
        Binding("s", "sort_next", "Sort", tooltip="Sort by the next column"),
        Binding("S", "reverse", show=False, tooltip="Reverse the order"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.tables = Tabs([*LAYOUTS, _EDITS], id="tables")
        self.search = _SearchField(placeholder="Search…", id="search")
        self.where = Field(placeholder="Filter: count > 2", id="where")
        self.side = Tabs(["source", "target"], id="side")
        self.match = Tabs(MATCHES, "prefix", id="match")
        self.listing, self.edit_log = Listing(), EditLog()
        self.detail, self.examples = EntryDetail("Detail"), Examples()
        self._sort: str | None = None
        self._descending = False
        for tabs in (self.side, self.match):
            tabs.can_focus = False

    def body(self) -> ComposeResult:
        yield self.tables
        yield Horizontal(self.search, self.side, self.match, self.where, id="search-line")
        with Container(id="results"):
            yield self.listing
            yield Container(self.detail, self.examples, id="evidence")
        yield self.edit_log

    def reload(self) -> None:
        name = self.tables.value
        self.set_class(name == _EDITS, "-edits")
        if name == _EDITS:
            self.edit_log.reload()
            return
        layout = LAYOUTS[name]
        self.examples.display = name != "Corpus" and name != "N-grams"
        self.listing.border_title = title(layout.table)
        terms = self.search.value, self.side.value, self.match.value, self.where.value
        self.listing.find(Search(layout, *terms, self._sort, self._descending))

    def on_tabs_changed(self, event: Tabs.Changed) -> None:
        if event.tabs is self.tables:
            self._sort = None
            with self.prevent(Input.Changed):
                self.where.value = ""  # its columns were the other table's
        self.reload()
        if event.tabs is self.tables:
            self.refresh_bindings()
            if self.focused not in (self.tables, self.search) or self.tables.value == _EDITS:
                self._focus_rows()

    def _focus_rows(self) -> None:
        if self.focused is not self.tables:
            self.set_focus(self.edit_log if self.tables.value == _EDITS else self.listing)

    def on_input_changed(self) -> None:
        self.reload()

    def on_input_submitted(self) -> None:
        self.set_focus(self.listing)

    def on_table_highlighted(self, event: Table.Highlighted) -> None:
        if event.table is not self.listing or self.listing.search is None:
            return
        row, layout = self.listing.current, self.listing.layout_shown
        entry = layout.entry(row) if row and layout else None
        self.detail.show_entry(entry)
        self.examples.look_for(entry)
        if row and not entry:
            describe = _ngram if "ngram" in row else _sentence_pair
            self.detail.show(lambda width: describe(row, width))

    def on_table_selected(self, event: Table.Selected) -> None:
        row = self.listing.current
        if event.table is self.listing and row and "id" in row:
            app_of(self).visit("alignments", lambda screen: screen.show_stored(row["id"]))
        elif event.table is self.listing:
            self.set_focus(self.examples if self.examples.display else self.detail)

    def on_table_header_clicked(self, event: Table.HeaderClicked) -> None:
        if event.table is self.listing:
            column = LAYOUTS[self.tables.value].columns[event.column]
            if column == self._sort:
                self.action_reverse()
            else:
                self._sort_by(column)

    def _sort_by(self, column: str | None) -> None:
        self._sort, self._descending = column, column not in _TEXT_COLUMNS
        self.reload()

    def shows_entries(self) -> bool:
        return self.tables.value in ("Phrases", "Reordering", "Rules")

    def chosen_entry(self) -> Entry | None:
        row, layout = self.listing.current, self.listing.layout_shown
        return layout.entry(row) if row and layout and layout.table != "lexicon" else None

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action in ("focus_on", "cycle", "sort_next", "reverse"):
            return self.tables.value != _EDITS
        return super().check_action(action, parameters)

    def action_turn(self, step: int) -> None:
        self.tables.action_turn(step)

    def action_focus_on(self, id: str) -> None:
        self.set_focus(self.query_one(f"#{id}"))

    def action_cycle(self, id: str) -> None:
        self.query_one(f"#{id}", Tabs).action_turn(1)

    def action_sort_next(self) -> None:
        columns = LAYOUTS[self.tables.value].columns
        order = [None, *(name for name in columns if name not in _TEXT_COLUMNS)]
        self._sort_by(
            order[(order.index(self._sort) + 1) % len(order)] if self._sort in order else None
        )

    def action_reverse(self) -> None:
        self._sort = self._sort or LAYOUTS[self.tables.value].columns[0]
        self._descending = not self._descending
        self.reload()


def _sentence_pair(row: Row, width: int) -> Iterator[Text]:
    for side in ("source", "target"):
        yield from hanging(safe((f"{side}  ", MUTED)), safe(str(row[side])), width)
    yield safe(("⏎ opens its alignment", MUTED))


def _ngram(row: Row, width: int) -> Iterator[Text]:
    context, _, word = str(row["ngram"]).rpartition(" ")
    yield safe(("p(", MUTED), (word, "bold"), (" | " * bool(context), MUTED), context, (")", MUTED))
    for label, column in (("p", "log10_prob"), ("backoff", "log10_backoff")):
        if isinstance(row[column], float):
            value = 10 ** min(row[column], 9.0)
            yield safe((f"{label:<9}", MUTED), meter(value, min(width - 20, 32)), f" {value:.3g}")


SCREEN = BrowseScreen
