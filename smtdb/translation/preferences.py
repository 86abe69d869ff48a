"""The feature `taught`: a penalty for wording a word otherwise than the user has lately insisted.

Counts alone would take thousands of corrections to outweigh thousands of training pairs. So look
at a word's latest lessons, for as long as they agree on its wording. A row that has the word and
not that wording scores

    −STRENGTH · lessons · Σ surprise

where a lesson's surprise is 0 unless the lexicon expected something else. One correction tips a
close choice, and two or three overrule the language model.
"""

from collections.abc import Sequence
from typing import NamedTuple

from smtdb.store import taught_words
from smtdb.store.database import Store

STRENGTH = 0.6
_LESSONS = 4  # that are looked at; the penalty stays well under that of an unknown word
_CACHED_WORDS = 100_000


class Preference(NamedTuple):
    wording: set[str]
    penalty: float


class Preferences:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._cache: dict[str, Preference | None] = {}

    def values(self, source: str, targets: Sequence[str]) -> list[float]:
        """The feature's value for each target of one source side."""
        values = [0.0] * len(targets)
        for wording, penalty in filter(None, map(self.of, source.split(" "))):
            for k, target in enumerate(targets):
                if not wording.issubset(target.split(" ")):
                    values[k] -= penalty
        return values

    def of(self, word: str) -> Preference | None:
        if len(self._cache) > _CACHED_WORDS:
            self._cache = {}
        cache = self._cache
        if word not in cache:
            cache[word] = _preference(taught_words.latest(self._store, word, _LESSONS))
        return cache[word]


def _preference(latest: Sequence[tuple[str, float]]) -> Preference | None:
    wording = set(latest[0][0].split(" ")) if latest else set()
    surprises = []
    for target, surprise in latest:
        if wording.isdisjoint(target.split(" ")):
            break
        wording.intersection_update(target.split(" "))
        surprises.append(surprise)
    penalty = STRENGTH * len(surprises) * sum(surprises)
    return Preference(wording, penalty) if penalty > 0 else None
