"""The E step of Models 3, 4 and 5, which cannot sum over every alignment.

An alignment's neighbours differ from it by a *move* (one word gets another link) or a *swap* (two
words exchange links). From a first alignment, any neighbour that is likelier takes its place, until
none is. That peak and its neighbours then stand for all alignments.

Placement is the only factor that is slow to work out, so a neighbour is passed over if the other
factors already put it below `cutoff` times the peak's probability.
"""

from typing import NamedTuple

import numpy as np

from smtdb.align.grid import Grid, shape_of
from smtdb.align.model import LONGEST
from smtdb.align.placement import Pair, Tables, place
from smtdb.arrays import Floats, Ints
from smtdb.compiled import in_place, inlined

_BETTER = 1e-6  # in log probability, so that rounding cannot make a climb go round in circles


class Parameters(NamedTuple):
    """All but placement. Probabilities are logarithms."""

    fertilities: Floats  # n(phi | word); each phi beyond the last column halves the last
    insertions: Floats  # [l_e, phi_0]: that NULL gives rise to phi_0 of l_e words
    given_classes: Ints
    emitted_classes: Ints
    cutoff: float
    first_link: int  # 1 if there is no NULL
    climbs: bool  # if not, the first alignment alone is counted


class Outputs(NamedTuple):
    posteriors: Floats  # on the way in, those that give the first alignment
    fertility_counts: Floats
    insertion_counts: Floats  # words from NULL, and words that could have brought one
    log_likelihood: Floats


class Neighbours(NamedTuple):
    words: Ints  # j
    changes: Ints  # the link that j moves to, or minus the word that it swaps with
    gains: Floats  # log probability, less the peak's


@in_place
def expect(
    grid: Grid,
    log_t: Floats,
    model: Parameters,
    tables: Tables,
    pair: Pair,
    found: Neighbours,
    out: Outputs,
) -> None:
    for index in range(grid.starts.shape[0] - 1):
        start, height, width = shape_of(grid, index)
        if height == 1 or max(height, width) > LONGEST + 1:
            continue
        given, posteriors = grid.given[grid.given_starts[index] :], out.posteriors[start:]
        _begin(
            model,
            pair,
            grid.emitted[grid.emitted_starts[index] :],
            given,
            height,
            width,
            posteriors,
        )
        count = _climb(log_t[start:], model, tables, pair, given, height, width, found)
        total = 0.0
        for neighbour in range(count):
            total += np.exp(found.gains[neighbour])
        peak = _log_probability(log_t[start:], model, tables, pair, given, height, width)
        out.log_likelihood[0] += peak + np.log(total)
        for neighbour in range(count):
            if found.gains[neighbour] >= model.cutoff:
                j, weight = found.words[neighbour], np.exp(found.gains[neighbour]) / total
                undo = _change(pair, j, found.changes[neighbour])
                place(tables, pair, height, width, weight)
                _count(pair, given, height, width, weight, posteriors, out)
                _change(pair, j, undo)


@inlined
def _begin(
    model: Parameters,
    pair: Pair,
    emitted: Ints,
    given: Ints,
    height: int,
    width: int,
    posteriors: Floats,
) -> None:
    """Link each word to its likeliest, and clear the posteriors."""
    for i in range(width):
        pair.fertilities[i], pair.given_classes[i] = 0, model.given_classes[given[i]]
    for j in range(1, height):
        row, best = posteriors[j * width :], model.first_link
        for i in range(best, width):
            best = i if row[i] > row[best] else best
        for i in range(width):
            row[i] = 0
        pair.links[j], pair.emitted_classes[j] = best, model.emitted_classes[emitted[j]]
        pair.fertilities[best] += 1


@inlined
def _climb(
    log_t: Floats,
    model: Parameters,
    tables: Tables,
    pair: Pair,
    given: Ints,
    height: int,
    width: int,
    found: Neighbours,
) -> int:
    """Leave `pair` at a peak, and list that and its neighbours. Gives their number."""
    placement, count, rose = place(tables, pair, height, width, np.float64(0)), 1, model.climbs
    found.words[0] = found.changes[0] = found.gains[0] = 0  # word 0 is NULL: no change
    while rose:
        count, rose = 1, False
        for j in range(1, height):
            for change in range(1 - j, width):
                old, new = pair.links[j], change if change >= 0 else pair.links[-change]
                if old == new or new < model.first_link:
                    continue
                gain = np.float64(log_t[j * width + new]) - log_t[j * width + old]
                if change < 0:
                    gain += np.float64(log_t[old - change * width]) - log_t[new - change * width]
                else:
                    gain += _fertility_gain(model, pair, given, height, old, -1)
                    gain += _fertility_gain(model, pair, given, height, new, 1)
                if gain < model.cutoff:
                    continue
                undo = _change(pair, j, change)
                moved = place(tables, pair, height, width, np.float64(0))
                if gain + moved - placement > _BETTER:
                    placement, rose = moved, True
                else:
                    _change(pair, j, undo)
                    found.words[count], found.changes[count] = j, change
                    found.gains[count] = gain + moved - placement
                    count += 1
    return count


@inlined
def _change(pair: Pair, j: int, change: int) -> int:
    """Make a move or a swap, and give the one that undoes it."""
    old = pair.links[j]
    if change < 0:
        pair.links[j], pair.links[-change] = pair.links[-change], old
        return change
    pair.links[j] = change
    pair.fertilities[old] -= 1
    pair.fertilities[change] += 1
    return int(old)


@inlined
def _log_fertility(model: Parameters, given: Ints, height: int, i: int, fertility: int) -> float:
    if i == 0:
        return float(model.insertions[height - 1, fertility])
    last = model.fertilities.shape[1] - 1
    halvings = max(fertility - last + 1, 0)
    return float(model.fertilities[given[i], min(fertility, last)] - halvings * np.log(2.0))


@inlined
def _fertility_gain(
    model: Parameters, pair: Pair, given: Ints, height: int, i: int, step: int
) -> float:
    now = _log_fertility(model, given, height, i, pair.fertilities[i])
    return _log_fertility(model, given, height, i, pair.fertilities[i] + step) - now


@inlined
def _log_probability(
    log_t: Floats,
    model: Parameters,
    tables: Tables,
    pair: Pair,
    given: Ints,
    height: int,
    width: int,
) -> float:
    """log p(e, a | f)."""
    total = place(tables, pair, height, width, np.float64(0))
    for j in range(1, height):
        total += log_t[j * width + pair.links[j]]
    for i in range(width):
        total += _log_fertility(model, given, height, i, pair.fertilities[i])
    return total


@inlined
def _count(
    pair: Pair,
    given: Ints,
    height: int,
    width: int,
    weight: float,
    posteriors: Floats,
    out: Outputs,
) -> None:
    for j in range(1, height):
        posteriors[j * width + pair.links[j]] += weight
    last = out.fertility_counts.shape[1] - 1
    for i in range(1, width):
        out.fertility_counts[given[i], min(pair.fertilities[i], last)] += weight
    out.insertion_counts[0] += weight * pair.fertilities[0]
    out.insertion_counts[1] += weight * (height - 1 - pair.fertilities[0])
