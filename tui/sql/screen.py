"""Write SQL, run it without waiting, and take the rows away."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical

from smtdb.store.query import Query
from smtdb.store.query_text import parameter_names, statements, typed_value

from ..frame import MainScreen, app_of
from ..widgets.forms import Answers, Confirm, Form, Question
from ..widgets.tabs import Deck
from .editor import Editor, Schema
from .library import Picked, QueryList, SchemaTree, read_schema
from .recipes import RECIPES
from .results import Outcome, Results, export, export_format, fetch

_TICK_SECONDS = 0.2


class SqlScreen(MainScreen):
    ABOUT = (
        "The model is an SQLite file, and this is all of it. Queries are read-only until you allow"
        " writing. A selection runs alone, and Enter after a closing semicolon runs the query too."
    )
    AUTO_FOCUS = "#editor"
    CSS_PATH = "sql.tcss"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+r,ctrl+enter,ctrl+j", "run", "Run", tooltip="Run the query"),
        Binding("escape", "escape", show=False, tooltip="Cancel the running query"),
        Binding("ctrl+l", "plan", "Plan", tooltip="Show the query plan"),
        Binding("ctrl+s", "export", "Export", tooltip="Export the rows to CSV or JSON"),
        Binding("ctrl+o", "toggle_writing", "Writing", tooltip="Allow or forbid writing"),
        Binding("alt+up,ctrl+up", "recall(1)", show=False, tooltip="Recall an earlier query"),
        Binding("alt+down,ctrl+down", "recall(-1)", show=False, tooltip="Recall a later query"),
        Binding("i", "type", "Edit", tooltip="Go to the editor"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.editor, self.results, self.schema = Editor(), Results(), SchemaTree()
        self.library = Deck(
            {
                "Tables": lambda: self.schema,
                "Recipes": lambda: QueryList("recipes", RECIPES),
                "History": lambda: QueryList("history", self._history()),
            },
            id="library",
        )
        self.may_write = False
        self._query: Query | None = None
        self._last_run = ""
        self._parameters: Answers = {}  # as last typed
        self._recalled = -1
        self._queries = app_of(self).lane(self)
        self._reading = app_of(self).lane(self)

    def body(self) -> ComposeResult:
        yield Horizontal(self.library, Vertical(self.editor, self.results))

    def on_mount(self) -> None:
        self._set_writing(False)
        self.results.say("Rows appear here.")
        self.set_interval(_TICK_SECONDS, self._tick)

    def on_unmount(self) -> None:
        self._cancel()

    def reload(self) -> None:
        model = app_of(self).model
        self._reading.run(lambda: read_schema(model), self._learn, self.schema.fail)

    def _learn(self, schema: Schema) -> None:
        self.editor.schema = schema
        self.schema.show_schema(schema)

    def _history(self) -> dict[str, str]:
        return {" ".join(query.split()): query for query in app_of(self).preferences.queries}

    def _tick(self) -> None:
        if self._query is not None:
            seconds = self._queries.seconds_busy
            self.results.border_subtitle = f"running for {seconds:.1f} s · esc cancels"

    def on_picked(self, event: Picked) -> None:
        if not event.is_query:
            self.editor.insert(event.text)
            self.set_focus(self.editor)
            return
        self.editor.put(event.text)
        if not self.may_write:  # an old DELETE must not run at a touch
            self.action_run()

    def _start(
        self, query: Query, work: Callable[[Query], Outcome], show: Callable[[Outcome], None]
    ) -> None:
        def done(outcome: Outcome) -> None:
            self._query = None
            show(outcome)

        def failed(message: str) -> None:
            self._query = None
            self.results.fail(message.replace("--write (in Python, write=True)", "ctrl+o"))

        self._cancel()
        self._query = query
        self._queries.run(lambda: work(query), done, failed)

    def _cancel(self) -> None:
        if self._query is not None:
            self._query.cancel()

    def action_run(self) -> None:
        script = (self.editor.selected_text or self.editor.text).strip()
        questions = [
            Question(n, f":{n}", self._parameters.get(n, "")) for n in parameter_names(script)
        ]
        if questions:
            run = partial(self._run, script)
            self.app.push_screen(Form("Parameters", questions, dict, run, verb="Run"))
        else:
            self._run(script, {})

    def _query_of(self, script: str, write: bool) -> Query:
        values = {n: typed_value(self._parameters.get(n, "")) for n in parameter_names(script)}
        return app_of(self).model.stream_sql(script, values, write=write)

    def _run(self, script: str, parameters: Answers) -> None:
        app = app_of(self)
        self._parameters |= parameters
        self._last_run, self._recalled = script, 0
        if script:
            app.preferences.remember_query(script)
        for history in self.query("#history").results(QueryList):
            history.show_queries(self._history())
        self._start(self._query_of(script, self.may_write), fetch, self.results.show_outcome)

    def action_plan(self) -> None:
        last = statements(self.editor.selected_text or self.editor.text)[-1:]
        script = f"EXPLAIN QUERY PLAN {last[0]}" if last else ""
        # Some PRAGMAs act as they are compiled, so even a plan is read-only until that is switched.
        self._start(self._query_of(script, self.may_write), fetch, self.results.show_plan)

    def action_escape(self) -> None:
        if self._query is not None:
            self._cancel()
        else:
            self.set_focus(self.results if self.focused is self.editor else self.editor)

    def action_export(self) -> None:
        app, outcome = app_of(self), self.results.outcome
        if outcome is None or not outcome.columns:
            app.tell("Run a query that gives rows first")
            return

        def check(answers: Answers) -> Path:
            path = Path(answers["path"]).expanduser()
            export_format(path)
            return path

        question = Question("path", "File", "results.csv", is_path=True)
        about = "Every row is written, as CSV or as JSON by the ending of the name."
        self.app.push_screen(
            Form(
                "Export",
                [question],
                check,
                lambda p: self._export(outcome, p),
                verb="Export",
                about=about,
            )
        )

    def _export(self, outcome: Outcome, path: Path) -> None:
        app = app_of(self)

        def write(query: Query) -> Outcome:
            if outcome.is_whole:
                export(outcome.columns, outcome.rows, path)
            else:
                with query:
                    export(query.columns, iter(query), path)
            return outcome

        def written(_: Outcome) -> None:
            self.results.border_subtitle = None
            app.tell(f"Wrote {path}")

        self._start(self._query_of(self._last_run, write=False), write, written)

    def action_toggle_writing(self) -> None:
        if self.may_write:
            self._set_writing(False)
        else:
            question = "Allow queries to change the model? What SQL changes has no undo."
            self.app.push_screen(Confirm(question), self._set_writing)

    def _set_writing(self, allowed: bool | None) -> None:
        self.may_write = bool(allowed)
        self.editor.border_title = "Query · WRITING ALLOWED" if allowed else "Query · read-only"
        self.editor.set_class(self.may_write, "-writing")

    def action_recall(self, step: int) -> None:
        queries = app_of(self).preferences.queries
        if 0 <= self._recalled + step < len(queries):
            self._recalled += step
            self.editor.put(queries[self._recalled])

    def action_type(self) -> None:
        self.set_focus(self.editor)


SCREEN = SqlScreen
