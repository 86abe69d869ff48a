"""Run a test set, compare two systems sentence by sentence, and judge them."""

import random
from collections.abc import Callable, Sequence
from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical

from smtdb.errors import OptionError

from ..frame import MainScreen, app_of
from ..jobs import Job
from ..model.training import JobView, existing, start, starter_default
from ..text import counted, safe, title
from ..widgets.forms import Answers, Form, Question
from ..widgets.sheet import Sheet
from ..widgets.table import Cell, Column, Table, numbers
from ..widgets.tabs import Deck
from . import reports
from .judging import Judging
from .systems import System, Trial, run_trial

_ORDERS = ("in order", "B's gains first", "B's losses first")
_ORDERS_OF_ONE = ("in order", "best first", "worst first")
_INVITATION = (
    "Press r to translate a test set with one system or two. A system is this model with some"
    " options, another model, or a file of translations."
)


class EvaluateScreen(MainScreen):
    ABOUT = (
        "Compare two systems on a test set. A system is written like stack beam=10, chart,"
        " other.db or output.txt. Differences in the metrics are tested by a paired bootstrap, and"
        " people's judgements, which the model keeps, by a sign test."
    )
    AUTO_FOCUS = "#sentences"
    CSS_PATH = "evaluate.tcss"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("r", "run", "Run", tooltip="Run a test set"),
        Binding("s", "sort", "Sort", tooltip="Sort the sentences by their scores"),
        Binding("v", "judge", "Judge", tooltip="Judge the translations blind"),
        Binding("x", "stop", show=False, tooltip="Stop the run"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.scores = Sheet("Scores", id="scores")
        self.sentences: Table[int] = Table("Sentences", id="sentences")
        self.sentence = Sheet(id="sentence")
        self.summary = Sheet("What people judged", id="summary")
        self.job_view = JobView()
        self.deck = Deck(
            {
                "Test set": lambda: Vertical(self.scores, self.sentences, self.sentence),
                "Judgements": lambda: self.summary,
            }
        )
        self.trial: Trial | None = None
        self._answers: Answers = {}
        self._order = 0
        self._lane = app_of(self).lane(self)

    def body(self) -> ComposeResult:
        yield self.deck
        yield self.job_view

    def on_mount(self) -> None:
        self.sentences.say(_INVITATION)

    def reload(self) -> None:
        self._lane.run(
            app_of(self).model.judgements,
            lambda found: self.summary.show(partial(reports.judgements, found)),
            self.summary.fail,
        )

    def on_deck_turned(self) -> None:
        self.reload()

    def action_run(self) -> None:
        app = app_of(self)
        if not app.is_free_for_a_job():
            return
        rival = "chart" if len(app.facts.systems) == 2 else "distortion_limit=0"
        last = {
            "source": starter_default(app, "test.de"),
            "reference": starter_default(app, "test.en"),
            "a": "",
            "b": rival * ("phrase" in app.facts.systems),
        } | self._answers
        questions = [
            Question("source", "Source text", last["source"], is_path=True),
            Question("reference", "Reference", last["reference"], is_path=True),
            Question("a", "System A", last["a"], "this model as it is", is_path=True),
            Question("b", "System B", last["b"], "none", is_path=True),
        ]
        about = "A system is written like: stack beam=10 · chart · other.db · output.txt"
        app.push_screen(
            Form("Run a test set", questions, self._plan, self._start, verb="Run", about=about)
        )

    def _plan(self, answers: Answers) -> Callable[[Job], Trial]:
        app, self._answers = app_of(self), answers
        files = existing(answers["source"]), existing(answers["reference"])
        systems = [System.parse(text) for text in (answers["a"], *filter(None, [answers["b"]]))]
        if len({system.name for system in systems}) < len(systems):
            raise OptionError("the two systems are the same; change one, or leave B empty")
        return partial(run_trial, app.model, *files, systems, app.facts.tokenized)

    def _start(self, work: Callable[[Job], Trial]) -> None:
        start(app_of(self), "The test run", work, self.show_trial)
        self.job_view.tick()

    def show_trial(self, trial: Trial) -> None:
        self.trial, self._order = trial, 0
        self.job_view.stop_or_close()
        self.add_class("-has-trial")
        names = (f"{letter}: {name}" for letter, name in zip("AB", trial.outputs, strict=False))
        self.scores.border_title = title("  ·  ".join(names))
        self.scores.border_subtitle = "B − A, its 95% interval" if len(trial.outputs) == 2 else None
        self.scores.show(partial(reports.scores, trial))
        self._list(trial)

    def _list(self, trial: Trial) -> None:
        chrf = [[s["chrf"] for s in found.sentences] for found in trial.evaluations.values()]
        is_pair = len(chrf) == 2
        keys = [b - a for a, b in zip(*chrf, strict=True)] if is_pair else chrf[0]

        def cells(line: int) -> Sequence[Cell]:
            colour = "green" if keys[line] > 0 else "red"
            gain = [safe((f"{keys[line]:+.1f}" if keys[line] else "", colour))] * is_pair
            return [
                str(line + 1),
                *(f"{own[line]:.1f}" for own in chrf),
                *gain,
                trial.sources[line],
            ]

        lines = sorted(range(len(keys)), key=lambda line: (0, -1, 1)[self._order] * keys[line])
        labels = ("line", "chrF A", "chrF B", "B − A") if is_pair else ("line", "chrF")
        order = (_ORDERS if is_pair else _ORDERS_OF_ONE)[self._order]
        self.sentences.border_subtitle = f"{counted(len(lines), 'sentence')}, {order}"
        self.sentences.show([*numbers(*labels), Column("source", least=20)], lines, cells)

    def on_table_highlighted(self) -> None:
        if self.trial is not None and (line := self.sentences.current) is not None:
            self.sentence.border_title = f"Line {line + 1}"
            self.sentence.show(partial(reports.sentence, self.trial, line))

    def action_sort(self) -> None:
        if self.trial is not None:
            self._order = (self._order + 1) % len(_ORDERS)
            self._list(self.trial)

    def action_judge(self) -> None:
        app, trial = app_of(self), self.trial
        if trial is None:
            app.tell("Run a test set first: press r")
            return
        outputs = zip(*trial.outputs.values(), strict=True)
        lines = [line for line, texts in enumerate(outputs) if len(set(texts)) == len(texts)]
        if not lines:
            app.tell("The two systems agree on every sentence, so there is nothing to judge")
            return
        random.shuffle(lines)  # so that a judge who stops early has seen a fair sample
        app.push_screen(Judging(trial, lines), self._show_judgements)

    async def _show_judgements(self, _: None) -> None:
        await self.deck.show("Judgements")
        self.reload()

    def action_stop(self) -> None:
        self.job_view.stop_or_close()


SCREEN = EvaluateScreen
