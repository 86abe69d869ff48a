"""Statistical machine translation, with the whole model in one SQLite file."""

from smtdb.api.model import Model, open
from smtdb.api.training import train
from smtdb.errors import Error

__all__ = ["Error", "Model", "open", "train"]
