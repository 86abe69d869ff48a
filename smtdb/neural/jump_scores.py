"""The jump network's forward pass, for training and for search. `jumps.py` has its formula."""

import numpy as np

from smtdb.arrays import Floats, Ints
from smtdb.compiled import inlined_vectorized
from smtdb.neural.layers import ZERO, add, clear, dot, read_windows
from smtdb.neural.networks import LONGEST_JUMP, JumpNetwork

ORIGIN, LANDING, SUMS = range(3)  # SUMS at a position adds up the words before it


@inlined_vectorized
def read_sentence(net: JumpNetwork, source: Ints, windows: Floats) -> None:
    read_windows(source, net.source, net.origin, windows[ORIGIN])
    read_windows(source, net.source, net.landing, windows[LANDING])
    for position in range(source.shape[0] + 2):
        clear(windows[SUMS, position])
        if position > 1:
            add(windows[SUMS, position], windows[SUMS, position - 1], 1.0)
            add(windows[SUMS, position], net.source[source[position - 2]], 1.0)


@inlined_vectorized
def distance_row(origin: int, landing: int) -> int:
    return LONGEST_JUMP + min(max(landing - origin, -LONGEST_JUMP), LONGEST_JUMP)


@inlined_vectorized
def passed_over(origin: int, landing: int) -> tuple[int, int, int]:
    """The first and the end of the positions between, and 1 if the jump is backwards."""
    end = max(origin, landing)
    return min(min(origin, landing) + 1, end), end, int(landing < origin)


@inlined_vectorized
def score_landings(
    net: JumpNetwork,
    windows: Floats,
    mask: Floats,
    origin: int,
    past_end: int,
    units: Floats,
    scores: Floats,
) -> None:
    """log p(landing | origin) for each landing from 1 to `past_end`, and its units."""
    best, total = -np.inf, 0.0
    for landing in range(1, past_end + 1):
        first, end, way = passed_over(origin, landing)
        distance, out = net.distance[distance_row(origin, landing)], units[landing]
        for unit in range(out.shape[0]):
            value = windows[ORIGIN, origin, unit] + windows[LANDING, landing, unit] + distance[unit]
            value += net.passed[way, unit] * (windows[SUMS, end, unit] - windows[SUMS, first, unit])
            out[unit] = max(value, ZERO) * mask[unit]
        scores[landing] = dot(out, net.output[0])
        best = max(best, scores[landing])
    for landing in range(1, past_end + 1):
        total += np.exp(scores[landing] - best)
    for landing in range(1, past_end + 1):
        scores[landing] -= best + np.log(total)
