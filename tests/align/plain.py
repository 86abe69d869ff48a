"""The alignment models as the papers state them, one alignment at a time.

`t[j][i]` is t(e_j | f_i), and `links[j - 1]` is a(j). Words count from 1, and i = 0 is NULL.
"""

import itertools
import math

import numpy as np

from smtdb.align.forward_backward import BACK, TAPS
from smtdb.align.grid import FIRST_WORD, Grid
from smtdb.align.placement import STILL
from smtdb.arrays import Sentences, starts_of


def grid_of(*pairs):
    """Each pair is (emitted, given), as lists of grid numbers."""

    def side(sentences):
        words = np.array([word - FIRST_WORD for s in sentences for word in s], np.int32)
        return Sentences(words, starts_of([len(s) for s in sentences]))

    return Grid.of(*(side(sentences) for sentences in zip(*pairs, strict=True)))


def alignments(emitted, given):
    return itertools.product(range(len(given) + 1), repeat=len(emitted))


def translation(t, links):
    return math.prod(float(t[j][i]) for j, i in enumerate(links, 1))


def expectation(t, weighted):
    """Posteriors and the log likelihood, from (links, p(e, a | f)) for some alignments."""
    posteriors = np.zeros(np.shape(t))
    for links, p in weighted:
        posteriors[range(1, len(links) + 1), links] += p
    total = posteriors[1].sum()
    return posteriors / total, math.log(total)


def ibm1(model, emitted, given, links):
    return math.prod((i > 0 or model.null) / (len(given) + model.null) for i in links)


def ibm2(model, emitted, given, links):
    return math.prod(model.positions[len(given), j, i] for j, i in enumerate(links, 1))


def diagonal(model, emitted, given, links):
    def weight(i, j):
        return math.exp(-model.tension * abs(i / len(given) - j / len(emitted)))

    def a(i, j):
        z = sum(weight(k, j) for k in range(1, len(given) + 1))
        return (1 - model.p_null) * weight(i, j) / z if i else model.p_null

    return math.prod(a(i, j) for j, i in enumerate(links, 1))


def hmm_jump(model, given, k, i):
    weights = model.weights * model.factors[model.given_classes[[0, *given][k]]]
    end = len(given) + 1

    def weight(to):
        return (weights[to - k + BACK] if 0 <= to - k + BACK < TAPS else 0) + weights[TAPS] / end

    return weight(i) / sum(map(weight, range(1, end + 1)))


def hmm(model, emitted, given, links):
    p, k = 1.0, 0
    for i in links:
        p *= (1 - model.p_null) * hmm_jump(model, given, k, i) if i else model.p_null
        k = i or k
    return p * hmm_jump(model, given, k, len(given) + 1)


def fertility(model, emitted, given, links):
    cepts = [[j for j, a in enumerate(links, 1) if a == i] for i in range(len(given) + 1)]
    inserted, p1 = len(cepts[0]), model.p_insert
    if 2 * inserted > len(emitted):
        return 0.0
    p = math.comb(len(emitted) - inserted, inserted) * p1**inserted
    p *= (1 - p1) ** (len(emitted) - 2 * inserted)
    for word, cept in zip(given, cepts[1:], strict=True):
        p *= float(model.fertilities[word, len(cept)])
    placement = {3: _absolute, 4: _relative, 5: _vacancies}[model.number]
    return p * placement(model, [None, *model.emitted_classes[emitted]], given, cepts[1:])


def _absolute(model, classes, given, cepts):
    return math.prod(
        math.factorial(len(cept)) * math.prod(model.placements[len(classes) - 1, i, cept].tolist())
        for i, cept in enumerate(cepts, 1)
    )


def _relative(model, classes, given, cepts):
    p, centre, last_class = 1.0, 0, 0
    for word, cept in zip(given, cepts, strict=True):
        if cept:
            p *= float(model.placements[last_class, classes[cept[0]], STILL + cept[0] - centre])
            for before, j in itertools.pairwise(cept):
                p *= float(model.placements[-1, classes[j], STILL + j - before])
            centre, last_class = math.ceil(sum(cept) / len(cept)), model.given_classes[word]
    return p


def _vacancies(model, classes, given, cepts):
    p, centre, vacant = 1.0, 0, list(range(1, len(classes)))
    for cept in filter(None, cepts):
        for placed, j in enumerate(cept):
            origin = cept[placed - 1] if placed else centre
            room = vacant[: len(vacant) - (len(cept) - placed - 1)]
            weights = {
                k: float(model.placements[min(placed, 1), classes[j], STILL + distance])
                for k in room
                if not placed or k > origin
                for distance in [sum(v <= k for v in vacant) - sum(v <= origin for v in vacant)]
            }
            p *= weights[j] / sum(weights.values())
            vacant.remove(j)
        centre = math.ceil(sum(cept) / len(cept))
    return p


def neighbours(links, given):
    found = {tuple(links)}
    for j in range(len(links)):
        found |= {(*links[:j], i, *links[j + 1 :]) for i in range(len(given) + 1)}
        for k in range(j):
            swapped = list(links)
            swapped[j], swapped[k] = links[k], links[j]
            found.add(tuple(swapped))
    return found
