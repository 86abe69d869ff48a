"""How a phrase pair lies to its neighbours in the target: the counts of lexicalised reordering.

Towards the previous phrase, a pair is monotone if a link touches its top left corner, swapped if
one touches its top right corner, and discontinuous if both or neither do. Towards the next phrase,
the bottom right and bottom left corners decide. The corners of the sentence pair count as links.
"""

import numpy as np

from smtdb.arrays import Floats, Ints
from smtdb.compiled import in_place, inlined
from smtdb.phrases.bitext import Bitext
from smtdb.phrases.spans import PAIR, SOURCE_END, SOURCE_START, TARGET_END, TARGET_START

MONOTONE, SWAP, DISCONTINUOUS = range(3)


def orientations(bitext: Bitext, spans: Ints) -> Ints:
    """Two columns for each span pair: towards the previous phrase, and towards the next."""
    found = np.empty((len(spans), 2), np.uint8)
    starts = bitext.source.starts, bitext.target.starts
    _classify(*starts, bitext.link_starts, bitext.links.target, spans, found)
    return found


def prior(totals: Floats, sigma: float) -> list[float]:
    """σ·p(orientation), from the six counts of the whole corpus. Adding 1 keeps each above 0."""
    counts = totals.reshape(2, 3) + 1
    return list((sigma * counts / counts.sum(axis=1, keepdims=True)).ravel().tolist())


@in_place
def _classify(
    source_starts: Ints, target_starts: Ints, link_starts: Ints, ends: Ints, spans: Ints, out: Ints
) -> None:
    for k in range(spans.shape[0]):
        pair = spans[k, PAIR]
        base = source_starts[pair]
        corner = source_starts[pair + 1] - base, target_starts[pair + 1] - target_starts[pair]
        left, right = spans[k, SOURCE_START] - 1, spans[k, SOURCE_END]
        for side in range(2):
            row = spans[k, TARGET_END] if side else spans[k, TARGET_START] - 1
            straight = _is_link(link_starts, ends, base, corner, right if side else left, row)
            crossed = _is_link(link_starts, ends, base, corner, left if side else right, row)
            out[k, side] = DISCONTINUOUS if straight == crossed else SWAP if crossed else MONOTONE


@inlined
def _is_link(
    link_starts: Ints, ends: Ints, base: int, corner: tuple[int, int], i: int, j: int
) -> bool:
    if i < 0:
        return j < 0
    if i == corner[0]:
        return j == corner[1]
    found = False
    for link in range(link_starts[base + i], link_starts[base + i + 1]):
        found |= ends[link] == j
    return found
