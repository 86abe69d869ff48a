"""Models 3, 4 and 5, against the plain formulas."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from align import plain

from smtdb.align.fertility import FertilityModel
from smtdb.align.hmm import Hmm
from smtdb.align.model import LONGEST

WORDS = 7


def random_model(number, random, p_null=0.2):
    classes = np.array([[0, 1, 1, 2, 3, 2, 1], [0, 1, 2, 2, 1, 1, 2]], np.int32)
    model = FertilityModel.untrained(number, Hmm.plain(p_null, WORDS), *classes)
    model = model.maximize(100 * random.random(model.new_counts().shape) ** 2)
    return replace(model, cutoff=0.0, p_insert=0.15 if p_null else 0.0)


def random_pair(random):
    emitted, given = (random.integers(2, WORDS, random.integers(1, 7)).tolist() for _ in "ef")
    return (emitted, given), random.random((len(emitted) + 1, len(given) + 1), np.float32) + 0.01


def probability(model, pair, t, links):
    """p(e, a | f), from the kernel."""
    start = np.zeros(t.shape, np.float32)
    start[range(1, len(links) + 1), links] = 1
    grid = plain.grid_of(pair)
    return math.exp(model.improve(grid, t.ravel(), start.ravel(), model.new_counts(), climb=False))


@pytest.mark.parametrize("number", [3, 4, 5])
def test_an_alignments_probability_is_the_papers(number):
    random = np.random.default_rng(number)
    model = random_model(number, random)
    for _ in range(40):
        pair, t = random_pair(random)
        links = random.integers(0, len(pair[1]) + 1, len(pair[0])).tolist()
        expected = plain.fertility(model, *pair, links) * plain.translation(t, links)
        assert probability(model, pair, t, links) == pytest.approx(expected, rel=1e-4, abs=1e-21)


@pytest.mark.parametrize("number", [3, 4, 5])
def test_counts_come_from_a_peak_and_all_its_neighbours(number):
    random = np.random.default_rng(10 + number)
    model = random_model(number, random)
    for _ in range(5):
        pair, t = random_pair(random)
        counts = model.new_counts()
        posteriors, log_likelihood = model.expect(plain.grid_of(pair), t.ravel(), counts)

        def around(links, pair=pair, t=t):
            near = plain.neighbours(links, pair[1])
            return {a: plain.fertility(model, *pair, a) * plain.translation(t, a) for a in near}

        likeliest = tuple(posteriors.reshape(t.shape)[1:].argmax(axis=1).tolist())
        hoods = {a: around(a) for a in plain.neighbours(likeliest, pair[1])}
        [weights] = [
            hood
            for peak, hood in hoods.items()
            if hood[peak] == max(hood.values())
            and sum(hood.values()) == pytest.approx(math.exp(log_likelihood), rel=1e-4, abs=0)
        ]
        assert posteriors == pytest.approx(
            plain.expectation(t, weights.items())[0].ravel(), abs=1e-5
        )
        fertilities = np.zeros(model.fertilities.shape)
        for (links, p), (i, word) in itertools.product(weights.items(), enumerate(pair[1], 1)):
            fertilities[word, links.count(i)] += p / sum(weights.values())
        assert counts[: fertilities.size] == pytest.approx(fertilities.ravel(), abs=1e-5)


def mass_on_strings(number):
    """Summed over every alignment of every length, with one emitted word, for which t is 1."""
    model = random_model(number, np.random.default_rng(5))
    fertilities = np.full(model.fertilities.shape, 1e-30, np.float32)
    fertilities[2, :3], fertilities[3, :2] = [0.2, 0.5, 0.3], [0.4, 0.6]
    model, given = replace(model, fertilities=fertilities), [2, 3]
    total = 0.2 * 0.4  # the empty string
    for length in range(1, 7):
        pair, t = ([2] * length, given), np.ones((length + 1, 3), np.float32)
        possible = (a for a in plain.alignments(*pair) if a.count(1) <= 2 and a.count(2) <= 1)
        total += sum(probability(model, pair, t, links) for links in possible)
    return total


def test_model_5_puts_no_mass_on_impossible_strings():
    assert mass_on_strings(5) == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("number", [3, 4])
def test_models_3_and_4_do(number):
    assert mass_on_strings(number) < 0.9


def test_without_null_every_word_is_linked_however_fertile_that_makes_one():
    model = random_model(4, np.random.default_rng(6), p_null=0.0)
    t = np.full((16, 2), 0.5, np.float32)
    posteriors, log = model.expect(plain.grid_of(([2] * 15, [3])), t.ravel(), model.new_counts())
    assert posteriors.reshape(t.shape)[1:].tolist() == [[0, 1]] * 15
    assert math.isfinite(log)


def test_the_hmm_aligns_a_pair_that_is_too_long_for_the_tables():
    random = np.random.default_rng(7)
    model, grid = random_model(5, random), plain.grid_of(([2] * (LONGEST + 1), [3] * 9))
    t, counts = random.random(grid.cells, np.float32), model.new_counts()
    posteriors, log_likelihood = model.expect(grid, t, counts)
    expected, expected_log = model.hmm.expect(grid, t, model.hmm.new_counts())
    assert (posteriors.tolist(), log_likelihood) == (expected.tolist(), expected_log)
    assert not counts.any()
