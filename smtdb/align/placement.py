"""Where Models 3, 4 and 5 put the words that each given word gives rise to (Brown et al. 1993).

The words of one given word, its *cept*, are placed from left to right; the first is the *head*.
The centre of a cept is the mean of its positions, rounded up. A and B are word classes.

    Model 3   each word at j with d(j | i, l_e), in any of phi! orders
    Model 4   a head with d1(j - centre of the last cept | A(its given word), B(e_j));
              any other word with d>1(j - position of the word before | B(e_j))
    Model 5   as Model 4, but distances count vacant positions only, without the class A, and the
              probabilities are rescaled over the places that leave room for the rest of the cept

Models 3 and 4 can put two words in one place, or outside the sentence. Model 5 cannot.

Each model has one table with three indexes, laid out by `table_shape`. Class 0 is that of no word:
it comes before the first cept, and A's last index is for words that are not heads.
"""

from typing import NamedTuple

import numpy as np

from smtdb.align.model import LONGEST
from smtdb.arrays import Floats, Ints
from smtdb.compiled import in_place, inlined

STILL = LONGEST  # the last index of the tables of Models 4 and 5 is STILL + the distance


def table_shape(number: int, given_classes: int, emitted_classes: int) -> tuple[int, int, int]:
    if number == 3:
        return LONGEST + 1, LONGEST + 1, LONGEST + 1  # l_e, i, j
    return given_classes + 1 if number == 4 else 2, emitted_classes, 2 * LONGEST + 1


class Tables(NamedTuple):
    number: int
    p: Floats
    sums: Floats  # of p up to and including each last index
    counts: Floats


class Pair(NamedTuple):
    """An alignment of the pair in hand. Positions count from 1."""

    links: Ints  # a(j)
    fertilities: Ints  # phi(i)
    given_classes: Ints
    emitted_classes: Ints
    heads: Ints  # of each cept, or 0
    successors: Ints  # the next word of the same cept, or 0
    vacancies: Ints  # the vacant positions up to and including each


@in_place
def place(tables: Tables, pair: Pair, height: int, width: int, weight: float) -> float:
    """The log probability of the positions. Their counts grow by `weight`."""
    for i in range(width):
        pair.heads[i] = 0
    for j in range(height - 1, -1, -1):
        pair.successors[j], pair.heads[pair.links[j]] = pair.heads[pair.links[j]], j
        pair.vacancies[j] = j
    last_class = centre = 0
    log, product = 0.0, 1.0  # a logarithm is slow, so one is taken only before underflow
    for i in range(1, width):
        j, before, total, fertility = pair.heads[i], centre, 0, pair.fertilities[i]
        for placed in range(fertility):
            if tables.number == 3:
                product *= (placed + 1) * _use(tables, height - 1, i, j, weight)
            elif tables.number == 4:
                context = tables.p.shape[0] - 1 if placed else last_class
                product *= _use(
                    tables, context, pair.emitted_classes[j], STILL + j - before, weight
                )
            else:
                product *= _occupy(tables, pair, height, j, before, placed, fertility, weight)
            if product < 1e-200:
                log, product = log + np.log(product), 1.0
            before, total, j = j, total + j, pair.successors[j]
        if fertility:
            last_class, centre = pair.given_classes[i], (total + fertility - 1) // fertility
    return float(log + np.log(product))


@inlined
def _use(tables: Tables, first: int, second: int, third: int, weight: float) -> float:
    if weight:
        tables.counts[first, second, third] += weight
    return float(tables.p[first, second, third])


@inlined
def _occupy(
    tables: Tables,
    pair: Pair,
    height: int,
    j: int,
    before: int,
    placed: int,
    fertility: int,
    weight: float,
) -> float:
    """Model 5's probability of the vacant position j, which is then vacant no more."""
    context, emitted_class = min(placed, 1), pair.emitted_classes[j]
    origin = STILL - pair.vacancies[before]
    lowest = origin + (pair.vacancies[before] + 1 if placed else 1)
    highest = origin + pair.vacancies[height - 1] - (fertility - placed - 1)
    room = (
        tables.sums[context, emitted_class, highest]
        - tables.sums[context, emitted_class, lowest - 1]
    )
    p = _use(tables, context, emitted_class, origin + pair.vacancies[j], weight)
    later = pair.vacancies[j:height]
    for k in range(later.shape[0]):
        later[k] -= 1
    return float(p / room)
