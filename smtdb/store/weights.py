"""The feature weights of the `phrase` and `chart` systems."""

import math
from collections.abc import Mapping

from smtdb.errors import ModelError
from smtdb.store.database import Store


def read(store: Store, system: str) -> dict[str, float]:
    rows = store.rows("SELECT feature, weight FROM weights WHERE system = ?", [system])
    for feature, weight in rows:
        if not isinstance(weight, float) or not math.isfinite(weight):
            raise ModelError(
                f"{store.path}: the weight of {feature} is {weight!r}; UPDATE it to a number"
            )
    return dict(rows)


def write(store: Store, system: str, weights: Mapping[str, float]) -> None:
    """Replace all of a system's weights."""
    with store.writing():
        store.execute("DELETE FROM weights WHERE system = ?", [system])
        rows = [(system, feature, float(weight)) for feature, weight in weights.items()]
        store.insert("weights", ["system", "feature", "weight"], rows)
