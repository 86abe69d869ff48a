"""METEOR (Banerjee and Lavie, 2005): matched words, with a penalty for scattering them.

    METEOR = 10PR / (R + 9P) × (1 − 0.5 × (chunks / matches)³)

Words are matched one to one, in stages: equal words, then equal stems, then synonyms. P and R are
the matched shares of the output and the reference, and a chunk is a run of matches that is unbroken
in both. Each sentence takes its best reference, and a corpus is scored from the summed counts.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cache
from heapq import nsmallest

from smtdb.metrics import stems
from smtdb.metrics.base import Statistics
from smtdb.metrics.words import WordCutter

Match = tuple[int, int]  # a position in the output, and one in the reference
Group = tuple[list[int], list[int]]  # the positions, on each side, of words that can match

_BEAM = 100
_SEARCH_EFFORT = 100_000  # beam × choices², which narrows the beam for a very long sentence


class Meteor:
    higher_is_better = True

    def __init__(
        self, cutter: WordCutter, language: str = "en", synonyms: Sequence[Sequence[str]] = ()
    ) -> None:
        name = stems.stemmer_name(language)
        self._cutter, self._stem = cutter, stems.stemmer(name)
        self._synonym_sets: dict[str, set[int]] = {}
        for number, words in enumerate(synonyms):
            for word in words:
                self._synonym_sets.setdefault(self._stem(word.lower()), set()).add(number)
        self.signature = (
            f"case:lc|tok:{cutter.name}|stems:{name or 'none'}|synonyms:{len(synonyms)}"
        )

    def count(self, output: str, references: Sequence[str]) -> Statistics:
        words = self._cutter.folded(output)
        each = [self._against(words, self._cutter.folded(text)) for text in references]
        return max(each, key=self.score)

    def score(self, totals: Statistics) -> float:
        matches, chunks, output_words, reference_words = totals
        if not matches:
            return 0.0
        f_mean = 10 * matches / (output_words + 9 * reference_words)
        return 100 * f_mean * (1 - 0.5 * (chunks / matches) ** 3)

    def sentence_score(self, statistics: Statistics) -> float:
        return self.score(statistics)

    def _against(self, output: list[str], reference: list[str]) -> Statistics:
        matches: set[Match] = set()
        for output_keys, reference_keys in self._stages(output, reference):
            matches = extend_matches(matches, output_keys, reference_keys)
        chunks = sum((i - 1, j - 1) not in matches for i, j in matches)
        return len(matches), chunks, len(output), len(reference)

    def _stages(self, *sentences: list[str]) -> Iterator[Sequence[Sequence[Hashable]]]:
        """For each stage, a key for each word of both sentences. Equal keys match."""
        yield sentences
        stemmed = [list(map(self._stem, words)) for words in sentences]
        yield stemmed
        sets = [[self._synonym_sets.get(stem, set()) for stem in side] for side in stemmed]
        for number in sorted(set().union(*sets[0]) & set().union(*sets[1])):
            yield [[number if number in found else None for found in side] for side in sets]


def extend_matches(
    matches: set[Match], output: Sequence[Hashable], reference: Sequence[Hashable]
) -> set[Match]:
    """Add as many matches as can be, with the fewest crossings and then the fewest chunks.

    Equal words cross least when they are matched in order, so there is a choice only where one
    side has more of them than the other. A key of None matches nothing.
    """
    left = _free_positions(output, {i for i, _ in matches})
    right = _free_positions(reference, {j for _, j in matches})
    settled, uneven = set(matches), []
    for key, positions in left.items():
        if len(positions) == len(right[key]):
            settled.update(zip(positions, right[key], strict=True))
        elif right[key]:
            uneven.append((positions, right[key]))
    return settled.union(_choose(uneven, settled))


def _free_positions(keys: Sequence[Hashable], taken: set[int]) -> dict[Hashable, list[int]]:
    positions = defaultdict(list)
    for position, key in enumerate(keys):
        if key is not None and position not in taken:
            positions[key].append(position)
    return positions


def _choose(groups: list[Group], settled: set[Match]) -> tuple[Match, ...]:
    """Beam search: each word on a group's scarcer side picks a partner, after the last one's."""
    choices = sum(min(map(len, group)) for group in groups)
    width = max(1, min(_BEAM, _SEARCH_EFFORT // (1 + choices**2)))
    settled_cost = cache(lambda match: _cost(match, settled))
    beam: list[tuple[float, tuple[Match, ...]]] = [(0.0, ())]
    for group in groups:
        for rank in range(min(map(len, group))):
            grown = [
                (cost + settled_cost(match) + _cost(match, chosen), (*chosen, match))
                for cost, chosen in beam
                for match in _next_matches(group, rank, chosen[-1] if rank else (-1, -1))
            ]
            beam = nsmallest(width, grown)
    return beam[0][1]


def _next_matches(group: Group, rank: int, last: Match) -> list[Match]:
    """The matches open to a group's word of this rank that leave partners for the later ones."""
    left, right = group
    end = rank + abs(len(left) - len(right)) + 1
    if len(left) < len(right):
        return [(left[rank], j) for j in right[rank:end] if j > last[1]]
    return [(i, right[rank]) for i in left[rank:end] if i > last[0]]


def _cost(match: Match, others: Iterable[Match]) -> float:
    """1 for each crossing. Each neighbour in a chunk takes off a little, which only breaks ties."""
    i, j = match
    products = [(i - other_i) * (j - other_j) for other_i, other_j in others]
    return sum(product < 0 for product in products) - products.count(1) / 4096
