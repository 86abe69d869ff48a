from statistics import NormalDist

import numpy as np
import pytest
import sacrebleu

import smtdb
from smtdb.metrics.bootstrap import compare


class Mean:
    higher_is_better = True

    def score(self, totals):
        return totals[0] / totals[1]


@pytest.mark.parametrize("z", [-1.0, 0.5, 2.0])
def test_on_a_mean_it_agrees_with_the_normal_distribution(z):
    size, random = 400, np.random.default_rng(0)
    baseline, noise = random.normal(50, 20, size), random.normal(size=size)
    error = noise.std() / size**0.5
    output = baseline + noise - noise.mean() + z * error
    found = compare(Mean(), np.c_[output, np.ones(size)], np.c_[baseline, np.ones(size)], 4000, 1)
    assert found.difference == pytest.approx(z * error)
    assert found.p_value == pytest.approx(2 * NormalDist().cdf(-abs(z)), abs=0.02)
    assert found.wins == pytest.approx(NormalDist().cdf(z), abs=0.02)
    assert (found.low / error, found.high / error) == pytest.approx((z - 1.96, z + 1.96), abs=0.15)


REFERENCE = [f"this is line number {n} of the set" for n in range(40)]
GOOD = [line.replace("set", "lot") for line in REFERENCE]
BAD = [line.replace("line", "row") + " too" * (n % 3) for n, line in enumerate(GOOD)]


def test_a_better_system_wins_by_every_metric():
    found = smtdb.evaluate(GOOD, REFERENCE, baseline=BAD, samples=199).comparisons
    assert {name: (one.wins, one.p_value) for name, one in found.items()} == dict.fromkeys(
        ["bleu", "chrf", "ter", "meteor", "ribes"], (1, 1 / 200)
    )
    assert found["ter"].difference < 0
    assert found["bleu"].baseline == pytest.approx(sacrebleu.corpus_bleu(BAD, [REFERENCE]).score)


def test_a_system_does_not_differ_from_itself():
    found = smtdb.evaluate(BAD, REFERENCE, baseline=BAD, metrics="bleu").comparisons["bleu"]
    assert (found.difference, found.low, found.high, found.p_value) == (0, 0, 0, 1)


@pytest.mark.parametrize(("size", "sign_test"), [(1, 1), (2, 0.5), (4, 0.125)])
def test_a_handful_of_sentences_proves_nothing(size, sign_test):
    result = smtdb.evaluate(GOOD[:size], REFERENCE[:size], baseline=BAD[:size], metrics="bleu")
    assert result.comparisons["bleu"].p_value == sign_test


def test_the_seed_decides_the_resamples():
    def low(seed):
        result = smtdb.evaluate(
            GOOD, REFERENCE, baseline=BAD, metrics="chrf", seed=seed, samples=50
        )
        return result.comparisons["chrf"].low

    assert low(1) == low(1) != low(2)
