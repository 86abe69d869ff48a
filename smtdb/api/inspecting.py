"""What a model holds, and whether it is whole."""

from dataclasses import asdict
from typing import Any

from smtdb.api.base import ModelBase
from smtdb.store import jobs, settings, translation_models, weights
from smtdb.store.versions import FORMAT_VERSION


class Inspecting(ModelBase):
    def info(self, *, count: bool = True) -> dict[str, Any]:
        """Languages, relations with their rows and bytes, jobs, weights and settings.

        Counting reads the whole file. Without it, `tables` is empty.
        """
        from smtdb.store import contents

        store, systems = self._store, ("phrase", "chart")
        with store.reading():
            stored = settings.everything(store)
            models = [m for system in systems for m in translation_models.of_system(store, system)]
            return {
                "path": str(self.path),
                "format_version": FORMAT_VERSION,
                "bytes": store.value(
                    "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
                ),
                "languages": {side: stored.get(f"{side}_lang") for side in ("source", "target")},
                "tokenized": stored.get("tokenized", True),
                "tables": contents.sizes(store) if count else {},
                "translation_models": list(map(asdict, models)),
                "jobs": list(map(asdict, jobs.history(store))),
                "weights": {s: own for s in systems if (own := weights.read(store, s))},
                "settings": stored,
            }

    def check(self) -> list[str]:
        """What is wrong with the file, or between its tables. Empty if nothing is."""
        from smtdb.store import contents

        with self._store.reading():
            return contents.problems(self._store)
