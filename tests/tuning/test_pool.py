import numpy as np
import pytest
from tuning.plain import plain_bleu, pool_of, random_task

from smtdb.tuning.pool import CandidateList


def listed(*rows):
    """Each row is (features, one number that stands for its statistics)."""
    return CandidateList(
        np.array([features for features, _ in rows], np.float32),
        np.array([[number] * 9 for _, number in rows], np.int32),
    )


def test_joining_keeps_each_distinct_candidate_once_and_in_order():
    old = listed(([3, 1], 5), ([1, 2], 4))
    new = listed(([1, 2], 4), ([1, 2], 6), ([0, 0], 5), ([3, 1], 5), ([0, 0], 5))
    features, statistics = old.joined(new)
    assert features.tolist() == [[3, 1], [1, 2], [1, 2], [0, 0]]
    assert statistics[:, 0].tolist() == [5, 4, 6, 5]


@pytest.mark.parametrize("seed", range(5))
def test_bleu_is_that_of_the_highest_scoring_candidates(seed):
    random = np.random.default_rng(seed)
    pool = pool_of(*random_task(random, 10, 6), random.normal(size=(10, 6, 17)))
    weights = random.normal(size=17)
    assert pool.bleu(weights) == pytest.approx(plain_bleu(pool, weights))
