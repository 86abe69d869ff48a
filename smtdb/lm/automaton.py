"""Back-off language models as automata, and how search walks them.

A *state* is a context that can still matter: the longest suffix of the words so far that some
n-gram continues, or that has a back-off weight. An *arc* is an n-gram: from its context's state,
on its last word, to the next state. Where there is no arc,

    log p(w | state) = backoff(state) + log p(w | shorter(state)).

Both are cells of one array, and a state's number is its place there. Its arcs follow it, so one
cache line often answers. They are in order of key, a one-to-one scrambling of the word, and none
lies before the slot that its key points to. State 0 is the empty context, whose arcs are in order
of word. Scores are natural logarithms.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from smtdb.compiled import inlined
from smtdb.lm.ngrams import UNKNOWN
from smtdb.lm.paging import Pages, require

# An arc: its key, its log probability, and the next state.
# A state: its facts, its back-off weight, and the shorter state.
CELL = np.dtype([("key", "<i4"), ("score", "<f4"), ("state", "<i4")])
# An arc that was added after packing, in a hash table. `arc` is its cell, or 0 in a free slot.
ADDED = np.dtype([("state", "i4"), ("word", "i4"), ("arc", "i4")])
MODEL = np.dtype([(name, "i8") for name in ("first", "last", "words", "longest")])

NO_CONTEXT = 0
UNCUT = -1  # as a model's `longest` state

# A state's facts, from the highest bit down. They are above every key, and so end a probe.
KEY_BITS = 30
IS_STATE = 1 << KEY_BITS
SLOTS_SHIFT, LENGTH_SHIFT = 6, 2
HAS_ADDED, EXTENDS_LEFT = 2, 1
FREE = 2**31 - 1  # the key of an unused cell

_SCRAMBLE = 0x278DDE6D
_UNSCRAMBLE = pow(_SCRAMBLE, -1, IS_STATE)


class LanguageModels(NamedTuple):
    """Several models' cells, end to end. Each numbers its own words and states."""

    models: NDArray[Any]
    cells: NDArray[Any]
    pages: Pages
    added: NDArray[Any]  # of the one model that was taught


@inlined
def key_of(word: int) -> int:
    return int(word) * _SCRAMBLE & IS_STATE - 1


@inlined
def word_of(key: int) -> int:
    return int(key) * _UNSCRAMBLE & IS_STATE - 1


@inlined
def home_slot(key: int, slots: int) -> int:
    return int(key) * int(slots) >> KEY_BITS


@inlined
def cell_at(lms: LanguageModels, lm: int, place: int) -> Any:
    """No place, even from a forged file, leads past the model's last cell, which is FREE."""
    index = lms.models[lm].first + min(place, lms.models[lm].last)
    require(lms.pages, index)
    return lms.cells[np.uint64(index)]


@inlined
def length_of(lms: LanguageModels, lm: int, state: int) -> int:
    return int(cell_at(lms, lm, state).key >> LENGTH_SHIFT & 15)


@inlined
def back_off(lms: LanguageModels, lm: int, state: int) -> tuple[float, int]:
    """The weight, and the shorter state."""
    context = cell_at(lms, lm, state)
    return float(context.score), min(int(context.state), state - 1)


@inlined
def added_slot(lms: LanguageModels, state: int, word: int) -> Any:
    """Where an added arc is listed, or else the free slot where it belongs."""
    mask = lms.added.shape[0] - 1
    slot = home_slot(key_of(key_of(state) >> 7 ^ word), mask)
    while lms.added[slot].arc and (lms.added[slot].state != state or lms.added[slot].word != word):
        slot = slot + 1 & mask
    return lms.added[slot]


@inlined
def find_arc(lms: LanguageModels, lm: int, state: int, word: int) -> int:
    """The place of the n-gram that continues `state` with `word`, or 0."""
    if state == NO_CONTEXT:
        if word < lms.models[lm].words:
            return 1 + word
        return int(added_slot(lms, state, word).arc) or 1 + UNKNOWN
    facts, key = int(cell_at(lms, lm, state).key), key_of(word)
    place = state + 1 + home_slot(key, (facts & IS_STATE - 1) >> SLOTS_SHIFT)
    found = cell_at(lms, lm, place).key
    while found < key:
        place += 1
        found = cell_at(lms, lm, place).key
    if found == key:
        return place
    return int(added_slot(lms, state, word).arc) if facts & HAS_ADDED else 0


@inlined
def follow(lms: LanguageModels, lm: int, arc: int) -> tuple[float, int]:
    """An arc's log probability, and the next state."""
    cell, longest = cell_at(lms, lm, arc), lms.models[lm].longest
    state = int(cell.state)
    while longest != UNCUT and state != NO_CONTEXT and length_of(lms, lm, state) > longest:
        state = back_off(lms, lm, state)[1]
    return float(cell.score), state


@inlined
def advance(lms: LanguageModels, lm: int, state: int, word: int) -> tuple[float, int]:
    """log p(word | state), and the state after the word."""
    total = 0.0
    while True:
        arc = find_arc(lms, lm, state, word)
        if arc:
            break
        weight, shorter = back_off(lms, lm, state)
        total, state = total + weight, shorter
    score, after = follow(lms, lm, arc)
    return total + score, after
