"""Learning from approved translations, at once."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from smtdb.api.base import ModelBase
from smtdb.store import taught
from smtdb.store.taught import Lesson

if TYPE_CHECKING:
    from smtdb.teaching.teacher import Teacher


class Teaching(ModelBase):
    def teach(
        self, source: str, target: str, *, links: Sequence[tuple[int, int]] | None = None
    ) -> Lesson:
        """Learn an approved pair: the source now gives the target, and its words carry over.

        `links` join the model's tokens, in place of the links that teaching would find.
        """
        return self._teacher.teach(source, target, links)

    def unteach(self, id: int | None = None) -> Lesson:
        """Undo the lesson with this id, or else the last."""
        return self._teacher.undo(id)

    def lessons(self) -> list[Lesson]:
        """Every taught pair, the oldest first."""
        return taught.history(self._store)

    @cached_property
    def _teacher(self) -> Teacher:
        from smtdb.teaching.teacher import Teacher

        return Teacher(self._store)
