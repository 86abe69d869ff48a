"""Making a model."""

from os import PathLike
from typing import Any

from smtdb.api.model import Model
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
    from smtdb.formats.lines import read_lines
    from smtdb.training import pipeline

    chosen = from_keywords(TrainOptions, options)
    for path in chosen.dev:
        next(read_lines(path, chosen.encoding), None)  # so that a wrong name fails before training
    pipeline.train(model, corpus, chosen, progress)
    decoders = {"phrases": "cube", "rules": "chart"}
    for step in chosen.step_names if chosen.dev else ():
        if step in decoders:
            with Model(model) as trained:
                how: dict[str, Any] = {
                    "decoder": decoders[step],
                    "seed": chosen.seed,
                    "threads": chosen.threads,
                    "scheduler": chosen.scheduler,
                }
                trained.tune(*chosen.dev, progress=progress, encoding=chosen.encoding, **how)
