"""Training phrase pairs with EM: a pair counts as often as tilings are expected to use it.

    E step   c(f,e) = Σ over its sightings of their posteriors, by `tilings.posteriors`
    M step   φ(f,e) = c(f,e) / Σ c

Plain EM overfits: it explains each sentence pair with a few huge phrases that occur nowhere else.
So sentence pair s is explained by the counts of all the others, leaving its own counts c_s out:

    φ_s(f,e) = (c(f,e) − c_s(f,e) + β^(|f| + |e|)) / (Σ c − Σ c_s + 1)

The term in β keeps a pair that only s has possible, but dear.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints, starts_of
from smtdb.errors import LimitError
from smtdb.parallel import Workers
from smtdb.phrases import ragged, tilings
from smtdb.phrases.bitext import Bitext, runs_of
from smtdb.phrases.engine import Columns, Resources, survey
from smtdb.phrases.extraction import PhraseExtractor
from smtdb.phrases.records import Records
from smtdb.phrases.sorting import Sorter
from smtdb.phrases.spans import (
    MAX_YIELD,
    PAIR,
    SOURCE_END,
    SOURCE_START,
    TARGET_END,
    TARGET_START,
    span_pairs,
)

ITERATIONS = 5
LOG_BETA = -5.0
LEAST_COUNT = 1e-4  # a sighting with a lower posterior is dropped
_BYTES = 250  # that training holds for each sighting
_SHARD = 50_000


class Estimate(NamedTuple):
    counts: Floats  # of each span pair
    log_likelihood: float  # of the sentence pairs that have a tiling
    untiled: int


def estimates(
    bitext: Bitext, spans: Ints, workers: Workers, *, leave_one_out: bool = True
) -> Iterator[Estimate]:
    """The result of each E step, without end. At the first, all tilings are equally likely."""
    owners, (pair_of, pair_in_sentence) = spans[:, PAIR], _identities(bitext, spans)
    widths = spans[:, SOURCE_END] - spans[:, SOURCE_START]
    unseen = np.exp(LOG_BETA * (widths + spans[:, TARGET_END] - spans[:, TARGET_START]))
    sizes = np.bincount(owners, minlength=bitext.size)
    shards, firsts = runs_of(sizes, _SHARD), starts_of(sizes)
    # The pairs of a sentence with no tiling get equal counts, that cover each word once on average.
    even = ragged.lengths_of(bitext.source)[owners] / np.bincount(owners, widths)[owners]
    log_weights = np.zeros(len(spans))
    while True:
        work = partial(_expect, bitext, spans, firsts, log_weights)
        counts, totals = map(np.concatenate, zip(*workers.map(work, shards), strict=True))
        tiled = np.isfinite(totals)
        counts = np.where(np.repeat(tiled, sizes[sizes > 0]), counts, even.clip(max=1))
        yield Estimate(counts, float(totals[tiled].sum()), int((~tiled).sum()))
        of_pair, of_all = np.bincount(pair_of, counts)[pair_of], counts.sum()
        if leave_one_out:
            of_pair -= np.bincount(pair_in_sentence, counts)[pair_in_sentence]
            of_all -= np.bincount(owners, counts)[owners]
        log_weights = np.log((of_pair.clip(0) + unseen) / (of_all + 1))


def _identities(bitext: Bitext, spans: Ints) -> tuple[Ints, Ints]:
    """Numbers that span pairs share if they have the same words; and if also the same sentence."""
    sorter = Sorter(len(spans))
    for side, column in ((bitext.source, SOURCE_START), (bitext.target, TARGET_START)):
        firsts = side.starts[spans[:, PAIR]] + spans[:, column]
        runs = sorter.refine(
            ragged.cut(side.words, firsts, spans[:, column + 1] - spans[:, column])
        )
    new_sentence = sorter.begins | (np.diff(spans[sorter.order, PAIR], prepend=0) != 0)
    pair_of, pair_in_sentence = np.empty((2, len(spans)), np.int64)
    pair_of[sorter.order], pair_in_sentence[sorter.order] = runs, np.cumsum(new_sentence) - 1
    return pair_of, pair_in_sentence


def _expect(
    bitext: Bitext, spans: Ints, firsts: Ints, log_weights: Floats, pairs: Ints
) -> tuple[Floats, Floats]:
    own = slice(firsts[pairs[0]], firsts[pairs[-1] + 1])
    local = spans[own].copy()
    local[:, PAIR] = np.searchsorted(pairs, local[:, PAIR])
    return tilings.posteriors(bitext.select(pairs), local, log_weights[own])


class TrainedExtractor:
    """Runs EM, and then gives the sightings that it found useful, with their expected counts."""

    def __init__(self, phrases: PhraseExtractor, resources: Resources) -> None:
        self.bitext, self.noun, self.symbols = phrases.bitext, phrases.noun, phrases.symbols
        self.log_likelihoods: list[float] = []
        self.untiled = 0
        self._phrases = phrases
        self._sizes = survey(phrases, resources.workers, resources.progress)
        usable = np.flatnonzero(self._sizes <= MAX_YIELD)
        _require_memory(int(self._sizes[usable].sum()), resources.memory)
        part = self.bitext.select(usable)
        spans = span_pairs(part, phrases.longest)
        counts = self._train(part, spans, resources) if len(spans) else np.empty(0)
        # Every word that has a translation of its own keeps it, so that none becomes unknown.
        kept = (counts >= LEAST_COUNT) | (spans[:, SOURCE_END] - spans[:, SOURCE_START] == 1)
        self._spans, self._counts = spans[kept], counts[kept].clip(LEAST_COUNT)
        self._spans[:, PAIR] = usable[self._spans[:, PAIR]]
        sizes = np.bincount(self._spans[:, PAIR], minlength=self.bitext.size)
        self._sizes[usable], self._firsts = sizes[usable], starts_of(sizes)

    def _train(self, part: Bitext, spans: Ints, resources: Resources) -> Floats:
        with resources.progress.task("Training phrase pairs", ITERATIONS + 1) as task:
            steps = estimates(part, spans, resources.workers)
            next(steps)
            for _ in range(ITERATIONS):
                task.advance()
                counts, log_likelihood, self.untiled = next(steps)
                self.log_likelihoods.append(log_likelihood)
                task.note(f"log likelihood {log_likelihood:,.0f}")
            task.advance()
        return counts

    def sizes(self, pairs: Ints) -> Ints:
        return self._sizes[pairs]

    def sightings(self, pairs: Ints, size: int) -> Records:
        rows = ragged.ranges(self._firsts[pairs], self._sizes[pairs])
        spans = self._spans[rows]
        spans[:, PAIR] = np.searchsorted(pairs, spans[:, PAIR])
        found = self._phrases.sightings_at(self.bitext.select(pairs), spans)
        found.facts["count"] = self._counts[rows]
        return found

    def columns(self, scored: Records) -> Columns:
        return self._phrases.columns(scored)


def _require_memory(sightings: int, memory: int) -> None:
    if sightings * _BYTES > memory:
        raise LimitError(
            f"EM holds all {sightings:,} phrase sightings in memory; give --memory"
            f" {sightings * _BYTES // 2**20 + 1}M, or lower --max-phrase-length"
        )
