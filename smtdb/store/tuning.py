"""The record of tuning: each run's rounds, and every set of weights that was replaced or fitted."""

import math
from collections.abc import Iterator, Mapping, Sequence

from smtdb.errors import ModelError
from smtdb.store import weights
from smtdb.store.database import Store
from smtdb.tuning.results import Round, WeightSet


def add_rounds(
    store: Store, job_id: int, system: str, rounds: Sequence[Round], kept: Round
) -> None:
    store.insert(
        "tuning_rounds",
        ["job_id", "round", "system", "bleu", "candidates", "kept"],
        [(job_id, one.number, system, one.bleu, one.candidates, one is kept) for one in rounds],
    )


def save(
    store: Store,
    job_id: int,
    system: str,
    origin: str,
    values: Mapping[str, float],
    bleu: float | None = None,
) -> None:
    """Add weights to the history, unless it has them."""
    if any(old.system == system and old.weights == values for old in history(store)):
        return
    set_id = store.execute(
        "INSERT INTO weight_sets (job_id, system, origin, bleu) VALUES (?, ?, ?, ?)",
        [job_id, system, origin, bleu],
    ).lastrowid
    rows = [(set_id, feature, weight) for feature, weight in values.items()]
    store.insert("saved_weights", ["set_id", "feature", "weight"], rows)


def history(store: Store) -> list[WeightSet]:
    """Oldest first. It reads even if `weights` holds nonsense, which a restore then cures."""
    with store.reading():
        sets = store.rows(
            "SELECT s.id, s.system, s.origin, coalesce(j.started_at, ''), s.bleu"
            " FROM weight_sets s LEFT JOIN jobs j ON j.id = s.job_id ORDER BY s.id"
        )
        found = []
        for set_id, system, origin, saved_at, bleu in sets:
            query = "SELECT feature, weight FROM saved_weights WHERE set_id = ?"
            values: dict[str, float] = dict(store.rows(query, [set_id]))
            current = values == _as_stored(store, system)
            found.append(WeightSet(set_id, system, origin, saved_at, bleu, values, current))
        return found


def restore(store: Store, job_id: int, chosen: WeightSet) -> None:
    """What it replaces is saved first. A feature that is newer than the set keeps its weight."""
    if not all(map(_is_number, chosen.weights.values())):
        raise ModelError(
            f"{store.path}: set {chosen.id} has a weight that is no number; try another"
        )
    stored = _as_stored(store, chosen.system)
    replaced = {feature: weight for feature, weight in stored.items() if _is_number(weight)}
    if replaced:
        save(store, job_id, chosen.system, "before restoring", replaced)
    weights.write(store, chosen.system, replaced | chosen.weights)


def _as_stored(store: Store, system: str) -> dict[str, float]:
    return dict(store.rows("SELECT feature, weight FROM weights WHERE system = ?", [system]))


def _is_number(weight: object) -> bool:
    return isinstance(weight, float) and math.isfinite(weight)


def problems(store: Store) -> Iterator[str]:
    for table in ("tuning_rounds", "weight_sets"):
        for (job_id,) in store.rows(
            f"SELECT DISTINCT job_id FROM {table}"
            " WHERE job_id NOT IN (SELECT id FROM jobs WHERE status = 'done')"
        ):
            yield f"{table} has rows of job {job_id}, which never finished"
    for (set_id,) in store.rows(
        "SELECT set_id FROM saved_weights EXCEPT SELECT id FROM weight_sets"
    ):
        yield f"saved_weights has rows of set {set_id}, which is not in weight_sets"
    for set_id, feature, weight in store.rows("SELECT set_id, feature, weight FROM saved_weights"):
        if not _is_number(weight):
            yield f"saved_weights: the weight of {feature} in set {set_id} is {weight!r}"
