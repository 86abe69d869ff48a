"""Making a model."""

from os import PathLike
from typing import Any

from smtdb.progress import SILENT, Progress
from smtdb.training.options import TrainOptions
from smtdb.validation import from_keywords


def train(
    model: str | PathLike[str],
    *corpus: str | PathLike[str],
    progress: Progress = SILENT,
    **options: Any,
) -> None:
    """Store a corpus in the model, made if need be, and run the training jobs on all it holds.

    The options are those of `smtdb train`, as keywords.
    """
    from smtdb.training import pipeline

    pipeline.train(model, corpus, from_keywords(TrainOptions, options), progress)
