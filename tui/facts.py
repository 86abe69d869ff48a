"""The few things about a model that every screen needs. They are cheap to read."""

import json
from dataclasses import dataclass

from smtdb import Model


@dataclass(frozen=True)
class Facts:
    revision: int = -1
    source_lang: str | None = None
    target_lang: str | None = None
    tokenized: bool = False
    systems: tuple[str, ...] = ()  # phrase, chart

    @classmethod
    def of(cls, model: Model) -> "Facts":
        revision = model.revision
        settings = {key: json.loads(text) for key, text in model.sql("SELECT * FROM settings")}
        systems = model.sql("SELECT DISTINCT system FROM translation_models ORDER BY 1 DESC")
        return cls(
            revision,
            settings.get("source_lang"),
            settings.get("target_lang"),
            bool(settings.get("tokenized")),
            tuple(system for (system,) in systems),
        )

    def side_name(self, side: str) -> str:
        language = self.source_lang if side == "source" else self.target_lang
        return f"{side.capitalize()} · {language}" if language else side.capitalize()
