"""RIBES (Isozaki and others, 2010): whether the words come in the reference's order.

    RIBES = NKT × precision^0.25 × brevity^0.10

Each output word that can be identified with one reference word gets that word's position. NKT,
Kendall's τ scaled to 0..1, is the share of the pairs of those positions that ascend, and precision
is the share of output words that have one. A corpus scores the mean of its sentences.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

from smtdb.metrics.base import Statistics
from smtdb.metrics.words import WordCutter

_PRECISION_POWER = 0.25
_BREVITY_POWER = 0.10

Words = Sequence[str]


class Ribes:
    higher_is_better = True

    def __init__(self, cutter: WordCutter) -> None:
        self._cutter = cutter
        self.signature = f"case:lc|tok:{cutter.name}|alpha:{_PRECISION_POWER}|beta:{_BREVITY_POWER}"

    def count(self, output: str, references: Sequence[str]) -> Statistics:
        words, wanted = self._cutter.folded(output), list(map(self._cutter.folded, references))
        if not words and not any(wanted):
            return 0, 0  # a blank line, rightly left blank, is no sentence
        return max(ribes(words, reference) for reference in wanted), 1

    def score(self, totals: Statistics) -> float:
        total, sentences = totals
        return 100 * total / sentences if sentences else 0.0

    def sentence_score(self, statistics: Statistics) -> float:
        return self.score(statistics)


def ribes(output: Words, reference: Words) -> float:
    positions = reference_positions(output, reference)
    if len(positions) >= 2:
        ascending = sum(first < second for first, second in combinations(positions, 2))
        order = ascending / math.comb(len(positions), 2)
    elif len(positions) == len(reference) == 1:
        order = 1.0
    else:
        return 0.0
    precision = len(positions) / len(output)
    brevity = min(1.0, math.exp(1 - len(reference) / len(output)))
    return float(order * precision**_PRECISION_POWER * brevity**_BREVITY_POWER)


def reference_positions(output: Words, reference: Words) -> list[int]:
    """Where the output's words stand in the reference.

    A word is identified by the shortest n-gram, ending or else beginning with it, that occurs
    exactly once in each sentence. A word with no such n-gram is left out.
    """
    ending = _unique_endings(output, reference)
    beginning = reversed(list(_unique_endings(output[::-1], reference[::-1])))
    positions = []
    for left, right in zip(ending, beginning, strict=True):
        if left and (not right or left[0] <= right[0]):
            positions.append(left[1])
        elif right:
            positions.append(len(reference) - 1 - right[1])
    return positions


def _unique_endings(output: Words, reference: Words) -> Iterator[tuple[int, int] | None]:
    """For each word, the least n and the reference position of such an n-gram that ends in it."""
    rows = zip(_shared_runs(output, reference), _shared_runs(output, output), strict=True)
    for here, (in_reference, in_output) in enumerate(rows):
        if not in_reference:
            yield None
            continue
        best = max(in_reference, key=in_reference.__getitem__)
        rivals = [run for there, run in in_reference.items() if there != best]
        rivals += [run for there, run in in_output.items() if there != here]
        length = max(rivals, default=0) + 1
        yield (length, best) if length <= in_reference[best] else None


def _shared_runs(words: Words, others: Words) -> Iterator[dict[int, int]]:
    """For each word: its places in `others`, and how many words up to there are the same."""
    places = defaultdict(list)
    for place, word in enumerate(others):
        places[word].append(place)
    runs: dict[int, int] = {}
    for word in words:
        runs = {place: runs.get(place - 1, 0) + 1 for place in places[word]}
        yield runs
