"""The E step of phrase training: the probability that each span pair is used.

A tiling is a set of consistent span pairs that covers every word of both sentences just once. Its
weight is the product of its pairs' probabilities. Forward-backward sums over all tilings exactly.
It goes through the source from left to right. The linked target words then take care of
themselves, so a state is the set of unlinked target words that are covered, held as bits.
"""

from math import exp, inf, log1p
from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints, starts_of
from smtdb.compiled import in_place, inlined
from smtdb.phrases import ragged
from smtdb.phrases.bitext import Bitext
from smtdb.phrases.spans import PAIR, SOURCE_END, SOURCE_START, TARGET_END, TARGET_START

MAX_UNLINKED = 62  # target words in a sentence
MAX_STATES = 256  # at one source position


class _Lattice(NamedTuple):
    """A row for each source position."""

    sizes: Ints
    required: Ints  # the unlinked words that no pair from here on can cover
    states: Ints
    forward: Floats  # log sums
    backward: Floats


def posteriors(bitext: Bitext, spans: Ints, log_weights: Floats) -> tuple[Floats, Floats]:
    """Each span pair's posterior, and the log of each sentence pair's sum over its tilings.

    That log is −∞, and the posteriors 0, if it has no tiling or is past the limits above.
    """
    unlinked = np.append(0, np.cumsum(bitext.target_reach.last < 0))  # before each token
    bases = bitext.target.starts[spans[:, PAIR]]
    low, high = (
        np.minimum(unlinked[bases + spans[:, column]] - unlinked[bases], MAX_UNLINKED)
        for column in (TARGET_START, TARGET_END)
    )
    covers, lengths = (1 << high) - (1 << low), ragged.lengths_of(bitext.source)
    firsts = starts_of(np.bincount(spans[:, PAIR], minlength=bitext.size))
    shape = (int(lengths.max(initial=0)) + 1, MAX_STATES)
    sizes, required = np.empty((2, shape[0]), np.int64)
    lattice = _Lattice(sizes, required, np.empty(shape, np.int64), np.empty(shape), np.empty(shape))
    found, totals = np.zeros(len(spans)), np.full(bitext.size, -inf)
    counts = np.diff(unlinked[bitext.target.starts])
    _sum_tilings(lengths, counts, firsts, spans, covers, log_weights, lattice, found, totals)
    return found, totals


@in_place
def _sum_tilings(
    lengths: Ints,
    unlinked: Ints,
    firsts: Ints,
    spans: Ints,
    covers: Ints,
    log_weights: Floats,
    lattice: _Lattice,
    found: Floats,
    totals: Floats,
) -> None:
    for pair in range(lengths.shape[0]):
        first, end, length = firsts[pair], firsts[pair + 1], lengths[pair]
        if first == end or unlinked[pair] > MAX_UNLINKED:
            continue
        _reset(lattice, length, unlinked[pair], spans, covers, first, end)
        if _forward(lattice, spans, covers, log_weights, first, end) and lattice.sizes[length]:
            totals[pair], lattice.backward[length, 0] = lattice.forward[length, 0], 0.0
            _backward(lattice, spans, covers, log_weights, first, end, totals[pair], found)


@inlined
def _reset(
    lattice: _Lattice, length: int, unlinked: int, spans: Ints, covers: Ints, first: int, end: int
) -> None:
    required, span = (1 << unlinked) - 1, end - 1
    for position in range(length, -1, -1):
        while span >= first and spans[span, SOURCE_START] >= position:
            required &= ~covers[span]
            span -= 1
        lattice.sizes[position], lattice.required[position] = 0, required
    lattice.sizes[0], lattice.states[0, 0] = 1, 0
    lattice.forward[0, 0], lattice.backward[0, 0] = 0.0, -inf


@inlined
def _forward(
    lattice: _Lattice, spans: Ints, covers: Ints, log_weights: Floats, first: int, end: int
) -> bool:
    for span in range(first, end):
        here, there = spans[span, SOURCE_START], spans[span, SOURCE_END]
        for k in range(lattice.sizes[here]):
            to = _next_state(lattice, lattice.states[here, k], covers[span], there)
            if to == MAX_STATES:
                return False
            if to == lattice.sizes[there]:
                lattice.sizes[there] += 1
                lattice.states[there, to] = lattice.states[here, k] | covers[span]
                lattice.forward[there, to], lattice.backward[there, to] = -inf, -inf
            if to >= 0:
                arriving = lattice.forward[here, k] + log_weights[span]
                lattice.forward[there, to] = _log_sum(lattice.forward[there, to], arriving)
    return True


@inlined
def _backward(
    lattice: _Lattice,
    spans: Ints,
    covers: Ints,
    log_weights: Floats,
    first: int,
    end: int,
    total: float,
    found: Floats,
) -> None:
    for span in range(end - 1, first - 1, -1):
        here, there = spans[span, SOURCE_START], spans[span, SOURCE_END]
        for k in range(lattice.sizes[here]):
            to = _next_state(lattice, lattice.states[here, k], covers[span], there)
            if to >= 0:
                leaving = log_weights[span] + lattice.backward[there, to]
                lattice.backward[here, k] = _log_sum(lattice.backward[here, k], leaving)
                found[span] += exp(lattice.forward[here, k] + leaving - total)


@inlined
def _next_state(lattice: _Lattice, state: int, cover: int, position: int) -> int:
    """Its index at `position`, or the next free one. −1 if a word is covered twice or never."""
    if state & cover or lattice.required[position] & ~(state | cover):
        return -1
    index = 0
    while index < lattice.sizes[position] and lattice.states[position, index] != state | cover:
        index += 1
    return index


@inlined
def _log_sum(a: float, b: float) -> float:
    high, low = max(a, b), min(a, b)
    return high if low == -inf else high + log1p(exp(low - high))
