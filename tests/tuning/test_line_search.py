from itertools import combinations, pairwise

import numpy as np
import pytest
from tuning.plain import plain_bleu, pool_of, random_task

from smtdb.tuning.line_search import best_step

START, DIRECTION = np.array([1.0, 0.0]), np.array([0.0, 1.0])


def search(pool):
    return best_step(pool, pool.scores(START), pool.scores(DIRECTION))


def brute_force(pool):
    """The best BLEU between any two crossings of any two candidates' lines."""
    crossings = {0.0}
    for sentence in range(len(pool.starts) - 1):
        for (a, slope_a), (b, slope_b) in combinations(
            pool.sentence(sentence).features.tolist(), 2
        ):
            if slope_a != slope_b:
                crossings.add((a - b) / (slope_b - slope_a))
    points = [min(crossings) - 1, *sorted(crossings), max(crossings) + 1]
    return max(plain_bleu(pool, START + (a + b) / 2 * DIRECTION) for a, b in pairwise(points))


def real_lines(random, shape):
    return random.normal(size=shape)


def whole_lines(random, shape):
    """Many are parallel or equal, or meet in one point."""
    return random.integers(-2, 3, size=shape)


def tangent_lines(random, shape):
    """Every one is on the envelope."""
    slopes = random.normal(size=shape[:2])
    return np.stack([-(slopes**2), slopes], axis=2)


@pytest.mark.parametrize("lines", [real_lines, whole_lines, tangent_lines])
@pytest.mark.parametrize("seed", range(25))
def test_the_step_is_the_best_that_brute_force_finds(seed, lines):
    random = np.random.default_rng(seed)
    sentences, candidates = random.integers(1, 6), random.integers(1, 11)
    task = random_task(random, sentences, candidates)
    pool = pool_of(*task, lines(random, (sentences, candidates, 2)))
    step = search(pool)
    assert step.bleu == pytest.approx(brute_force(pool))
    assert step.bleu == pytest.approx(plain_bleu(pool, START + step.size * DIRECTION))


def test_the_step_is_the_middle_of_the_best_interval():
    right, wrong = [1, 2, 3, 4], [9, 9, 9, 9]
    pool = pool_of([right], [[wrong, right, wrong]], [[[0, 0], [-2, 1], [-8, 2]]])
    assert search(pool) == pytest.approx((4, 100))  # the lines cross at 2 and at 6


def test_a_difference_of_rounding_is_not_worth_a_vast_step():
    right, wrong = [1, 2, 3, 4], [9, 9, 9, 9]
    pool = pool_of([right], [[wrong, right]], [[[0, 5], [-1, 5.000001]]])
    assert search(pool) == (0, 0)
