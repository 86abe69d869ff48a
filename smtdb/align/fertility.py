"""IBM Models 3, 4 and 5 (Brown et al. 1993): each given word gives rise to some number of words.

    p(e, a | f) = prod_i n(phi_i | f_i)                                  fertility
                * C(l_e - phi_0, phi_0) p1^phi_0 (1 - p1)^(l_e - 2 phi_0)   words from NULL
                * prod_j t(e_j | f_a(j))                                 translation
                * the probability of the positions                       placement.py

climbing.py has the E step. It starts from the HMM's likeliest links, and the HMM alone aligns a
pair that is too long for the tables. Each M step smooths a distribution towards the pooled counts
of its kind, as most words and classes are seen too rarely to go by their own.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from smtdb.align import climbing
from smtdb.align.grid import FIRST_WORD, Grid
from smtdb.align.hmm import Hmm
from smtdb.align.model import LONGEST, AlignmentModel
from smtdb.align.placement import STILL, Pair, Tables, table_shape
from smtdb.arrays import Floats, Ints

FERTILITIES = (
    10  # the last stands for itself and all above it, each half as likely as the one before
)
_FERTILITY_SMOOTHING, _PLACEMENT_SMOOTHING = 20.0, 10.0  # in counts
# Models 3 and 4 waste probability on every word but NULL's, so left alone they overuse NULL.
_MOST_INSERTED = {3: 0.05, 4: 0.05, 5: 0.5}
_IMPOSSIBLE = -50.0  # log probability for each word from NULL that no other word could bring
_LEAST_SHOWN = 1e-3


class _Counts(NamedTuple):
    fertilities: Floats
    insertions: Floats
    placements: Floats


@dataclass(frozen=True)
class FertilityModel(AlignmentModel):
    number: int  # 3, 4 or 5
    hmm: Hmm
    given_classes: Ints
    emitted_classes: Ints
    fertilities: Floats  # n(phi | word)
    p_insert: float  # p1
    placements: Floats
    cutoff: float = 1e-3

    @classmethod
    def untrained(cls, number: int, hmm: Hmm, given: Ints, emitted: Ints) -> "FertilityModel":
        """A model with tables of the right shapes, from the class of each word."""
        shape = table_shape(number, int(given.max()) + 1, int(emitted.max()) + 1)
        fertilities = np.ones((len(given), FERTILITIES), np.float32)
        return cls(number, hmm, given, emitted, fertilities, 0.1, np.ones(shape, np.float32))

    def new_counts(self) -> Floats:
        return np.zeros(self.fertilities.size + 2 + self.placements.size)

    def _parts(self, counts: Floats) -> _Counts:
        fertilities, insertions, placements = np.split(
            counts, self.fertilities.size + np.array([0, 2])
        )
        shapes = self.fertilities.shape, self.placements.shape
        return _Counts(fertilities.reshape(shapes[0]), insertions, placements.reshape(shapes[1]))

    def expect(self, grid: Grid, emissions: Floats, counts: Floats) -> tuple[Floats, float]:
        posteriors, _ = self.hmm.expect(grid, emissions, self.hmm.new_counts())
        log_likelihood = self.improve(grid, emissions, posteriors, counts, climb=True)
        for pair in np.flatnonzero(np.maximum(grid.heights, grid.widths) > LONGEST + 1).tolist():
            own = emissions[grid.starts[pair] : grid.starts[pair + 1]]
            log_likelihood += self.hmm.expect(
                grid.part(pair, pair + 1), own, self.hmm.new_counts()
            )[1]
        return posteriors, log_likelihood

    def improve(
        self, grid: Grid, emissions: Floats, posteriors: Floats, counts: Floats, climb: bool
    ) -> float:
        """The E step from the likeliest links of `posteriors`, which it replaces with its own."""
        parts, log_likelihood = self._parts(counts), np.zeros(1)
        room = 2 * (LONGEST + 1) ** 2
        climbing.expect(
            grid,
            np.log(emissions),
            self._parameters._replace(climbs=climb),
            Tables(self.number, self.placements, self._placement_sums, parts.placements),
            Pair(*np.zeros((len(Pair._fields), LONGEST + 1), np.int64)),
            climbing.Neighbours(np.empty(room, np.int64), np.empty(room, np.int64), np.empty(room)),
            climbing.Outputs(posteriors, parts.fertilities, parts.insertions, log_likelihood),
        )
        return float(log_likelihood[0])

    @cached_property
    def _placement_sums(self) -> Floats:
        return self.placements.cumsum(axis=2, dtype=np.float64)

    @cached_property
    def _parameters(self) -> climbing.Parameters:
        classes, null = (self.given_classes, self.emitted_classes), self.hmm.p_null > 0
        fertilities, cutoff = (
            np.log(self.fertilities, dtype=np.float64),
            np.log(max(self.cutoff, 1e-300)),
        )
        insertions = _log_insertions(self.p_insert)
        return climbing.Parameters(
            fertilities, insertions, *classes, float(cutoff), int(not null), True
        )

    def maximize(self, counts: Floats) -> "FertilityModel":
        fertilities, (inserted, others), placements = self._parts(counts)
        pooled = fertilities.sum(axis=0) + 0.5 ** np.abs(np.arange(FERTILITIES) - 1)
        p_insert = min((inserted + 0.1) / (others + 1), _MOST_INSERTED[self.number])
        return replace(
            self,
            fertilities=_smoothed(fertilities, pooled, _FERTILITY_SMOOTHING),
            p_insert=float(p_insert) if self.hmm.p_null else 0.0,
            placements=_smoothed(
                placements, self._pooled_placements(placements), _PLACEMENT_SMOOTHING
            ),
        )

    def _pooled_placements(self, counts: Floats) -> Floats:
        if self.number == 3:
            j = np.arange(len(counts))
            length = j[:, None, None]
            possible: Floats = ((j >= 1) & (j <= np.maximum(length, 1))).astype(np.float64)
            return possible
        distances = np.arange(counts.shape[2]) - STILL
        prior = 1 / (1 + np.abs(distances - 1)) ** 2
        pooled = np.tile(counts[:-1].sum(axis=(0, 1)) + prior, (len(counts), 1, 1))
        pooled[-1] = (counts[-1].sum(axis=0) + prior) * (distances > 0)
        return pooled

    def is_sound(self, emitted_words: int, given_words: int) -> bool:
        given, emitted = self.given_classes, self.emitted_classes
        return (
            self.number in (3, 4, 5)
            and isinstance(self.hmm, Hmm)
            and self.hmm.is_sound(emitted_words, given_words)
            and (given.shape, emitted.shape) == ((given_words,), (emitted_words,))
            and self.fertilities.shape == (given_words, FERTILITIES)
            and bool(self.fertilities.min() > 0)
            and self.p_insert < 1
            and self.placements.shape
            == table_shape(self.number, given.max() + 1, emitted.max() + 1)
        )

    def readable(self) -> Iterator[tuple[str, list[Any]]]:
        yield from self.hmm.readable()
        yield "alignment_parameters", [["p1"], [self.p_insert]]
        words, fertility = np.nonzero(self.fertilities[FIRST_WORD:] >= _LEAST_SHOWN)
        yield (
            "fertilities",
            [words + FIRST_WORD, fertility, self.fertilities[words + FIRST_WORD, fertility]],
        )
        first, second, third = places = np.nonzero(self.placements >= _LEAST_SHOWN)
        p, is_head = self.placements[places], first < len(self.placements) - 1
        if self.number == 3:
            observed = (
                self.placements.max(axis=2)[first, second] * first > 1.001
            )  # or it is uniform
            real = observed & (second > 0)
            yield "ibm3_positions", [first[real], second[real] - 1, third[real] - 1, p[real]]
            return
        words = np.arange(FIRST_WORD, len(self.given_classes))
        yield "word_classes", [words, self.given_classes[words]]
        real = second > 0
        context = np.where(is_head, first, np.nan) if self.number == 4 else is_head  # NaN is NULL
        table = "ibm4_distortions" if self.number == 4 else "ibm5_vacancies"
        yield table, [context[real], second[real], third[real] - STILL, p[real]]


@dataclass(frozen=True)
class Transfer(AlignmentModel):
    """The first iteration of a model: it counts the likeliest alignments of the model below."""

    below: AlignmentModel
    above: FertilityModel

    def new_counts(self) -> Floats:
        return self.above.new_counts()

    @cached_property
    def _unused(self) -> Floats:
        return self.below.new_counts()

    def expect(self, grid: Grid, emissions: Floats, counts: Floats) -> tuple[Floats, float]:
        posteriors, log_likelihood = self.below.expect(grid, emissions, self._unused)
        self.above.improve(grid, emissions, posteriors.copy(), counts, climb=False)
        return posteriors, log_likelihood

    def maximize(self, counts: Floats) -> FertilityModel:
        return self.above.maximize(counts)


def _smoothed(counts: Floats, pooled: Floats, strength: float) -> Floats:
    counts = counts + strength * pooled / pooled.sum(axis=-1, keepdims=True)
    probabilities: Floats = (counts / counts.sum(axis=-1, keepdims=True)).astype(np.float32)
    return probabilities


def _log_insertions(p: float) -> Floats:
    """The binomial factor for each [l_e, phi_0]."""
    length, inserted = np.indices((LONGEST + 1, LONGEST + 1))
    excess = np.maximum(inserted - length // 2, 0)
    inserted = inserted - excess
    log_factorial = np.log(np.maximum(np.arange(LONGEST + 1), 1)).cumsum()
    barren = length - 2 * inserted
    ways = log_factorial[length - inserted] - log_factorial[inserted] - log_factorial[barren]
    logs: Floats = ways + inserted * np.log(max(p, 1e-30)) + barren * np.log1p(-p)
    logs += excess * _IMPOSSIBLE
    return logs
