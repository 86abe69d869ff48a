"""The stored sentences that are nearest to a text, by the edit distance between their tokens."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from smtdb.arrays import Floats, Ints
from smtdb.store import memory
from smtdb.store.database import Row, Store
from smtdb.teaching.fingerprints import Fingerprints
from smtdb.translation.text import load_pipeline

_COMPARED_AT_ONCE = 128


@dataclass(frozen=True)
class Difference:
    """A run of tokens. Where the two sentences agree, its sides are equal."""

    stored: str
    asked: str


@dataclass(frozen=True)
class Match:
    id: int  # in `sentence_pairs`
    source: str  # as it was read
    target: str
    percent: int  # rounded down, so 100 means the same tokens
    differences: list[Difference]  # the whole of both sources, run by run
    taught: bool


class _Block(NamedTuple):
    ids: Ints
    prints: Fingerprints


class Memory:
    """The corpus's fingerprints are taken over from `earlier`, unless a corpus was added."""

    def __init__(self, store: Store, earlier: "Memory | None") -> None:
        self._store, self._pipeline = store, load_pipeline(store)
        self._end = memory.corpus_end(store)
        is_same = earlier is not None and earlier._end == self._end
        self._corpus: list[_Block] = (
            earlier._corpus if earlier and is_same else self._blocks(0, self._end[0])
        )
        self._all = self._corpus + self._blocks(self._end[0], None)

    def _blocks(self, after: int, last: int | None) -> list[_Block]:
        return [
            _Block(np.array(ids.split(","), np.int64), Fingerprints.of(lines))
            for ids, lines in memory.sources(self._store, after, last)
        ]

    def matches(self, text: str, n: int, least: float) -> list[Match]:
        """The best first, and of equals the newest. A pair that is stored twice is given once."""
        tokens = self._pipeline.source_tokens(text)
        best: dict[tuple[str, str], tuple[float, int, Row]] = {}
        for bound, ids in self._candidates(tokens, least / 100) if tokens else ():
            if len(best) == n and (bound, ids[0]) < min(best.values())[:2]:
                break
            for row in memory.pairs(self._store, ids):
                stored = row[1].split(" ")
                longer = max(len(stored), len(tokens))
                found = (longer - Levenshtein.distance(stored, tokens)) / longer, row[0], row
                if found[0] > 0 and found[0] >= least / 100:
                    best[row[2:4]] = max(found, best.get(row[2:4], found))
            best = dict(sorted(best.items(), key=lambda item: item[1], reverse=True)[:n])
        return [_match(likeness, row, tokens) for likeness, _, row in best.values()]

    def _candidates(self, tokens: list[str], least: float) -> Iterator[tuple[float, list[int]]]:
        """Batches of ids, each with the highest likeness that it or a later one may hold."""
        query = Fingerprints.of(" ".join(tokens).encode())
        kept_bounds: list[Floats] = [np.zeros(0)]
        kept_ids: list[Ints] = [np.zeros(0, np.int64)]
        for block in self._all:
            bounds = block.prints.bounds(query)
            hopeful = (bounds >= least) & (bounds > 0)
            kept_bounds.append(bounds[hopeful])
            kept_ids.append(block.ids[hopeful])
        bounds, ids = np.concatenate(kept_bounds), np.concatenate(kept_ids)
        order = np.lexsort((ids, bounds))[::-1]
        for start in range(0, len(order), _COMPARED_AT_ONCE):
            yield bounds[order[start]], ids[order[start : start + _COMPARED_AT_ONCE]].tolist()


def _match(likeness: float, row: Row, asked: Sequence[str]) -> Match:
    id, tokens, source, target, is_taught = row
    stored = tokens.split(" ")
    differences = [
        Difference(" ".join(stored[a:b]), " ".join(asked[c:d]))
        for _, a, b, c, d in Levenshtein.opcodes(stored, asked).as_list()
    ]
    return Match(id, source, target, int(100 * likeness + 1e-9), differences, bool(is_taught))
