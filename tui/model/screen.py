"""The model's tables, settings and jobs; plots of its training; and training it further."""

import json
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any, ClassVar, Protocol, cast

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container
from textual.widget import Widget

from smtdb import Model

from ..frame import MainScreen, app_of
from ..text import meter, padded, safe, size
from ..themes import MUTED
from ..widgets.sheet import Sheet, hanging
from ..widgets.table import Cell, Column, Table, numbers
from ..widgets.tabs import Deck
from .training import JobView, start, training_form, tuning_form

Record = Mapping[str, Any]

_COUNTED_UNASKED_BYTES = 10**9
_STATUS_COLOURS = {"done": "green", "running": "yellow", "interrupted": "yellow"}


def _listed(record: Record, width: int) -> Iterator[Text]:
    margin = min(max(map(len, record), default=0) + 2, width // 2)
    for key, value in record.items():
        text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
        yield from hanging(safe((padded(key + " ", margin), MUTED)), safe(text[:400]), width)


class OverviewPane(Container):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("r", "count", show=False, tooltip="Count the rows of a large model")
    ]

    def __init__(self) -> None:
        super().__init__()
        self.tables: Table[Record] = Table("Tables", id="tables-held")
        self.settings = Sheet("Settings", id="model-settings")
        self._counted_bytes = 0
        self._lane = app_of(self).lane(self)

    def compose(self) -> ComposeResult:
        yield self.tables
        yield self.settings

    def reload(self, model: Model) -> None:
        self._lane.run(lambda: model.info(count=False), self._show_first, self.tables.fail)

    def _show_first(self, info: Record) -> None:
        self.tables.border_subtitle = f"{size(info['bytes'])} in all"
        self.settings.show(lambda width: _listed(info["settings"], width))
        if info["bytes"] <= _COUNTED_UNASKED_BYTES:
            self.action_count()
        elif info["bytes"] != self._counted_bytes:
            self.tables.say("Press r to count the rows. That reads the whole of this large file.")

    def action_count(self) -> None:
        if not self.tables.items:
            self.tables.say("Counting rows…")
        self._lane.run(app_of(self).model.info, self._show, self.tables.fail)

    def _show(self, info: Record) -> None:
        self._counted_bytes = info["bytes"]
        tables = [{"name": name, **table} for name, table in info["tables"].items()]
        tables.sort(key=lambda table: (not table["rows"], -(table["bytes"] or 0)))
        largest = max(table["bytes"] or 1 for table in tables)

        def cells(table: Record) -> Sequence[Cell]:
            style = "" if table["rows"] else MUTED
            return [
                safe((table["name"], style)),
                safe((f"{table['rows']:,}", style)),
                safe((size(table["bytes"]) if table["bytes"] else "", style)),
                meter(table["bytes"] / largest, 10) if table["rows"] and table["bytes"] else "",
            ]

        columns = [Column("table", least=14), *numbers("rows", "size"), Column("", least=4)]
        self.tables.show(columns, tables, cells, row=self.tables.row)


def _job_cells(job: Record) -> Sequence[Cell]:
    took = ""
    if job["finished_at"]:
        begin, end = (datetime.fromisoformat(job[key]) for key in ("started_at", "finished_at"))
        took = f"{(end - begin).total_seconds():,.0f} s"
    status = safe((job["status"], _STATUS_COLOURS.get(job["status"], "red")))
    started = safe((job["started_at"][:16].replace("T", " "), MUTED))
    return [str(job["id"]), job["kind"], status, took, started]


class JobsPane(Container):
    def __init__(self) -> None:
        super().__init__()
        self.jobs: Table[Record] = Table("Jobs", id="jobs")
        self.detail = Sheet("What it did, and with which settings", id="job-detail")
        self._lane = app_of(self).lane(self)

    def compose(self) -> ComposeResult:
        yield self.jobs
        yield self.detail

    def reload(self, model: Model) -> None:
        def read() -> list[Record]:
            rows = model.sql("SELECT * FROM jobs ORDER BY id DESC")
            return [dict(zip(rows.columns, row, strict=True)) for row in rows]

        columns = [
            *numbers("id"),
            Column("kind"),
            Column("status"),
            *numbers("took"),
            Column("started, UTC"),
        ]
        empty = "No job has run. Press t, or run `smtdb train`."
        self._lane.run(
            read,
            lambda jobs: self.jobs.show(columns, jobs, _job_cells, empty=empty),
            self.jobs.fail,
        )

    def on_table_highlighted(self) -> None:
        job = self.jobs.current
        try:
            record = json.loads(job["report"]) | json.loads(job["settings"]) if job else {}
        except (TypeError, ValueError):
            self.detail.fail("this job's report or settings are not JSON; run `smtdb check`")
        else:
            self.detail.show(lambda width: _listed(record, width))


def _plots() -> Widget:
    from .plots import PlotsPane

    return PlotsPane()


class _Reloading(Protocol):
    def reload(self, model: Model) -> None: ...


class ModelScreen(MainScreen):
    ABOUT = (
        "What the file holds and how it was made. Training and tuning run in the background: the"
        " other screens keep working, and show each step's result as it is committed."
    )
    AUTO_FOCUS = "#tables-held"
    CSS_PATH = "model.tcss"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("t", "train", "Train", tooltip="Train, or add a corpus"),
        Binding("u", "tune", "Tune", tooltip="Tune the weights"),
        Binding("x", "stop", show=False, tooltip="Stop the job"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.deck = Deck({"Overview": OverviewPane, "Jobs": JobsPane, "Plots": _plots})
        self.job_view = JobView()

    def body(self) -> ComposeResult:
        yield self.deck
        yield self.job_view

    def reload(self) -> None:
        cast(_Reloading, self.deck.pane).reload(app_of(self).model)

    def on_deck_turned(self) -> None:
        self.reload()

    def action_train(self) -> None:
        app = app_of(self)
        if app.is_free_for_a_job():
            form = training_form(
                app.model.path, False, lambda plan: start(app, "Training", plan[1])
            )
            app.push_screen(form)

    def action_tune(self) -> None:
        app = app_of(self)
        if app.is_free_for_a_job():
            app.push_screen(tuning_form(app))

    def action_stop(self) -> None:
        self.job_view.stop_or_close()


SCREEN = ModelScreen
