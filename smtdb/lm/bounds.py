"""Limits on what language models can give a word in any context. This reads them whole."""

from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats
from smtdb.compiled import in_place, inlined
from smtdb.lm.automaton import (
    FREE,
    HAS_ADDED,
    IS_STATE,
    NO_CONTEXT,
    LanguageModels,
    back_off,
    cell_at,
    find_arc,
    length_of,
    word_of,
)


class Bounds(NamedTuple):
    best: Floats  # for each arc's cell, the highest score of any n-gram that ends with its own
    slack: Floats  # for each model, the most that back-off weights can add
    worst: Floats  # for each model, the lowest score: the bound when its weight is negative


def bounds_of(lms: LanguageModels) -> Bounds:
    best = np.full(len(lms.cells), -np.inf, np.float32)
    bounds = Bounds(best, np.zeros(len(lms.models)), np.zeros(len(lms.models)))
    for lm in range(len(lms.models)):
        _fill(lms, lm, bounds)
    return bounds


@in_place
def _fill(lms: LanguageModels, lm: int, bounds: Bounds) -> None:
    state, longest, is_taught = NO_CONTEXT, 0, False
    highest = lowest = least = 0.0
    for place in range(lms.models[lm].last):
        cell = cell_at(lms, lm, place)
        if cell.key < IS_STATE:
            least = min(least, _raise_suffixes(lms, lm, state, word_of(cell.key), place, bounds))
        elif cell.key != FREE:
            state, longest = place, max(longest, length_of(lms, lm, place))
            highest, lowest = max(highest, cell.score), min(lowest, cell.score)
            is_taught |= cell.key & HAS_ADDED != 0
    for slot in range(lms.added.shape[0] * is_taught):
        added = lms.added[slot]
        if added.arc:
            least = min(least, _raise_suffixes(lms, lm, added.state, added.word, added.arc, bounds))
    bounds.slack[lm], bounds.worst[lm] = longest * highest, least + longest * lowest


@inlined
def _raise_suffixes(
    lms: LanguageModels, lm: int, state: int, word: int, arc: int, bounds: Bounds
) -> float:
    """Gives the arc's own score."""
    score = cell_at(lms, lm, arc).score
    while True:
        if arc:
            place = lms.models[lm].first + arc
            bounds.best[place] = max(bounds.best[place], score)
        if state == NO_CONTEXT:
            return float(score)
        state = back_off(lms, lm, state)[1]
        arc = find_arc(lms, lm, state, word)
