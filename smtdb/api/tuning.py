"""Fitting and restoring weights."""

from collections.abc import Iterable
from dataclasses import fields
from os import PathLike
from typing import Any

from smtdb.api.base import ModelBase
from smtdb.errors import ModelError, OptionError
from smtdb.progress import SILENT, Progress
from smtdb.store import jobs, tuning
from smtdb.translation.options import DecodeOptions
from smtdb.tuning.options import TuneOptions
from smtdb.tuning.results import TuningRun, WeightSet
from smtdb.validation import from_keywords


class Tuning(ModelBase):
    def tune(
        self,
        source: str | PathLike[str] | Iterable[str],
        *references: str | PathLike[str] | Iterable[str],
        progress: Progress = SILENT,
        **options: Any,
    ) -> TuningRun:
        """Fit the feature weights to a development set, and store those of the best round.

        Each text is a path, or a list of its lines. The options are those of `smtdb tune`.
        """
        from smtdb.training import tune_job

        names = [field.name for field in fields(DecodeOptions) if field.name in options]
        decoding = DecodeOptions(**{name: options.pop(name) for name in names})
        if decoding.mbr:
            raise OptionError("mbr only chooses among translations; tune without it")
        chosen = from_keywords(TuneOptions, options)
        return tune_job.tune(self._store, source, references, chosen, decoding, progress)

    def weight_history(self) -> list[WeightSet]:
        """Every set of weights that tuning or restoring has replaced or made, oldest first."""
        return tuning.history(self._store)

    def restore_weights(self, id: int) -> None:
        """Go back to a set in `weight_history`. The weights that it replaces join the history."""
        sets = {saved.id: saved for saved in self.weight_history()}
        if id not in sets:
            cure = f"choose from {', '.join(map(str, sets))}" if sets else "it was never tuned"
            raise ModelError(f"{self.path} has no saved weights numbered {id!r}; {cure}")
        with jobs.running(self._store, "restore", {"set": sets[id].id}) as job:
            tuning.restore(self._store, job.id, sets[id])
