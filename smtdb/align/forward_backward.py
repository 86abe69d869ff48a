"""The forward-backward algorithm for the model in hmm.py.

Only the TAPS shortest jumps have weights of their own, so a step is a short convolution plus a
constant, and a pair costs l_e * l_f. Rows are padded with zeros, for the sake of SIMD loops.
"""

from typing import NamedTuple

import numpy as np

from smtdb.align.grid import Grid, shape_of
from smtdb.arrays import Floats, Ints
from smtdb.compiled import inlined, vectorized
from smtdb.limits import MAX_TOKENS

BACK, TAPS = 7, 16  # a tap is the jump tap - BACK
_FAR = TAPS
_LANES = 8
_MARGIN = 8  # zeros before a row, for a convolution to run into
_ROW = MAX_TOKENS + 40  # a constant, so that the compiler knows where each tap's row is


class _Work(NamedTuple):
    """For the pair in hand. Position k is at _MARGIN + k where the comment says "padded"."""

    leaving: Floats  # [tap, k]: p(k + jump | k), but for the far share, which is the last row
    entering: Floats  # [TAPS - 1 - tap, i]: p(i | i - jump), padded
    uses: Floats  # [tap, k]: expected jumps, still to be multiplied by `leaving`
    at: Floats  # [j, k]: the forward probability of being at k after word j, padded
    linked: Floats  # [j, i]: the part of that in which word j is linked to i
    rest: Floats  # the backward probability of each position
    arriving: Floats  # the backward probability of a jump to each position, padded
    departures: Floats  # expected jumps from each position
    sums: Floats
    emissions: Floats  # of one word, times 1 - p0, with 0 outside the positions 1 to l_f


def forward_backward(
    grid: Grid, emissions: Floats, p_null: float, weights: Floats, classes: Ints, counts: Floats
) -> tuple[Floats, float]:
    """Posteriors and the log likelihood. `classes` has a row of `weights` for each given token."""
    if grid.widths.max() > MAX_TOKENS + 1:
        raise ValueError("a sentence is longer than MAX_TOKENS")
    posteriors, scales = np.zeros(grid.cells, np.float32), np.ones(len(grid.emitted), np.float32)
    matrix = ((grid.heights + 2) * (grid.widths + _LANES + _MARGIN)).max()
    sizes = [(TAPS + 1) * _ROW] * 3 + [matrix] * 2 + [_ROW] * 5
    work = _Work(*(np.zeros(size, np.float32) for size in sizes))
    _expect(grid, emissions, np.float32(p_null), weights, classes, work, posteriors, scales, counts)
    return posteriors, float(np.log(scales).sum(dtype=np.float64))


@vectorized
def _expect(
    grid: Grid,
    emissions: Floats,
    p_null: np.float32,
    weights: Floats,
    classes: Ints,
    work: _Work,
    posteriors: Floats,
    scales: Floats,
    counts: Floats,
) -> None:
    for pair in range(grid.starts.shape[0] - 1):
        start, height, width = shape_of(grid, pair)
        if height > 1:
            own, own_scales = (
                classes[grid.given_starts[pair] :],
                scales[grid.emitted_starts[pair] :],
            )
            _prepare(weights, own, work, height, width)
            _forward(emissions[start:], p_null, work, height, width, own_scales)
            _backward(
                emissions[start:], p_null, work, height, width, own_scales, posteriors[start:]
            )
            _count_jumps(own, work, width, counts)


@inlined
def _padded(width: int) -> int:
    """The positions 0 to l_f + 1, in whole SIMD registers."""
    return (width + _LANES) & -_LANES


@inlined
def _prepare(weights: Floats, classes: Ints, work: _Work, height: int, width: int) -> None:
    size = _padded(width)
    for i in range((height + 1) * (size + _MARGIN)):
        work.at[i] = 0
    for k in range(size + 2 * _MARGIN):
        work.rest[k] = work.arriving[k] = work.departures[k] = work.emissions[k] = 0
        for tap in range(TAPS + 1):
            work.leaving[tap * _ROW + k] = work.uses[tap * _ROW + k] = 0
    for k in range(width):
        own, taps = (
            weights[classes[k]],
            range(max(BACK + 1 - k, 0), min(BACK + width - k + 1, TAPS)),
        )
        z = own[_FAR]
        for tap in taps:
            z += own[tap]
        for tap in taps:
            work.leaving[np.uint64(tap * _ROW + k)] = own[np.uint64(tap)] / z
        work.leaving[_FAR * _ROW + k] = own[_FAR] / (z * np.float32(width))
    for tap in range(TAPS):
        leaving = work.leaving[tap * _ROW :]
        entering = work.entering[(TAPS - 1 - tap) * _ROW + _MARGIN + tap - BACK :]
        for k in range(size):
            entering[k] = leaving[k]


