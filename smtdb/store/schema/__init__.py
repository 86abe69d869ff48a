"""The schema of the current format. `migrations/` builds it; docs/schema.md describes it."""

from smtdb.store.schema import alignment, corpus, lm, model, phrases, review, teaching, tuning
from smtdb.store.schema.base import metadata, views

__all__ = [
    "alignment",
    "corpus",
    "lm",
    "metadata",
    "model",
    "phrases",
    "review",
    "teaching",
    "tuning",
    "views",
]
