"""MERT and MIRA, on n-best lists that stay the same."""

import numpy as np
import pytest
from tuning.plain import plain_bleu, pool_of, random_task, sacrebleu_of, telling_features

from smtdb.parallel import SERIAL, thread_workers
from smtdb.tuning.mert import Mert
from smtdb.tuning.mira import Mira, learn

START = np.array([0.5, -0.1, 0.0, 0.4])
PLANTED = np.array([2.0, 1.0, 0.0, 0.0])  # cancels the noise
ALL = np.ones(4, bool)
each_optimizer = pytest.mark.parametrize("optimizer", [Mert(5, 5), Mira(0.01, 30)], ids=repr)


def telling_pool(seed, sentences=150):
    random = np.random.default_rng(seed)
    task = random_task(random, sentences, 10)
    return pool_of(*task, telling_features(*task, random))


@pytest.fixture(scope="module")
def pool():
    return telling_pool(0)


@each_optimizer
@pytest.mark.parametrize("scale", [0.01, 1, 1000])
def test_fitted_weights_do_as_well_as_the_planted_ones_on_new_sentences(optimizer, scale, pool):
    fitted = optimizer.fit(pool, scale * START, ALL, np.random.default_rng(1), SERIAL)
    unseen = telling_pool(1)
    assert plain_bleu(unseen, PLANTED) > plain_bleu(unseen, START) + 15
    assert plain_bleu(unseen, fitted) > plain_bleu(unseen, PLANTED) - 2


@each_optimizer
def test_a_fixed_weight_stays_exactly(optimizer, pool):
    free = np.array([True, True, True, False])
    fitted = optimizer.fit(pool, START, free, np.random.default_rng(1), SERIAL)
    assert fitted[3] == 0.4
    assert plain_bleu(pool, fitted) > plain_bleu(pool, START) + 10


@each_optimizer
def test_the_seed_decides_and_the_threads_do_not(optimizer, pool):
    def fit(seed, threads):
        with thread_workers(threads) as workers:
            return optimizer.fit(pool, START, ALL, np.random.default_rng(seed), workers).tolist()

    assert fit(1, 1) == fit(1, 3) != fit(2, 1)


@pytest.mark.parametrize("optimizer", [Mert(0, 5), Mira(0.001, 60)], ids=repr)
@pytest.mark.parametrize("start", [START, np.zeros(4)])
def test_with_nothing_to_choose_the_weights_stay(optimizer, start):
    pool = pool_of([[1, 2, 3, 4]], [[[1, 2, 3, 5]]], [[[1, 2, 3, 4]]])
    fitted = optimizer.fit(pool, start, ALL, np.random.default_rng(1), SERIAL)
    assert fitted == pytest.approx(start)


@pytest.mark.parametrize("seed", range(5))
def test_a_climb_in_two_dimensions_matches_a_sweep_of_every_angle(seed):
    random = np.random.default_rng(seed)
    pool = pool_of(*random_task(random, 5, 5), random.normal(size=(5, 5, 2)))
    angles = np.linspace(0, 2 * np.pi, 720)
    swept = max(plain_bleu(pool, np.array([np.cos(a), np.sin(a)])) for a in angles)
    summit = Mert(0, 5).climb(pool, np.array([1.0, -2.0]), np.ones(2, bool), random)
    assert plain_bleu(pool, summit) >= swept - 1e-9


@pytest.mark.parametrize("step_limit", [0.01, 100.0])
def test_an_epoch_of_mira_follows_the_papers_algorithm(step_limit):
    pool, order = telling_pool(2, 30), np.random.default_rng(0).permutation(30)
    weights, summed, background = START.copy(), np.zeros(4), np.full(9, 20.0)
    learn(pool, order, ALL, step_limit, weights, summed, background, np.empty(pool.size))

    w, history, recent = START, [], np.full(9, 20.0)
    for features, statistics in map(pool.sentence, order):
        documents = recent + statistics
        gains = np.array([sacrebleu_of(1e9 * row) / 100 * row[8] for row in documents])
        scores = features @ w
        hope, fear = np.argmax(scores + gains), np.argmax(scores - gains)
        change = (features[hope] - features[fear]).astype(float)
        loss = gains[hope] - gains[fear] - w @ change
        if loss > 0:
            w = w + min(step_limit, loss / (change @ change)) * change
        history.append(w)
        recent = 0.999 * recent + statistics[np.argmax(scores)]
    assert weights == pytest.approx(w, rel=1e-4)
    assert summed == pytest.approx(np.sum(history, axis=0), rel=1e-4)
