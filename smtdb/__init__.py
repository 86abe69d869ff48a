"""Statistical machine translation, with the whole model in one SQLite file."""

from smtdb.api.evaluating import evaluate
from smtdb.api.importing import import_file
from smtdb.api.model import Model, open
from smtdb.api.training import train
from smtdb.errors import Error
from smtdb.progress import Progress

__all__ = ["Error", "Model", "Progress", "evaluate", "import_file", "open", "train"]
