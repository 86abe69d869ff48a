"""A query's rows on screen, its plan, and its rows in a file."""

import time
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from smtdb.errors import OptionError
from smtdb.formats.output import replacing
from smtdb.formats.query_results import WRITERS, plain
from smtdb.store.database import Row
from smtdb.store.query import Query

from ..text import counted, safe, size
from ..themes import MUTED
from ..widgets.table import Cell, Column, Table

MOST_ROWS = 10_000  # in view. An open cursor would hold up writers, so no more are read later
_LONGEST_CELL = 500


class Outcome(NamedTuple):
    columns: list[str]
    rows: list[Row]
    is_whole: bool
    changed: int
    seconds: float


def fetch(query: Query) -> Outcome:
    started = time.perf_counter()
    with query:
        rows = list(islice(query, MOST_ROWS + 1))
    seconds = time.perf_counter() - started
    return Outcome(query.columns, rows[:MOST_ROWS], len(rows) <= MOST_ROWS, query.changed, seconds)


def export_format(path: Path) -> str:
    kind = path.suffix.lower().lstrip(".")
    if kind not in ("csv", "json"):
        raise OptionError(f"{path.name} does not say its format; end the name in .csv or .json")
    if path.exists():
        raise OptionError(f"{path} exists already; choose another name")
    return kind


def export(columns: Sequence[str], rows: Iterator[Row] | Sequence[Row], path: Path) -> None:
    kind = export_format(path)
    with replacing(path) as file:
        file.write("\ufeff" * (kind == "csv"))  # without the mark, Excel misreads UTF-8
        file.writelines(f"{line}\n" for line in WRITERS[kind](columns, rows))


def _cell(value: Any) -> Cell:
    if value is None or isinstance(value, bytes):
        return safe(("NULL" if value is None else size(len(value)), f"italic {MUTED}"))
    if isinstance(value, float):
        return f"{value:.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:.6g}"
    return str(value)[:_LONGEST_CELL]


class Results(Table[Row]):
    BY_CELL = True

    def __init__(self) -> None:
        super().__init__("Results", id="results")
        self.outcome: Outcome | None = None

    def fail(self, message: str) -> None:
        self.outcome, self.border_title, self.border_subtitle = None, "Results", None
        super().fail(message)

    def show_outcome(self, outcome: Outcome) -> None:
        self.outcome, self.column = outcome, 0
        sample = outcome.rows[:100]
        columns = [
            Column(name, "right")
            if all(isinstance(row[place], int | float | None) for row in sample)
            else Column(name, least=24)
            for place, name in enumerate(outcome.columns)
        ]
        rows = "the first " * (not outcome.is_whole) + counted(len(outcome.rows), "row")
        changed = f"{counted(outcome.changed, 'row')} changed"
        self.border_title = f"Results · {rows if outcome.columns else changed}"
        self.border_subtitle = f"{outcome.seconds:.3f} s"
        empty = "No rows." if outcome.columns else f"Done: {changed}."
        self.show(columns, outcome.rows, lambda row: list(map(_cell, row)), empty=empty)

    def show_plan(self, outcome: Outcome) -> None:
        """The rows are those of EXPLAIN QUERY PLAN: id, parent, unused, detail."""
        depths = {0: -1}
        for id, parent, *_ in outcome.rows:
            depths[id] = depths.get(parent, -1) + 1

        def cells(row: Row) -> Sequence[Cell]:
            style = {"SCAN": "yellow", "SEARCH": "green"}.get(row[3].partition(" ")[0], "")
            return [safe(("  " * depths[row[0]] + "└ ", MUTED), (row[3], style))]

        self.outcome, self.border_title = None, "Query plan"
        self.border_subtitle = "SEARCH uses an index; SCAN reads every row"
        self.show([Column("step")], outcome.rows, cells, empty="It reads no table.")

    def copied(self) -> str:
        return plain(self.items[self.row][self.column if self.outcome else -1])
