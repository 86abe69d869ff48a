"""Which jobs a `train` runs, in which order, and which it can skip.

A job is a module with two functions. `settings(context)` gives, as JSON values, every option that
its rows depend on. `run(context, job)` replaces its tables, inside the job's transaction.
"""

import json
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from smtdb.errors import ModelError
from smtdb.parallel import workers_for
from smtdb.progress import Progress
from smtdb.store import edits, jobs, networks, versions, word_index
from smtdb.store.database import Store
from smtdb.store.translation_models import MAIN
from smtdb.teaching import retraining
from smtdb.training import disk, heap, neural_job
from smtdb.training.context import Context
from smtdb.training.options import FilePath, TrainOptions
from smtdb.translation.features import fitting_weights

# Each step, and the steps whose tables it reads.
_INPUTS = {
    "align": ("corpus",),
    "phrases": ("corpus", "align"),
    "neural": ("corpus", "align"),
    "rules": ("corpus", "align"),
    "lm": ("corpus",),
}


def train(
    path: FilePath, files: Sequence[FilePath], options: TrainOptions, progress: Progress
) -> None:
    with workers_for(options.threads, options.scheduler) as workers:
        store = Store(path, create=bool(files or options.lm_text_files))
        try:
            _run_steps(Context(store, options, workers, progress), files)
        except BaseException:
            if store.is_new and not any(job.status == "done" for job in jobs.history(store)):
                store.close()
                versions.remove(store.path)
            raise
        finally:
            store.close()


def _run_steps(context: Context, files: Sequence[FilePath]) -> None:
    import_module("smtdb.training.corpus_job").add(context, files)
    steps = set(context.options.step_names)
    if steps & {"phrases", "rules"} and not _is_aligned(context):
        steps.add("align")
    is_main = "phrases" in steps and context.options.table_name == MAIN
    if is_main and (networks.stamp(context.store) or neural_job.is_wanted(context)):
        steps.add("neural")
    due = [step for step in _INPUTS if step in steps]
    while due and _is_up_to_date(context, due[0]):
        due.pop(0)
    if due:
        tokens = len(context.corpus.target.words)
        for remark in disk.remarks(context.store.path, tokens, due, context.options):
            context.progress.say(remark)
    for step in due:
        if not _is_up_to_date(context, step):
            _run_step(context, step)


def _is_aligned(context: Context) -> bool:
    """Whether the stored links cover the stored corpus, and no others were asked for."""
    done = jobs.last_done(context.store, "align")
    return (
        done is not None
        and done.settings.get("inputs") == _input_jobs(context.store, "align")
        and context.options.alignments is None
    )


def _input_jobs(store: Store, step: str) -> dict[str, int]:
    done = {kind: jobs.last_done(store, kind) for kind in _INPUTS[step]}
    return {kind: job.id for kind, job in done.items() if job}


def _job(step: str) -> Any:
    return import_module(f"smtdb.training.{step}_job")


def _settings(context: Context, step: str) -> dict[str, Any]:
    store = context.store
    inputs = _input_jobs(store, step)
    if "corpus" not in inputs and not (step == "lm" and context.options.lm_text_files):
        raise ModelError(f"{store.path} holds no corpus; give `train` the files to learn from")
    return {**_job(step).settings(context), **retraining.settings(store), "inputs": inputs}


def _is_up_to_date(context: Context, step: str) -> bool:
    settings = json.loads(json.dumps(_settings(context, step), default=str))
    done, pruned = (jobs.last_done(context.store, kind) for kind in (step, "prune"))
    if not done or done.settings != settings:
        return False
    if pruned and pruned.id > done.id and step in ("phrases", "rules"):
        return False
    context.progress.say(f"The {step} step is up to date.")
    return True


def _run_step(context: Context, step: str) -> None:
    store = context.store
    with jobs.running(store, step, _settings(context, step)) as job, fitting_weights(store):
        _job(step).run(context, job)
        heap.release()
        if step in ("phrases", "rules"):
            edits.reapply(store, step, context.options.table_name)
            word_index.build(store, context.corpus)
        retraining.after(store, step, context.options.alignments is not None)
