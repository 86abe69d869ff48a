"""The stored pairs as a translation memory, and as the evidence for a translation."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from smtdb.api.base import ModelBase
from smtdb.store import examples
from smtdb.store.examples import Example
from smtdb.translation.results import Step, Translation
from smtdb.validation import require_range

if TYPE_CHECKING:
    from smtdb.store.database import Store
    from smtdb.teaching import memory

_MOST = 10_000


@dataclass(frozen=True)
class Origin:
    step: Step
    examples: list[Example]  # none for a word that passed through, or a row that was imported


class Memory(ModelBase):
    _memory: memory.Memory | None = None

    def matches(self, text: str, n: int = 5, *, least: float = 40.0) -> list[memory.Match]:
        """The n stored pairs whose sources are most like the text, and at least so many percent."""
        from smtdb.teaching.texts import checked

        require_range("limit", n, 1, _MOST)
        require_range("least", least, 0.0, 100.0)
        return self._current(self._load_memory).matches(checked("text", text), n, least)

    def origins(self, translation: Translation, limit: int = 3) -> list[Origin]:
        """For each phrase pair or rule of a translation, the stored pairs that it came from."""
        require_range("limit", limit, 1, _MOST)

        def origin(step: Step) -> Origin:
            table = "phrase_table" if step.lhs is None else "hiero_rules"
            most = 0 if step.unknown else limit
            return Origin(step, examples.find(self._store, table, step.source, step.target, most))

        with self._store.reading():
            return list(map(origin, translation.steps))

    def _load_memory(self, store: Store) -> memory.Memory:
        from smtdb.teaching import memory

        self._memory = memory.Memory(store, self._memory)
        return self._memory
