from itertools import product

import pytest

from smtdb.errors import OptionError
from smtdb.metrics.judgements import sign_test

OUTPUTS = {"new": "one", "base": "two"}


@pytest.mark.parametrize(("wins", "losses"), [(0, 0), (3, 3), (8, 2), (1, 9), (6, 0), (4, 7)])
def test_the_sign_test_equals_counting_coin_tosses(wins, losses):
    tosses = list(product([1, -1], repeat=wins + losses))
    as_uneven = sum(abs(sum(toss)) >= abs(wins - losses) for toss in tosses)
    assert sign_test(wins, losses) == pytest.approx(as_uneven / len(tosses))


def test_the_sign_test_takes_thousands_of_sentences():
    assert sign_test(2569, 2431) == pytest.approx(0.0527, abs=1e-3)  # z = 137 / √5000


def test_votes_are_counted_by_sentence(tiny):
    for number, winner in enumerate(["new"] * 8 + ["base"] * 2 + [None]):
        for judge in ("a", "b", "c"):
            tiny.vote(f"sentence {number}", OUTPUTS, winner, judge=judge)
    [contest] = tiny.judgements().contests
    assert (contest.system_a, contest.wins_a, contest.wins_b, contest.ties) == ("base", 2, 8, 1)
    assert contest.p_value == pytest.approx(112 / 1024)


def test_ratings_are_averaged_and_paired_and_a_second_replaces_the_first(tiny):
    tiny.rate("s", "x", system="new", adequacy=1, fluency=1)
    tiny.rate("s", "x", system="new", adequacy=5, fluency=3)
    tiny.rate("t", "y", system="new", adequacy=4)
    tiny.rate("s", "z", system="base", adequacy=2, fluency=3)
    found = tiny.judgements()
    assert [(r.system, r.ratings, r.adequacy, r.fluency) for r in found.ratings] == [
        ("base", 1, 2, 3),
        ("new", 2, 4.5, 3),
    ]
    assert [(c.criterion, c.wins_a, c.wins_b, c.ties) for c in found.contests] == [
        ("adequacy", 0, 1, 0),
        ("fluency", 0, 0, 1),
    ]


def test_bad_judgements_are_refused(tiny):
    with pytest.raises(OptionError, match="1 to 5"):
        tiny.rate("s", "x", system="new", fluency=6)
    with pytest.raises(OptionError, match="nothing to record"):
        tiny.rate("s", "x", system="new")
    with pytest.raises(OptionError, match="two systems"):
        tiny.vote("s", OUTPUTS, "other")
