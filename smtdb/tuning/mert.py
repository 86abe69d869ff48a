"""Minimum error rate training (Och, 2003): climb corpus BLEU itself, by exact line searches.

BLEU is a staircase with many local summits. So each pass tries random directions as well as the
axes (Cer and others, 2008), and the climb is made from random points as well as from the given one.
"""

from dataclasses import dataclass

import numpy as np

from smtdb.arrays import Flags, Floats
from smtdb.parallel import Workers
from smtdb.tuning.bleu import bleu
from smtdb.tuning.line_search import best_step
from smtdb.tuning.pool import Pool

_MOST_PASSES = 10
_LEAST_GAIN = 0.02  # in BLEU, of a pass


@dataclass(frozen=True)
class Mert:
    restarts: int
    directions: int  # random ones, in each pass

    def fit(
        self,
        pool: Pool,
        weights: Floats,
        free: Flags,
        random: np.random.Generator,
        workers: Workers,
    ) -> Floats:
        """Weights that are no worse on the pool. Only the `free` ones change."""
        norm = np.abs(weights[free]).sum() or 1.0
        starts = [weights]
        for _ in range(self.restarts):
            noise = _scaled(random.normal(size=len(weights)) * free, free, norm / 2)
            starts.append(weights + noise)

        def climb(shard: tuple[Floats, np.random.Generator]) -> Floats:
            # Only the weights' ratios choose a translation, but a beam's threshold needs a scale.
            return _scaled(self._climb(pool, shard[0], free, shard[1]), free, norm)

        summits = workers.map(climb, zip(starts, random.spawn(len(starts)), strict=True))
        return max([weights, *summits], key=pool.bleu)

    def _climb(
        self, pool: Pool, weights: Floats, free: Flags, random: np.random.Generator
    ) -> Floats:
        scores = pool.scores(weights)
        height = bleu(pool.totals(scores))
        for _ in range(_MOST_PASSES):
            before = height
            axes = np.eye(len(weights))[free]
            others = random.normal(size=(self.directions, len(weights))) * free
            for direction in random.permutation(np.vstack([axes, others])):
                slopes = pool.scores(direction)
                step = best_step(pool, scores, slopes)
                if step.bleu > height:
                    weights, height = weights + step.size * direction, step.bleu
                    scores += step.size * slopes
            if height - before < _LEAST_GAIN:
                break
        return weights


def _scaled(weights: Floats, free: Flags, norm: float) -> Floats:
    """The same ratios among the free weights, whose sizes add up to `norm`."""
    return np.where(free, weights * norm / (np.abs(weights[free]).sum() or norm), weights)
