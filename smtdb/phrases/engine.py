"""Counting and scoring the phrase pairs or the rules of a whole corpus, in bounded memory.

    corpus shards ─ extract ─► buckets by target ─ count ─► buckets by source ─ score ─► rows

A bucket holds all the records of a range of targets or of sources, so c(e) and c(f) never need a
table of their own, and the rows come out in key order. Every arrow is a pure function of one shard
or bucket, run by the workers. The rows do not depend on the threads or on the memory.
"""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from smtdb.arrays import Ints
from smtdb.parallel import Workers
from smtdb.phrases.bitext import Bitext, runs_of
from smtdb.phrases.buckets import Buckets, Dealer, Dealt
from smtdb.phrases.counting import Pruning, Totals, count_pairs, score_pairs, totals_of
from smtdb.phrases.records import Records
from smtdb.phrases.smoothing import Smoothing
from smtdb.phrases.sorting import bits_for
from smtdb.phrases.spans import MAX_YIELD
from smtdb.phrases.spelling import Texts
from smtdb.progress import Progress

Columns = Mapping[str, NDArray[Any] | Texts]

_SURVEY_TOKENS = 20_000
_WORKING_BYTES = 400  # for each record of a batch that is being worked on
_SMALLEST_BATCH = 10_000
_BATCHES = 64  # if memory allows: small enough for the processor's cache, and few enough to deal


class Extractor(Protocol):
    """What to count. `pairs` are ascending numbers of sentence pairs."""

    bitext: Bitext
    noun: str
    symbols: int  # no side has more kinds than this

    def sizes(self, pairs: Ints) -> Ints:
        """How many sightings each pair yields, or any number over `MAX_YIELD`."""

    def sightings(self, pairs: Ints, size: int) -> Records:
        """Their sightings in corpus order; `size` is the sum of their `sizes`."""

    def columns(self, scored: Records) -> Columns:
        """Scored records as the columns of a table."""


class Resources(NamedTuple):
    workers: Workers
    memory: int
    progress: Progress


class Tally:
    """`count` goes through the corpus; then `totals` is known, and `rows` gives the table."""

    def __init__(self, extractor: Extractor, resources: Resources) -> None:
        self.totals = Totals()
        self.sightings = 0
        self.skipped: list[int] = []  # the sentence pairs that yield too much
        self._extractor = extractor
        self._workers, self._memory, self._progress = resources
        self._by_target, self._by_source = Buckets(self._memory // 6), Buckets(self._memory // 6)

    @property
    def spilled_bytes(self) -> int:
        return self._by_target.spilled_bytes + self._by_source.spilled_bytes

    def count(self, pruning: Pruning, *, for_rows: bool = True) -> None:
        extractor, noun = self._extractor, self._extractor.noun
        sizes = survey(extractor, self._workers, self._progress)
        self.skipped = np.flatnonzero(sizes > MAX_YIELD).tolist()
        sizes[self.skipped] = 0
        self.sightings = int(sizes.sum())
        if not self.sightings:
            return
        shards = [(run, int(sizes[run].sum())) for run in runs_of(sizes, self._batch_size())]
        by_target, by_source = self._dealers(sizes, len(shards))
        with self._progress.task(f"Extracting {noun}", len(shards)) as task:
            for dealt in self._workers.map(partial(_extract, extractor, by_target), shards):
                self._by_target.add(dealt)
                task.advance()
        with self._progress.task(f"Counting {noun}", len(self._by_target)) as task:
            work = partial(_count, pruning, by_source if for_rows else None)
            for pairs, totals in self._workers.map(work, self._by_target):
                if pairs:
                    self._by_source.add(pairs)
                self.totals.add(totals)
                task.advance()
        self._by_target.close()

    def rows(self, smoothing: Smoothing) -> Iterator[Columns]:
        """Batches in key order. The workers prepare the next ones while the caller stores one."""
        with self._progress.task(f"Storing {self._extractor.noun}", self.totals.kept) as task:
            work = partial(_score, self._extractor, smoothing)
            for columns in self._workers.map(work, self._by_source):
                yield columns
                task.advance(len(columns["source"]))
        self._by_source.close()

    def close(self) -> None:
        self._by_target.close()
        self._by_source.close()

    def _batch_size(self) -> int:
        in_flight = self._workers.count + 2
        affordable = self._memory // 3 // (in_flight * _WORKING_BYTES)
        return max(min(self.sightings // _BATCHES, affordable), _SMALLEST_BATCH)

    def _dealers(self, sizes: Ints, buckets: int) -> tuple[Dealer, Dealer]:
        """Cut both ranges evenly, judging by a sample from all over the corpus."""
        pairs = np.flatnonzero(sizes)[::buckets]
        pairs = pairs[runs_of(sizes[pairs], 2 * self._batch_size())[0]]
        sample = self._extractor.sightings(pairs, int(sizes[pairs].sum()))
        bits = bits_for(self._extractor.symbols)
        return (
            Dealer.fitted(sample, "target", bits, buckets),
            Dealer.fitted(sample, "source", bits, buckets),
        )


def survey(extractor: Extractor, workers: Workers, progress: Progress) -> Ints:
    """How many sightings each sentence pair yields."""
    sizes = np.zeros(extractor.bitext.size, np.int64)
    blocks = extractor.bitext.blocks(_SURVEY_TOKENS)
    with progress.task(f"Finding {extractor.noun}", len(blocks)) as task:
        for pairs, found in zip(blocks, workers.map(extractor.sizes, blocks), strict=True):
            sizes[pairs] = found
            task.advance()
    return sizes


def _extract(extractor: Extractor, dealer: Dealer, shard: tuple[Ints, int]) -> Dealt:
    return dealer.deal(extractor.sightings(*shard))


def _count(pruning: Pruning, dealer: Dealer | None, bucket: Records) -> tuple[Dealt | None, Totals]:
    pairs = count_pairs(bucket, pruning)
    return dealer.deal(pairs) if dealer else None, totals_of(pairs)


def _score(extractor: Extractor, smoothing: Smoothing, bucket: Records) -> Columns:
    return extractor.columns(score_pairs(bucket, smoothing))
