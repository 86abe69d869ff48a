"""Models whose E step is exact, against a sum over every alignment."""

from dataclasses import replace

import numpy as np
import pytest
from align import plain

from smtdb.align.diagonal import Diagonal
from smtdb.align.em import Trainer
from smtdb.align.forward_backward import BACK, TAPS
from smtdb.align.hmm import Hmm
from smtdb.align.ibm1 import Model1
from smtdb.align.ibm2 import Model2
from smtdb.align.training import Training
from smtdb.arrays import Corpus
from smtdb.formats.lines import read_lines
from smtdb.limits import MAX_TOKENS
from smtdb.progress import Task

WORDS = 6
SHAPES = [(1, 1), (3, 2), (2, 19), (4, 4), (1, 7), (3, 10), (5, 1)]


def random_model(name, null, random):
    if name == "ibm1":
        return Model1(null)
    if name == "ibm2":
        return Model2(null, np.empty(0)).maximize(random.random((20, 6, 20)))
    if name == "diagonal":
        return Diagonal(0.08 * null, 5.5)
    weights = random.random((4, TAPS + 1), np.float32)
    return Hmm(0.2 * null, weights[0], weights[1:], random.integers(0, 3, WORDS, np.int32))


def random_pairs(random):
    pairs = [[random.integers(2, WORDS, n).tolist() for n in shape] for shape in SHAPES]
    return pairs, [random.random((e + 1, f + 1), np.float32) ** 3 + 1e-4 for e, f in SHAPES]


def flat(matrices):
    return np.concatenate([matrix.ravel() for matrix in matrices])


@pytest.mark.parametrize("null", [True, False])
@pytest.mark.parametrize("name", ["ibm1", "ibm2", "diagonal", "hmm"])
def test_posteriors_and_likelihood_equal_enumeration(name, null):
    random = np.random.default_rng(1)
    model, (pairs, ts) = random_model(name, null, random), random_pairs(random)
    prior = getattr(plain, name)
    expected = [
        plain.expectation(
            t,
            [
                (a, prior(model, *pair, a) * plain.translation(t, a))
                for a in plain.alignments(*pair)
            ],
        )
        for pair, t in zip(pairs, ts, strict=True)
    ]
    posteriors, log_likelihood = model.expect(plain.grid_of(*pairs), flat(ts), model.new_counts())
    assert posteriors == pytest.approx(flat(p for p, _ in expected), abs=1e-5)
    assert log_likelihood == pytest.approx(sum(log for _, log in expected), abs=1e-4)


def test_the_hmms_counts_are_the_gradient_of_its_likelihood():
    random = np.random.default_rng(2)
    model, (pairs, ts) = random_model("hmm", True, random), random_pairs(random)
    grid, (used, expected) = plain.grid_of(*pairs), (counts := model.new_counts())
    model.expect(grid, flat(ts), counts)
    for place in [(0, BACK + 1), (1, BACK), (2, BACK - 2), (1, TAPS - 1), (0, TAPS), (2, TAPS)]:
        logs = []
        for step in (0.02, -0.02):
            factors = model.factors.copy()
            factors[place] *= np.exp(step)
            logs.append(
                replace(model, factors=factors).expect(grid, flat(ts), model.new_counts())[1]
            )
        assert (used - expected)[place] == pytest.approx((logs[0] - logs[1]) / 0.04, abs=2e-3)


def test_the_tension_that_made_some_links_is_learnt_from_them():
    size, model = 12, Diagonal(0.0)
    places = np.arange(1, size + 1) / size
    truth = np.exp(-7.0 * abs(places[:, None] - places))
    truth /= truth.sum(axis=1, keepdims=True)
    random = np.random.default_rng(3)
    ts = np.zeros((400, size + 1, size + 1), np.float32)
    for j in range(size):
        ts[range(len(ts)), j + 1, 1 + random.choice(size, len(ts), p=truth[j])] = 1
    grid = plain.grid_of(*[([2] * size, [2] * size)] * len(ts))
    for _ in range(5):
        counts = model.new_counts()
        model.expect(grid, ts.ravel(), counts)
        model = model.maximize(counts)
    assert model.tension == pytest.approx(7.0, abs=0.3)


@pytest.mark.parametrize("name", ["ibm1", "ibm2", "diagonal", "hmm", "word-dependent hmm"])
def test_the_likelihood_never_falls(starter, name):
    sides = [list(read_lines(starter / f"train.{side}"))[:200] for side in ("de", "en")]
    training = Training(Corpus.of(*sides))
    trainer, grids = (
        Trainer.starting(training, training.grid),
        [training.grid.flipped(), training.grid],
    )
    first = {
        "ibm1": lambda grid, size: Model1(True),
        "ibm2": lambda grid, size: Model2.uniform(grid, True),
        "diagonal": lambda grid, size: Diagonal(0.08),
        "hmm": lambda grid, size: Hmm.plain(0.2, size),
        "word-dependent hmm": lambda grid, size: Hmm.word_dependent(0.2, size, grid.given),
    }[name]
    models, course = tuple(map(first, grids, training.sizes)), []
    for _ in range(15):
        models, log_likelihoods = trainer.iterate(models, None, Task())
        course.append(log_likelihoods)
    assert np.diff(course, axis=0).min() > -1e-3
    assert (course[-1] > 0.6 * course[0]).all()


@pytest.mark.parametrize("name", ["ibm1", "ibm2", "diagonal", "hmm"])
def test_the_longest_pair_neither_underflows_nor_disturbs_the_next(name):
    random = np.random.default_rng(4)
    model, short = random_model(name, True, random), ([2, 3], [3, 4, 5])
    t = np.full((MAX_TOKENS + 1, MAX_TOKENS + 1), 1e-12, np.float32)
    np.fill_diagonal(t, 0.5)
    small = random.random((3, 4), np.float32)
    grid = plain.grid_of(([2] * MAX_TOKENS, [3] * MAX_TOKENS), ([], []), short)
    emissions = flat([t, np.ones(1, np.float32), small])
    posteriors, log_likelihood = model.expect(grid, emissions, model.new_counts())
    assert np.isfinite(log_likelihood)
    assert posteriors[: t.size].reshape(t.shape).diagonal()[1:] == pytest.approx(1, abs=1e-3)
    alone, _ = model.expect(plain.grid_of(short), small.ravel(), model.new_counts())
    assert posteriors[-small.size :].tolist() == alone.tolist()
