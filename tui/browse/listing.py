"""The rows of a search. More are read as the view nears the end of them."""

from collections.abc import Iterator
from dataclasses import dataclass

from smtdb.store.browse import Page
from smtdb.store.browse_relations import RELATIONS
from smtdb.translation.spellings import as_given

from ..frame import app_of
from ..text import counted
from ..widgets.table import Table
from .layouts import Layout, Row

_PAGE_ROWS = 100


@dataclass(frozen=True)
class Search:
    layout: Layout
    text: str = ""
    side: str = "source"
    match: str = "prefix"
    where: str = ""
    sort: str | None = None
    descending: bool = False


class Listing(Table[Row]):
    def __init__(self) -> None:
        super().__init__(id="listing")
        self.search: Search | None = None
        self.layout_shown: Layout | None = None  # the old search's, until new rows replace its own
        self._lane = app_of(self).lane(self)
        self._pages: Iterator[Page] | None = None  # None once they have ended
        self._arrived: list[Row] | None = None  # held back until they can replace the old rows
        self._wanted = self._return_to = 0

    def find(self, search: Search) -> None:
        """The same search again keeps the cursor's place."""
        self._return_to = self.row if search == self.search else 0
        self.search, self._arrived, self._wanted = search, [], self._return_to + _PAGE_ROWS
        model = app_of(self).model

        def pages() -> Iterator[Page]:
            text = as_given(search.text)
            yield from model.browse(
                search.layout.table,
                text + " " * (search.match == "prefix" and bool(text) and search.text[-1] == " "),
                side=search.side,
                match=search.match,
                where=search.where,
                sort=search.sort,
                descending=search.descending,
                page_size=_PAGE_ROWS,
            )

        self._pages = pages()
        self._read()

    def _read(self) -> None:
        if (pages := self._pages) is not None:
            self._lane.run(lambda: next(pages, None), self._take, self._refuse)

    def _refuse(self, message: str) -> None:
        self._pages, self.border_subtitle = None, None
        self.fail(message)

    def _take(self, page: Page | None) -> None:
        if page is None:
            self._pages = None
        if self._arrived is None:
            self.extend(page or [])
        else:
            self._arrived += page or []
            if page is None or len(self._arrived) > self._return_to:
                self._replace(self._arrived)
        is_short = self._pages is not None and len(self._arrived or self.items) < self._wanted
        if is_short or self._arrived is not None:
            self._read()
        if self._lane.is_busy:
            self.border_subtitle = "searching…"
        else:
            self.border_subtitle = counted(len(self.items), "row") + " so far" * bool(self._pages)

    def _replace(self, rows: list[Row]) -> None:
        search, self._arrived = self.search, None
        assert search is not None
        layout = self.layout_shown = search.layout
        if search.text.strip() or search.where.strip():
            empty = "Nothing matches. Search is by stored tokens, and case counts."
        else:
            empty = f"{layout.table} is empty; {RELATIONS[layout.table].cure}."
        self.show(
            layout.headers(search.sort, search.descending),
            rows,
            lambda row: layout.cells(row, search.text.strip()),
            row=self._return_to,
            empty=empty,
        )

    def on_table_near_end(self) -> None:
        self._wanted = len(self.items) + _PAGE_ROWS
        if not self._lane.is_busy:
            self._read()
