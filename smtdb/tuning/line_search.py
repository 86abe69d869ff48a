"""The best step along one direction in weight space, found exactly (Och, 2003).

At the weights w + γd, a candidate with features h scores w·h + γ d·h: a line in γ. A sentence's
translation changes only at the corners of its lines' upper envelope, so corpus BLEU is constant
between neighbouring corners, and one sweep over all of them sees every value that it takes.
"""

import math
from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints
from smtdb.compiled import in_place, inlined
from smtdb.tuning.bleu import COLUMNS, bleu
from smtdb.tuning.pool import Pool

# Features are rounded. That parts corners that should coincide, and makes parallel lines meet.
_NARROWEST = 1e-5
_FARTHEST = 1e3
_PAST_LAST_CORNER = 0.1


class Step(NamedTuple):
    size: float
    bleu: float


def best_step(pool: Pool, intercepts: Floats, slopes: Floats) -> Step:
    """The middle of the best interval. Of equally good ones, the nearest wins."""
    corners, rivals = np.empty(pool.size), np.empty(pool.size, np.int64)
    changes, totals = np.empty((pool.size, 2), np.int64), np.zeros(COLUMNS)
    count = _envelopes(
        intercepts, slopes, pool.starts, pool.statistics, rivals, corners, changes, totals
    )
    order = np.argsort(corners[:count])
    return Step(*_sweep(corners[order], changes[order], pool.statistics, totals))


@in_place
def _envelopes(
    intercepts: Floats,
    slopes: Floats,
    starts: Ints,
    statistics: Ints,
    rivals: Ints,
    corners: Floats,
    changes: Ints,
    totals: Floats,
) -> int:
    """Fill in each corner's γ and its (old, new) candidate, and the statistics at γ = −∞."""
    count = 0
    for sentence in range(starts.shape[0] - 1):
        top, left = _shortlist(intercepts, slopes, starts[sentence], starts[sentence + 1], rivals)
        for column in range(COLUMNS):
            totals[column] += statistics[top, column]
        while True:
            successor, corner, left = _overtaker(intercepts, slopes, top, rivals, left)
            if successor < 0:
                break
            corners[count], changes[count, 0], changes[count, 1] = corner, top, successor
            top, count = successor, count + 1
    return count


@inlined
def _shortlist(
    intercepts: Floats, slopes: Floats, first: int, end: int, rivals: Ints
) -> tuple[int, int]:
    """The line on top at γ = −∞, and how many lines, put in `rivals`, may follow it.

    The flattest line, the highest at γ = 0 and the steepest are on the envelope. Any other that is
    must pass above one of the two corners that those three make, and most do not.
    """
    flat = high = steep = first
    for row in range(first + 1, end):
        slope, intercept = slopes[row], intercepts[row]
        if slope <= slopes[flat] and (slope < slopes[flat] or intercept > intercepts[flat]):
            flat = row
        if slope >= slopes[steep] and (slope > slopes[steep] or intercept > intercepts[steep]):
            steep = row
        if intercept > intercepts[high]:
            high = row
    before = _crossing(intercepts, slopes, flat, high) if slopes[flat] < slopes[high] else 0.0
    after = _crossing(intercepts, slopes, high, steep) if slopes[high] < slopes[steep] else 0.0
    count = 0
    for row in range(first, end):
        rise, lead = slopes[row] - slopes[high], intercepts[row] - intercepts[high]
        rivals[count] = row
        count += (lead + max(rise * before, rise * after) >= 0) | (row == steep)
    return flat, count


@inlined
def _overtaker(
    intercepts: Floats, slopes: Floats, top: int, rivals: Ints, count: int
) -> tuple[int, float, int]:
    """The first line to pass `top` (or −1), where it does, and how many rivals are steeper."""
    successor, corner, steeper = -1, math.inf, 0
    for place in range(count):
        row = rivals[place]
        if slopes[row] > slopes[top]:
            rivals[steeper] = row
            steeper += 1
            crossing = _crossing(intercepts, slopes, top, row)
            if crossing < corner:
                successor, corner = row, crossing
    return successor, corner, steeper


@inlined
def _crossing(intercepts: Floats, slopes: Floats, flatter: int, steeper: int) -> float:
    return float((intercepts[flatter] - intercepts[steeper]) / (slopes[steeper] - slopes[flatter]))


@in_place
def _sweep(corners: Floats, changes: Ints, statistics: Ints, totals: Floats) -> tuple[float, float]:
    best_size, best_bleu, low = 0.0, -1.0, -math.inf
    for place in range(corners.shape[0] + 1):
        high = corners[place] if place < corners.shape[0] else math.inf
        if high - low > _NARROWEST and low < _FARTHEST and high > -_FARTHEST:
            size, score = _middle(low, high), bleu(totals)
            if score > best_bleu or (score == best_bleu and abs(size) < abs(best_size)):
                best_size, best_bleu = size, score
        if place < corners.shape[0]:
            old, new = changes[place, 0], changes[place, 1]
            for column in range(COLUMNS):
                totals[column] += statistics[new, column] - statistics[old, column]
        low = high
    return best_size, best_bleu


@inlined
def _middle(low: float, high: float) -> float:
    """An interval with no far end has no middle: then a point just inside, or 0 if that is."""
    if low <= -_FARTHEST:
        return min(0.0, high - _PAST_LAST_CORNER) if high < _FARTHEST else 0.0
    return max(0.0, low + _PAST_LAST_CORNER) if high >= _FARTHEST else (low + high) / 2
