"""Keeping p(e|f) and p(f|e) true as counts change, without rewriting every rival each time.

A probability is a mass over a divisor. Teaching adds to one row's mass and to its side's total.
The side's other rows are scaled only once the total has moved away from the divisor, so a word
with thousands of rows costs no more, over time, than one with a hundred.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from smtdb.store.database import Store

SIDES = ("source", "target")
PROBABILITY = {"source": "p_target_given_source", "target": "p_source_given_target"}
NOTHING = 1e-9  # what rounding leaves of a count that was added and taken away

_EXACT_UP_TO = 200  # a side that was seen more often may lag
_LAG = 1.02

Trained = Callable[[str, list[str]], list[float]]  # the counts that training gave texts of a side


class Total(NamedTuple):
    taught: float
    trained: float
    divisor: float

    def plus(self, change: float, overshoot: float) -> "Total":
        """Probabilities may add up to as much as `overshoot`, and as little as 1 / _LAG."""
        taught = self.taught + change
        if abs(taught) < NOTHING:
            return Total(0.0, self.trained, self.trained)
        total = max(self.trained + taught, 0.0)
        if total <= _EXACT_UP_TO:
            return Total(taught, self.trained, total)
        if self.divisor / _LAG <= total <= self.divisor * overshoot:
            return self._replace(taught=taught)
        return Total(taught, self.trained, total * _LAG / overshoot)


class Totals:
    """The totals of one side of a table, as a batch of sightings changes them."""

    def __init__(
        self,
        store: Store,
        owner: str,
        side: str,
        changes: Iterable[tuple[str, float]],
        trained: Trained,
        overshoot: float = _LAG,
    ) -> None:
        self._store, self._key, self.side = store, [owner, side], side
        summed: dict[str, float] = {}
        for text, change in changes:
            summed[text] = summed.get(text, 0.0) + change
        self._before = self._read(summed, trained)
        self._after = {t: self._before[t].plus(change, overshoot) for t, change in summed.items()}

    def _read(self, texts: Mapping[str, float], trained: Trained) -> dict[str, Total]:
        query = (
            "SELECT taught, trained, divisor FROM taught_totals"
            " WHERE owner = ? AND side = ? AND text = ?"
        )
        found = {t: Total(*row) for t in texts for row in self._store.rows(query, [*self._key, t])}
        new = [text for text in texts if text not in found]
        counts = trained(self.side, new) if new else []
        return found | {t: Total(0.0, count, count) for t, count in zip(new, counts, strict=True)}

    def share(self, text: str, count: float) -> float:
        """What a count adds to a probability of this side, before `rescale`."""
        return count / (self._before[text].divisor or self._after[text].divisor or 1.0)

    def rescale(self, table: str, test: str, *parameters: str) -> None:
        """Bring the rows that pass `test` to their new divisors, and store the totals."""
        p, store = PROBABILITY[self.side], self._store
        moved = (
            (before / after, text, *parameters)
            for text, total in self._after.items()
            if (before := self._before[text].divisor)
            and (after := total.divisor) not in (0, before)
        )
        scale = f"UPDATE {table} SET {p} = min({p} * ?, 1.0) WHERE {self.side} = ? AND {test}"
        kept = [(*self._key, text, *total) for text, total in self._after.items() if total.taught]
        gone = [(*self._key, text) for text, total in self._after.items() if not total.taught]
        with store.explained():
            store.connection.executemany(scale, moved)
            store.connection.executemany(
                "REPLACE INTO taught_totals (owner, side, text, taught, trained, divisor)"
                " VALUES (?, ?, ?, ?, ?, ?)",
                kept,
            )
            store.connection.executemany(
                "DELETE FROM taught_totals WHERE owner = ? AND side = ? AND text = ?", gone
            )


def forget(store: Store, owner: str) -> None:
    """Call it when training has made the owner's rows anew."""
    store.execute("DELETE FROM taught_totals WHERE owner = ?", [owner])
