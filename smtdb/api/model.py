"""An open model."""

from os import PathLike
from typing import Self

from smtdb.api.aligning import Aligning
from smtdb.api.browsing import Browsing
from smtdb.api.documents import Documents
from smtdb.api.exporting import Exporting
from smtdb.api.glossary import Glossary
from smtdb.api.inspecting import Inspecting
from smtdb.api.memory import Memory
from smtdb.api.postediting import PostEditing
from smtdb.api.pruning import Pruning
from smtdb.api.querying import Querying
from smtdb.api.reviewing import Reviewing
from smtdb.api.translating import Translating
from smtdb.api.tuning import Tuning


class Model(
    PostEditing,
    Glossary,
    Memory,
    Documents,
    Tuning,
    Pruning,
    Reviewing,
    Browsing,
    Exporting,
    Inspecting,
    Translating,
    Aligning,
    Querying,
):
    """A translation system in one file. Threads may share it, and it sees others' changes."""

    def close(self) -> None:
        self._store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"smtdb.open({str(self.path)!r})"


def open(path: str | PathLike[str]) -> Model:
    """Open a model, first bringing it up to this release's format if it is older."""
    return Model(path)
