"""Making a model smaller."""

from typing import Any

from smtdb.api.base import ModelBase
from smtdb.progress import SILENT, Progress
from smtdb.training import prune_job
from smtdb.validation import from_keywords


class Pruning(ModelBase):
    def prune(self, *, progress: Progress = SILENT, **options: Any) -> prune_job.Pruned:
        """Drop phrase pairs and rules, and shrink the file. The options are `smtdb prune`'s."""
        chosen = from_keywords(prune_job.PruneOptions, options)
        return prune_job.prune(self._store, chosen, progress)
