"""Minimum error rate training (Och, 2003): climb corpus BLEU itself, by exact line searches.

BLEU is a staircase with many local summits. So each pass tries random directions as well as the
axes, and the climb is made from random points as well as from the given one. The highest summit
owes much of its height to the luck of the sample. Their mean does better on new text.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from smtdb.arrays import Flags, Floats
from smtdb.parallel import Workers
from smtdb.tuning.bleu import bleu
from smtdb.tuning.line_search import best_step
from smtdb.tuning.pool import Pool
from smtdb.tuning.scale import moderate, norm_of, scaled

_PASSES = 2  # longer climbs fit the noise
_SCATTER = 0.25  # of the random starting points, as a share of the weights' norm


@dataclass(frozen=True)
class Mert:
    restarts: int
    directions: int  # random ones, in each pass

    def fit(
        self, pool: Pool, weights: Floats, free: Flags, random: Generator, workers: Workers
    ) -> Floats:
        """Only the `free` weights change."""
        weights = moderate(weights, free)
        norm = norm_of(weights, free) or 1.0
        noises = random.normal(size=(self.restarts, len(weights))) * free
        starts = [weights, *(weights + scaled(noise, free, _SCATTER * norm) for noise in noises)]

        def summit(shard: tuple[Floats, Generator]) -> Floats:
            return scaled(self.climb(pool, shard[0], free, shard[1]), free, norm)

        summits = list(workers.map(summit, zip(starts, random.spawn(len(starts)), strict=True)))
        return scaled(np.where(free, np.mean(summits, axis=0), weights), free, norm)

    def climb(self, pool: Pool, weights: Floats, free: Flags, random: Generator) -> Floats:
        scores = pool.scores(weights)
        height = bleu(pool.totals(scores))
        axes = np.eye(len(weights))[free]
        for _ in range(_PASSES):
            others = random.normal(size=(self.directions, len(weights))) * free
            for direction in random.permutation(np.vstack([axes, others])):
                slopes = pool.scores(direction)
                step = best_step(pool, scores, slopes)
                if step.bleu > height:
                    weights, height = weights + step.size * direction, step.bleu
                    scores += step.size * slopes
        return weights
