"""Summaries of people's judgements, and the test of whether one system really is preferred."""

from dataclasses import dataclass


@dataclass(frozen=True)
class MeanRating:
    system: str
    ratings: int
    adequacy: float | None  # from 1 to 5
    fluency: float | None


@dataclass(frozen=True)
class Contest:
    """Two systems, compared sentence by sentence."""

    criterion: str  # preference, adequacy or fluency
    system_a: str
    system_b: str
    wins_a: int
    wins_b: int
    ties: int
    p_value: float


@dataclass(frozen=True)
class Judgements:
    ratings: list[MeanRating]
    contests: list[Contest]


def sign_test(wins: int, losses: int) -> float:
    """The chance of so uneven a split, either way, if each system is as likely to win.

    p = 2 Σ C(n, k) / 2ⁿ, over k from 0 to the smaller count. Ties are left out of n.
    """
    n = wins + losses
    tail, ways = 0, 1
    for k in range(min(wins, losses) + 1):
        tail, ways = tail + ways, ways * (n - k) // (k + 1)
    return min(1.0, 2 * tail / (1 << n))