@inlined
def _convolve(values: Floats, taps: Floats, size: int, sums: Floats) -> None:
    for i in range(size):
        total = np.float32(0)
        for tap in range(TAPS):
            total += taps[tap * _ROW + i] * values[i + tap]
        sums[i] = total


@inlined
def _load_word(row: Floats, p_null: np.float32, width: int, padded: Floats) -> np.float32:
    """Fill `_Work.emissions`, and give NULL's emission, times p0."""
    for i in range(1, width):
        padded[i] = row[i] * (np.float32(1) - p_null)
    stay: np.float32 = row[0] * p_null
    return stay


@inlined
def _forward(
    emissions: Floats, p_null: np.float32, work: _Work, height: int, width: int, scales: Floats
) -> None:
    """Fill `at` and `linked`. scales[j] is p(word j | those before), and scales[0] is p(end)."""
    size, far = _padded(width), work.leaving[_FAR * _ROW :]
    work.at[_MARGIN] = 1
    for j in range(1, height + 1):
        above = (j - 1) * (size + _MARGIN)
        before, anywhere = work.at[above + _MARGIN :], np.float32(0)
        for k in range(size):
            anywhere += before[k] * far[k]
        _convolve(work.at[above:], work.entering[_MARGIN:], size, work.sums)
        if j == height:
            scales[0] = work.sums[width] + anywhere
        else:
            stay = _load_word(emissions[j * width :], p_null, width, work.emissions)
            total = stay + np.float32(1e-30)
            for i in range(size):
                work.sums[i] = (work.sums[i] + anywhere) * work.emissions[i]
                total += work.sums[i]
            at, linked = before[size + _MARGIN :], work.linked[above:]
            for i in range(size):
                linked[i] = work.sums[i] / total
                at[i] = (work.sums[i] + before[i] * stay) / total
            scales[j] = total


@inlined
def _backward(
    emissions: Floats,
    p_null: np.float32,
    work: _Work,
    height: int,
    width: int,
    scales: Floats,
    posteriors: Floats,
) -> None:
    """Fill `uses`, `departures` and the posteriors."""
    size, far = _padded(width), work.leaving[_FAR * _ROW :]
    arriving, around = work.arriving[_MARGIN:], work.arriving[_MARGIN - BACK :]
    for j in range(height, 0, -1):
        above, stay = (j - 1) * (size + _MARGIN), np.float32(0)
        if j == height:
            total = arriving[width] = np.float32(1) / scales[0]
        else:
            scale, linked = np.float32(1) / scales[j], work.linked[above:]
            stay = _load_word(emissions[j * width :], p_null, width, work.emissions) * scale
            row, total, share = posteriors[j * width :], np.float32(0), np.float32(0)
            for i in range(size):
                arriving[i] = work.rest[i] * work.emissions[i] * scale
                total += arriving[i]
            for i in range(width):
                row[i] = work.rest[i] * linked[i]
                share += row[i]
            row[0] = max(np.float32(1) - share, np.float32(0)) if stay > 0 else np.float32(0)
        _convolve(around, work.leaving, size, work.sums)
        before = work.at[above + _MARGIN :]
        for k in range(size):
            onwards = work.sums[k] + far[k] * total
            work.departures[k] += before[k] * onwards
            work.rest[k] = onwards + stay * work.rest[k]
        for k in range(size):
            here = before[k]
            for tap in range(TAPS):
                work.uses[tap * _ROW + k] += here * around[k + tap]
            work.uses[_FAR * _ROW + k] += here * total


@inlined
def _count_jumps(classes: Ints, work: _Work, width: int, counts: Floats) -> None:
    for k in range(width):
        used, expected = counts[0, classes[k]], counts[1, classes[k]]
        for tap in range(TAPS + 1):
            p = work.leaving[tap * _ROW + k]
            used[tap] += p * work.uses[tap * _ROW + k]
            expected[tap] += p * work.departures[k] * np.float32(width if tap == _FAR else 1)
