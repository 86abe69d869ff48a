"""Starting a training or a tuning job, and watching it."""

from collections.abc import Callable, Iterator
from importlib import resources
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from rich.text import Text

import smtdb
from smtdb.errors import InputError
from smtdb.training.options import PRESETS, TrainOptions

from ..frame import app_of
from ..jobs import Job, Stage
from ..text import meter, safe
from ..themes import MUTED
from ..widgets.forms import Answers, Form, Question, number
from ..widgets.sheet import Sheet, notice

if TYPE_CHECKING:
    from ..app import SmtdbApp

Work = Callable[[Job], object]
Result = TypeVar("Result")

_TICK_SECONDS = 0.2
_TEXT = {"as the model has it": None, "raw": False, "tokenised": True}
_STEPS = {
    "phrases": "align,phrases,lm",
    "rules": "align,rules,lm",
    "both": "align,phrases,rules,lm",
    "only links": "align",
}


def starter_file(name: str) -> Path:
    return Path(str(resources.files("smtdb.corpora"))) / "starter" / name


def existing(text: str) -> Path:
    path = Path(text).expanduser()
    if not text or not path.exists():
        raise InputError(f"{text} does not exist; check the name" if text else "a file is missing")
    return path


def start(
    app: "SmtdbApp",
    name: str,
    work: Callable[[Job], Result],
    then: Callable[[Result], object] = lambda _: None,
) -> None:
    job = app.job = Job(name)

    def done(result: Result) -> None:
        job.end()
        app.tell(f"{name} is done")
        then(result)

    def failed(message: str) -> None:
        job.end(message)
        app.complain(f"{name} was stopped" if job.is_cancelled else f"{name} failed: {message}")

    app.trainer.run(lambda: work(job), done, failed)


def training_form(
    path: Path, is_new: bool, begin: Callable[[tuple[Path, Work]], object]
) -> Form[Any]:
    def plan(answers: Answers) -> tuple[Path, Work]:
        model = Path(answers["model"]).expanduser() if is_new else path
        files = [existing(answers[name]) for name in ("first", "second") if answers[name]]
        if is_new and not files:
            raise InputError("a new model needs a corpus; give its file or files")
        options: dict[str, Any] = {
            name: answers[name] or None for name in ("source_lang", "target_lang")
        }
        options |= {"steps": _STEPS[answers["steps"]], "preset": answers["preset"]}
        options["tokenized"] = _TEXT[answers["text"]]
        TrainOptions(**options)
        return model, lambda job: smtdb.train(model, *files, progress=job, **options)

    questions = [
        *([Question("model", "Model", str(path), is_path=True)] if is_new else []),
        Question("first", "Corpus", hint="source text, or TSV, CSV, TMX, XLIFF, PO…", is_path=True),
        Question("second", "Target text", hint="if the corpus is two files", is_path=True),
        Question("source_lang", "Source language", hint="from the files, unless told"),
        Question("target_lang", "Target language", hint="from the files, unless told"),
        Question("text", "Text is", choices=list(_TEXT)[is_new:]),
        Question("steps", "Learn", choices=list(_STEPS)),
        Question("preset", "Recipe", choices=PRESETS),
    ]
    about = (
        "" if is_new else "A corpus is added to what the model holds. Without one, that is used."
    )
    return Form("Train", questions, plan, begin, verb="Train", about=about)


def tuning_form(app: "SmtdbApp") -> Form[Any]:
    def plan(answers: Answers) -> Work:
        source, reference = existing(answers["source"]), existing(answers["reference"])
        options: dict[str, Any] = {"method": answers["method"]}
        options["decoder"] = "chart" if answers["system"] == "chart" else None
        if answers["rounds"]:
            options["rounds"] = number("Rounds", answers["rounds"])
        return lambda job: app.model.tune(source, reference, progress=job, **options)

    questions = [
        Question("source", "Source text", starter_default(app, "dev.de"), is_path=True),
        Question("reference", "Reference", starter_default(app, "dev.en"), is_path=True),
        Question("system", "System", choices=app.facts.systems or ["phrase"]),
        Question("method", "Method", choices=("mira", "mert")),
        Question("rounds", "Rounds", hint="auto"),
    ]
    about = "Fit the weights to a development set: text that the model was not trained on."
    return Form(
        "Tune", questions, plan, lambda work: start(app, "Tuning", work), verb="Tune", about=about
    )


def starter_default(app: "SmtdbApp", name: str) -> str:
    """A file of the starter corpus, if it suits the model."""
    facts = app.facts
    suits = (facts.source_lang, facts.target_lang, facts.tokenized) == ("de", "en", False)
    return str(starter_file(name)) if suits else ""


class JobView(Sheet):
    """Shown once there is a job."""

    def __init__(self) -> None:
        super().__init__(id="job")
        self.display = False

    def on_mount(self) -> None:
        self._shown_end: Job | None = None
        self.set_interval(_TICK_SECONDS, self.tick)

    def tick(self) -> None:
        job = app_of(self).job
        if job is None or job is self._shown_end:
            return
        self._shown_end = None if job.is_running else job
        self.display, self.border_title = True, job.name
        state = "stopping…" if job.is_cancelled else "x stops it"
        self.border_subtitle = state if job.is_running else "x closes this"
        log, stages = list(job.log), list(job.stages)
        self.show(lambda width: _progress(job, log, stages, width))
        self.scroll_end(animate=False, immediate=True)

    def stop_or_close(self) -> None:
        job = app_of(self).job
        if job is not None and job.is_running:
            job.cancel()
        else:
            self._shown_end, self.display = job, False


def _progress(job: Job, log: list[str], stages: list[Stage], width: int) -> Iterator[Text]:
    yield from (safe((line, MUTED)) for line in log)
    for stage in stages:
        line = safe((stage.label, "bold"), "  ")
        if stage.total:
            share = min(stage.done / stage.total, 1.0)
            left = "" if stage.seconds_left is None else f", {stage.seconds_left:.0f} s left"
            line = safe(line, meter(share, max(8, width // 4)), f" {share:.0%}{left}  ")
        yield safe(line, (stage.remark, MUTED))
    if job.is_running:
        yield from [] if stages else [notice("Working…")]
    elif job.failure is None:
        yield safe(("✓ Done", "bold green"))
    elif job.is_cancelled:
        yield safe(("Stopped. The steps that had finished are kept.", "yellow"))
    else:
        yield notice(job.failure, is_error=True)
