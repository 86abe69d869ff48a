"""Scoring translations."""

from collections.abc import Iterable
from contextlib import closing, nullcontext
from os import PathLike
from typing import Any

from smtdb.api.base import ModelBase
from smtdb.metrics.options import EvaluateOptions
from smtdb.metrics.results import Evaluation
from smtdb.progress import SILENT, Progress
from smtdb.store.database import Store
from smtdb.validation import from_keywords


def evaluate(
    output: str | PathLike[str] | Iterable[str],
    *references: str | PathLike[str] | Iterable[str],
    baseline: str | PathLike[str] | Iterable[str] | None = None,
    source: str | PathLike[str] | Iterable[str] | None = None,
    model: str | PathLike[str] | ModelBase | None = None,
    progress: Progress = SILENT,
    **options: Any,
) -> Evaluation:
    """Score translations against references. Each text is a path, or a list of its lines.

    With `baseline`, another system's output, it tests whether the two differ. With `source` and
    `model` it counts unknown words. The options are those of `smtdb evaluate translation`.
    """
    from smtdb.translation import evaluating

    chosen = from_keywords(EvaluateOptions, options)
    path = model.path if isinstance(model, ModelBase) else model
    with nullcontext() if path is None else closing(Store(path)) as store:
        return evaluating.evaluate(output, references, baseline, source, store, chosen, progress)
