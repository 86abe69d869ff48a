"""Alignment error rate (Och and Ney 2003), over a whole corpus.

With A the links to judge, S the sure links, and P the sure and the possible ones:

    precision = |A & P| / |A|,    recall = |A & S| / |S|
    AER = 1 - (|A & S| + |A & P|) / (|A| + |S|)
"""

from collections.abc import Iterable, Set
from dataclasses import dataclass

Links = Set[tuple[int, int]]


@dataclass(frozen=True)
class AlignmentScores:
    """The rates are percentages."""

    aer: float
    precision: float
    recall: float
    pairs: int
    links: int
    sure_links: int


def score(links: Iterable[Links], gold: Iterable[tuple[Links, Links]]) -> AlignmentScores:
    """`gold` has the sure and the possible links of each pair."""
    pairs = made = wanted = sure_hits = hits = 0
    for found, (sure, possible) in zip(links, gold, strict=True):
        pairs, made, wanted = pairs + 1, made + len(found), wanted + len(sure)
        sure_hits += len(found & sure)
        hits += len(found & (sure | possible))
    aer = 100 * (1 - (sure_hits + hits) / (made + wanted)) if made + wanted else 0.0
    precision = 100 * hits / made if made else 0.0 if wanted else 100.0
    recall = 100 * sure_hits / wanted if wanted else 100.0
    return AlignmentScores(aer, precision, recall, pairs, made, wanted)
