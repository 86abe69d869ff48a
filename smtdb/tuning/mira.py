"""k-best batch MIRA (Cherry and Foster, 2012): a large-margin learner, a sentence at a time.

Among a sentence's candidates, the hope has the highest score + gain and the fear the highest
score − gain. The hope should outscore the fear by as much as it outgains it. If it does not, the
weights take the smallest step that would put that right, but no larger a step than C:

    Δh = h(hope) − h(fear)
    w += min(C, (gain(hope) − gain(fear) − w·Δh) / |Δh|²) × Δh

BLEU means little for one sentence alone. So a candidate's gain is the BLEU of a background corpus
of recent translations, with the candidate added, times that corpus's length. The result is the mean
of the weights over all steps but the first third, which are spent on getting near.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from smtdb.arrays import Flags, Floats, Ints
from smtdb.compiled import in_place, inlined
from smtdb.parallel import Workers
from smtdb.tuning.bleu import COLUMNS, NGRAMS, ORDER, REFERENCE_LENGTH
from smtdb.tuning.pool import Pool, score_rows
from smtdb.tuning.scale import moderate

_DECAY = 0.999  # of the background, at each sentence


@dataclass(frozen=True)
class Mira:
    step_limit: float  # C
    epochs: int

    def fit(
        self, pool: Pool, weights: Floats, free: Flags, random: Generator, workers: Workers
    ) -> Floats:
        """Only the `free` weights change."""
        weights = moderate(weights, free)
        sentences = len(pool.starts) - 1
        background = pool.totals(pool.scores(weights)) + 1
        moving, scores = weights.copy(), np.empty(pool.size)
        sums = np.zeros((self.epochs, len(weights)))
        for summed in sums:
            order = random.permutation(sentences)
            learn(pool, order, free, self.step_limit, moving, summed, background, scores)
        return np.where(free, sums[self.epochs // 3 :].mean(axis=0) / sentences, weights)


@in_place
def learn(
    pool: Pool,
    order: Ints,
    free: Flags,
    step_limit: float,
    weights: Floats,
    summed: Floats,
    background: Floats,
    scores: Floats,
) -> None:
    """One epoch. It moves `weights` and `background`, and adds each step's weights to `summed`."""
    features, statistics, starts = pool
    for sentence in order:
        first, end = starts[sentence], starts[sentence + 1]
        score_rows(features[first:end], weights, scores)
        best, hope, fear, loss = _choose(scores, statistics[first:end], background)
        if loss > 0:
            _update(features[first + hope], features[first + fear], loss, step_limit, free, weights)
        for feature in range(weights.shape[0]):
            summed[feature] += weights[feature]
        for column in range(COLUMNS):
            background[column] = _DECAY * background[column] + statistics[first + best, column]


@inlined
def _choose(scores: Floats, statistics: Ints, background: Floats) -> tuple[int, int, int, float]:
    """The model's best, the hope, the fear, and how far the margin between those falls short."""
    best = hope = fear = 0
    hope_value = fear_value = -math.inf
    hope_gain = 0.0
    for row in range(statistics.shape[0]):
        score, gain = scores[row], _gain(statistics, row, background)
        if score > scores[best]:
            best = row
        if score + gain > hope_value:
            hope, hope_value, hope_gain = row, score + gain, gain
        if score - gain > fear_value:
            fear, fear_value = row, score - gain
    return best, hope, fear, fear_value - (scores[hope] - hope_gain)


@inlined
def _gain(statistics: Ints, row: int, background: Floats) -> float:
    matches = ngrams = 1.0
    for n in range(ORDER):
        matches *= background[n] + statistics[row, n]
        ngrams *= background[NGRAMS + n] + statistics[row, NGRAMS + n]
    length = background[NGRAMS] + statistics[row, NGRAMS]
    wanted: float = background[REFERENCE_LENGTH] + statistics[row, REFERENCE_LENGTH]
    brevity = math.exp(1 - wanted / length) if length < wanted else 1.0
    return wanted * brevity * math.sqrt(math.sqrt(matches / ngrams))


@inlined
def _update(
    hope: Floats, fear: Floats, loss: float, step_limit: float, free: Flags, weights: Floats
) -> None:
    norm = 0.0
    for feature in range(weights.shape[0]):
        norm += free[feature] * (hope[feature] - fear[feature]) ** 2
    if norm > 0:
        step = min(step_limit, loss / norm)
        for feature in range(weights.shape[0]):
            weights[feature] += free[feature] * step * (hope[feature] - fear[feature])
