"""The loop of tuning, round a decoder that ranks a fixed set of translations."""

from dataclasses import replace

import numpy as np
import pytest
from tuning.plain import plain_bleu, pool_of, random_task, sentences_of, telling_features

from smtdb.errors import LimitError
from smtdb.parallel import SERIAL
from smtdb.progress import SILENT
from smtdb.tuning import rounds
from smtdb.tuning.bleu import References
from smtdb.tuning.options import TuneOptions
from smtdb.tuning.results import Round

PLANTED = np.array([2.0, 1.0, 0.0, 0.0])


@pytest.fixture(scope="module")
def world():
    """A problem whose decoder shows 5 of each sentence's 30 translations, and a pool of all."""
    random = np.random.default_rng(0)
    references, lists = random_task(random, 120, 30)
    features = telling_features(references, lists, random)

    def decode(weights):
        for candidates, rows in zip(lists, features, strict=True):
            best = np.argsort(-rows @ weights)[:5]
            yield sentences_of([candidates[k] for k in best]), rows[best]

    wanted = [References.of([words]) for words in references]
    start = np.array([0.5, -0.1, 0.0, 0.4])
    problem = rounds.Problem(decode, wanted, "abcd", np.ones(4, bool), start)
    return problem, pool_of(references, lists, features)


def tune(problem, **options):
    return rounds.tune(problem, TuneOptions(**options), SERIAL, SILENT)


@pytest.mark.parametrize("method", ["mira", "mert"])
def test_short_lists_lead_to_the_best_of_all_translations(world, method):
    problem, everything = world
    done = tune(problem, method=method, rounds=30)
    for one in done:
        weights = np.array(list(one.weights.values()))
        assert one.bleu == pytest.approx(plain_bleu(everything, weights))
    assert max(one.bleu for one in done) > plain_bleu(everything, PLANTED) - 1
    assert done[0].candidates == 120 * 5 < done[-1].candidates <= everything.size
    assert len(done) < 20


@pytest.mark.parametrize(
    ("scores", "forecast", "patience", "last"),
    [
        ([20, 25, 26, 26.05, 25.9, 30], None, 2, 4),
        ([20, 25, 26, 26.05, 25.9, 30], None, 1, 3),
        ([20, 25, 26, 26.05, 25.9, 30], None, 0, 5),
        ([20, 25, 25.06, 25.12, 25.18, 25.24], None, 2, 5),  # small gains add up
        ([30, 10, 20, 29, 31, 31, 31, 31], None, 2, 6),
        ([20, 25, 5, 8, 26, 26, 26, 26], 26, 2, 6),  # a surprise is no sign of having settled
    ],
)
def test_it_stops_when_rounds_no_longer_gain(monkeypatch, scores, forecast, patience, last):
    script = [(Round(n, score, 2**n, {}), forecast or score) for n, score in enumerate(scores)]
    monkeypatch.setattr(rounds, "_rounds", lambda *_: iter(script))
    assert tune(None, patience=patience)[-1].number == last


def test_search_errors_do_not_keep_it_going(monkeypatch):
    script = [(Round(n, 25, 1000 + n, {}), 26) for n in range(10)]
    monkeypatch.setattr(rounds, "_rounds", lambda *_: iter(script))
    assert tune(None, patience=2)[-1].number == 3


def test_a_search_that_outgrows_its_budget_ends_the_run_but_keeps_its_gains(world):
    problem, _ = world

    def failing_in(round_number):
        calls = iter(range(100))

        def decode(weights):
            if next(calls) == round_number:
                raise LimitError("out of budget")
            return problem.decode(weights)

        return replace(problem, decode=decode)

    assert tune(failing_in(3)) == tune(problem, rounds=2)
    with pytest.raises(LimitError):
        tune(failing_in(1))
