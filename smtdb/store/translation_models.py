"""What the decoders must know about each set of rows in `phrase_table` and `hiero_rules`."""

from dataclasses import asdict, dataclass, field
from json import dumps
from typing import Any

from smtdb.store.database import Store
from smtdb.store.failures import damaged
from smtdb.store.settings import parse_json

MAIN = "main"
SCORES = (
    "p_target_given_source",
    "p_source_given_target",
    "lex_target_given_source",
    "lex_source_given_target",
)
ORIENTATIONS = (
    "prev_monotone",
    "prev_swap",
    "prev_discontinuous",
    "next_monotone",
    "next_swap",
    "next_discontinuous",
)


@dataclass
class TranslationModel:
    system: str  # phrase or chart
    name: str = MAIN  # the `tm` column of its rows
    # The columns of SCORES that its rows fill, and the length of their JSON list `more_scores`.
    scores: list[str] = field(default_factory=lambda: list(SCORES))
    more_scores: int = 0
    # Added to the counts of ORIENTATIONS before they are normalised. None: no reordering model.
    orientation_prior: list[float] | None = None
    max_span: int | None = None  # the most source words that one of its rules may cover
    count_features: bool = False  # whether a row's `count` gives features too
    on_demand: bool = False  # it has no rows: the suffix array extracts them
    details: dict[str, Any] = field(default_factory=dict)  # whatever else its maker needs


def register(store: Store, model: TranslationModel) -> None:
    settings = asdict(model)
    store.execute(
        "INSERT OR REPLACE INTO translation_models VALUES (?, ?, ?)",
        [settings.pop("system"), settings.pop("name"), dumps(settings)],
    )


def of_system(store: Store, system: str) -> list[TranslationModel]:
    rows = store.rows(
        "SELECT name, settings FROM translation_models WHERE system = ? ORDER BY name <> ?, name",
        [system, MAIN],
    )
    try:
        return [TranslationModel(system, name, **parse_json(store, text)) for name, text in rows]
    except TypeError as failure:
        raise damaged(store.path, "a row of translation_models is malformed") from failure
