"""Cutting each source side's rows to the table limit once, and not again in every sentence."""

from collections.abc import Collection, Mapping

import numpy as np

from smtdb.decode.options import rank
from smtdb.translation.cache import Cache
from smtdb.translation.demands import Demands
from smtdb.translation.entries import Entry, count_rows
from smtdb.translation.rows import CACHED_ROWS, Accept, RowReader
from smtdb.translation.sheet import Scoring

Entries = Mapping[str, list[Entry]]


class Shortlists:
    """The reader's entries, with only the best `limit` of each set of rivals; 0 keeps all."""

    def __init__(self, reader: RowReader, scoring: Scoring, limit: int) -> None:
        self._reader, self._scoring, self._limit = reader, scoring, limit
        self._cache: Cache[list[Entry]] = Cache(CACHED_ROWS, count_rows)

    def entries(self, sources: Collection[str], demands: Demands, accept: Accept | None) -> Entries:
        if accept or demands or not self._limit:
            return self._reader.entries(sources, demands, accept)
        return self._cache.having(sources, self._cut)

    def _cut(self, sources: list[str]) -> Entries:
        found = self._reader.cached(sources)
        whole = {source: found[source] for source in sources}
        return whole | self._best({s: e for s, e in whole.items() if count_rows(e) > self._limit})

    def _best(self, whole: Entries) -> dict[str, list[Entry]]:
        if not whole:
            return {}
        entries = [entry for own in whole.values() for entry in own]
        sizes = [bundle[0] for entry in entries for bundle in entry.bundles] or [
            count_rows(own) for own in whole.values()
        ]
        lms, weights = self._scoring.lms, self._scoring.weights
        rows, _ = self._reader.joined(entries, len(weights.lm) > 0)
        rivals = np.arange(len(sizes)).repeat(sizes)
        usable = rank(rows, rivals, len(sizes), lms, weights, self._limit).usable().tolist()
        best: dict[str, list[Entry]] = {source: [] for source in whole}
        first = 0
        for entry in entries:
            kept, first = usable[first : first + len(entry.rows)], first + len(entry.rows)
            if any(kept):
                best[entry.source].append(entry.only(kept))
        return best
