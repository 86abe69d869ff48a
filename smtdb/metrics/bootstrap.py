"""Is one system better than another? The paired bootstrap (Koehn, 2004).

Test sets of the same size are drawn from the real one, with replacement, and both systems are
scored on each. The differences δ* scatter round the real difference δ as δ would scatter round 0 if
the systems were equally good. So p is the share of the draws with |δ* − δ| ≥ |δ|.
"""

import numpy as np

from smtdb.arrays import Floats
from smtdb.metrics.base import Metric
from smtdb.metrics.results import Comparison


def compare(
    metric: Metric, output: Floats, baseline: Floats, samples: int, seed: int
) -> Comparison:
    """`output` and `baseline` have a row of the metric's statistics for each sentence."""

    def scores(times_drawn: Floats) -> list[float]:
        return [metric.score((times_drawn @ rows).tolist()) for rows in (output, baseline)]

    size, random = len(output), np.random.default_rng(seed)
    ours, theirs = scores(np.ones(size))
    difference = ours - theirs
    draws = (np.bincount(random.integers(size, size=size), minlength=size) for _ in range(samples))
    differences = np.array([a - b for a, b in (scores(draw.astype(float)) for draw in draws)])
    low, high = np.percentile(differences, [2.5, 97.5]).tolist()
    wins = differences > 0 if metric.higher_is_better else differences < 0
    as_extreme = int(np.sum(np.abs(differences - difference) >= abs(difference) - 1e-9))
    # Draws of a handful of sentences hardly differ, which must not pass for certainty: n sentences
    # that differ all favour the same system by chance with probability 2 / 2^n.
    least = min(1.0, 2 * 0.5 ** int(np.any(output != baseline, axis=1).sum()))
    p_value = max((as_extreme + 1) / (samples + 1), least)
    return Comparison(theirs, difference, low, high, float(wins.mean()), p_value)
