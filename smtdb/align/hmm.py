"""The HMM alignment model (Vogel et al. 1996): a word's link depends on the link before it.

A word comes from NULL with probability p0, and leaves the position where it was (Och and Ney
2003). Otherwise the position jumps from k to i:

    p(i | k) = w(i - k) / Z(k),    w(d) = near[d] + far / (l_f + 1),    Z(k) = sum_i w(i - k)

The walk starts at 0, and ends with a jump to l_f + 1. `near` covers only the shortest jumps, so a
step of the forward-backward algorithm is a short convolution, and a pair costs l_e * l_f.

Z keeps the M step from having a closed form. Each weight is multiplied by the number of times that
it was used over the number that the model expected, which never lowers the likelihood.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from smtdb.align.grid import Grid, shape_of
from smtdb.align.model import AlignmentModel
from smtdb.arrays import Floats
from smtdb.compiled import inlined, vectorized

BACK, TAPS = 7, 16  # near[tap] is for the jump tap - BACK
FAR = TAPS  # where `far` is, after the near weights
_LANES = 8  # rows are padded to whole SIMD registers
_MARGIN = 8  # zeros before a row, for a convolution to run into


def _first_weights() -> Floats:
    weights = np.append(0.4 ** np.abs(np.arange(TAPS) - BACK - 1), 0.5)
    return (weights / weights.sum()).astype(np.float32)


@dataclass(frozen=True)
class Hmm(AlignmentModel):
    name = "hmm"
    p_null: float
    weights: Floats = field(default_factory=_first_weights)
    inertia: float = 1.0  # imagined uses of each weight, just as expected, that damp the M step

    def new_counts(self) -> Floats:
        return np.zeros((2, TAPS + 1))  # used, and expected

    def expect(self, grid: Grid, emissions: Floats, counts: Floats) -> tuple[Floats, float]:
        posteriors = np.zeros(grid.cells, np.float32)
        scales = np.ones(len(grid.emitted), np.float32)
        strides = grid.widths + _LANES + _MARGIN
        sizes = [((grid.heights + 1) * strides).max()] * 3 + [strides.max() + _MARGIN] * 7
        work = _Work(*(np.zeros(size, np.float32) for size in sizes))
        jumps = _Jumps(self.weights, self.weights[:TAPS][::-1].copy(), np.float32(self.p_null))
        _expect(grid, emissions, jumps, work, posteriors, scales, counts)
        return posteriors, float(np.log(scales).sum(dtype=np.float64))

    def maximize(self, counts: Floats) -> "Hmm":
        used, expected = counts * self.weights + self.inertia
        weights = self.weights * used / expected
        weights = np.maximum(weights / weights.sum(), 1e-6)
        return replace(self, weights=weights.astype(np.float32))

    def is_sound(self, emitted_words: int, given_words: int) -> bool:
        return self.weights.shape == (TAPS + 1,) and self.p_null < 1

    def readable(self) -> Iterator[tuple[str, list[Any]]]:
        yield "hmm_jumps", [[*range(-BACK, TAPS - BACK), None], self.weights]
        yield "alignment_parameters", [["hmm_p_null"], [self.p_null]]


class _Jumps(NamedTuple):
    weights: Floats
    mirrored: Floats
    p_null: np.float32


class _Work(NamedTuple):
    """Three matrices with a padded row for each emitted word, then single rows."""

    leaving: Floats  # the forward probability of each position before word j, over its Z
    linked: Floats  # the forward probability of linking word j to each position
    arriving: Floats  # the backward probability of a jump to each position, for word j
    reachable: Floats  # 1 at the positions 1 to l_f + 1
    inverse_z: Floats
    here: Floats  # the forward probability of each position
    rest: Floats  # the backward probability of each position
    departures: Floats  # the expected jumps from each position, over its Z
    sums: Floats
    emissions: Floats  # of one word, with 0 outside the positions 1 to l_f


@vectorized
def _expect(
    grid: Grid,
    emissions: Floats,
    jumps: _Jumps,
    work: _Work,
    posteriors: Floats,
    scales: Floats,
    counts: Floats,
) -> None:
    for pair in range(grid.starts.shape[0] - 1):
        start, height, width = shape_of(grid, pair)
        if height > 1:
            size = (width + _LANES) & -_LANES
            own_scales = scales[grid.emitted_starts[pair] :]
            _prepare(jumps, work, height, width, size)
            _forward(emissions[start:], jumps, work, height, width, size, own_scales)
            _backward(
                emissions[start:], jumps, work, height, width, size, own_scales, posteriors[start:]
            )
            _count_jumps(work, height, width, size, counts)


@inlined
def _convolve(values: Floats, taps: Floats, constant: np.float32, size: int, sums: Floats) -> None:
    for i in range(size):
        total = constant
        for tap in range(TAPS):
            total += taps[tap] * values[i + tap]
        sums[i] = total


@inlined
def _prepare(jumps: _Jumps, work: _Work, height: int, width: int, size: int) -> None:
    for i in range(height * (size + _MARGIN) + _MARGIN):
        work.leaving[i] = work.arriving[i] = 0
    for i in range(size + 2 * _MARGIN):
        work.reachable[i] = _MARGIN < i <= _MARGIN + width
    _convolve(work.reachable[_MARGIN - BACK :], jumps.weights, jumps.weights[FAR], size, work.sums)
    for i in range(size):
        work.inverse_z[i] = np.float32(i < width) / work.sums[i]
        work.here[i] = i == 0
        work.rest[i] = work.departures[i] = work.emissions[i] = 0


@inlined
def _forward(
    emissions: Floats,
    jumps: _Jumps,
    work: _Work,
    height: int,
    width: int,
    size: int,
    scales: Floats,
) -> None:
    """Fill `leaving` and `linked`. scales[j] is p(word j | those before), and scales[0] p(end)."""
    far, scale = jumps.weights[FAR] / np.float32(width), np.float32(1)
    for j in range(1, height + 1):
        above = (j - 1) * (size + _MARGIN)
        leaving, total = work.leaving[above + _MARGIN :], np.float32(0)
        for i in range(size):
            work.here[i] /= scale
            leaving[i] = work.here[i] * work.inverse_z[i]
            total += leaving[i]
        _convolve(work.leaving[above:], jumps.mirrored, far * total, size, work.sums)
        if j == height:
            scales[0] = work.sums[width]
        else:
            stay = _load_word(emissions[j * width :], jumps.p_null, width, work.emissions)
            linked, scale = work.linked[above:], np.float32(1e-30)
            for i in range(size):
                linked[i] = work.sums[i] * work.emissions[i]
                work.here[i] = work.here[i] * stay + linked[i]
                scale += work.here[i]
            scales[j] = scale


@inlined
def _load_word(row: Floats, p_null: np.float32, width: int, padded: Floats) -> np.float32:
    """Put a word's emissions, times 1 - p0, in `padded`. Give NULL's, times p0."""
    for i in range(1, width):
        padded[i] = row[i] * (np.float32(1) - p_null)
    stay: np.float32 = row[0] * p_null
    return stay


@inlined
def _backward(
    emissions: Floats,
    jumps: _Jumps,
    work: _Work,
    height: int,
    width: int,
    size: int,
    scales: Floats,
    posteriors: Floats,
) -> None:
    """Fill `arriving`, `departures` and the posteriors."""
    far = jumps.weights[FAR] / np.float32(width)
    for j in range(height, 0, -1):
        above = (j - 1) * (size + _MARGIN)
        arriving, leaving = work.arriving[above + _MARGIN :], work.leaving[above + _MARGIN :]
        if j == height:
            total = arriving[width] = np.float32(1) / scales[0]
            stay = np.float32(0)
        else:
            stay = _load_word(emissions[j * width :], jumps.p_null, width, work.emissions)
            stay /= scales[j]
            linked, total, share = work.linked[above:], np.float32(0), np.float32(0)
            for i in range(size):
                arriving[i] = work.rest[i] * work.emissions[i] / scales[j]
                work.sums[i] = work.rest[i] * linked[i] / scales[j]
                total += arriving[i]
                share += work.sums[i]
            row = posteriors[j * width :]
            for i in range(width):
                row[i] = work.sums[i]
            row[0] = max(np.float32(1) - share, np.float32(0)) if stay > 0 else np.float32(0)
        before = work.arriving[above + _MARGIN - BACK :]
        _convolve(before, jumps.weights, far * total, size, work.sums)
        work.linked[above] = total  # for `_count_jumps`; this row of `linked` is done with
        for i in range(size):
            work.departures[i] += leaving[i] * work.sums[i] * work.inverse_z[i]
            work.rest[i] = work.sums[i] * work.inverse_z[i] + stay * work.rest[i]


@inlined
def _dot(left: Floats, right: Floats, size: int) -> np.float32:
    total = np.float32(0)
    for i in range(size):
        total += left[i] * right[i]
    return total


@inlined
def _count_jumps(work: _Work, height: int, width: int, size: int, counts: Floats) -> None:
    """Add each weight's uses and expected uses, both still to be multiplied by the weight."""
    stride, leaving = size + _MARGIN, work.leaving[_MARGIN:]
    for tap in range(TAPS):
        shift = _MARGIN - BACK + tap
        counts[0, tap] += _dot(leaving, work.arriving[shift:], height * stride - _MARGIN)
        counts[1, tap] += _dot(work.departures, work.reachable[shift:], size)
    for j in range(height):
        row, total = leaving[j * stride :], np.float32(0)
        for i in range(size):
            total += row[i]
        counts[0, FAR] += total * work.linked[j * stride] / width
    for i in range(size):
        counts[1, FAR] += work.departures[i]
