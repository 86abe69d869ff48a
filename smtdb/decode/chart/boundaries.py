"""Language model state at both ends of a chart hypothesis.

On the right it is the usual state. On the left it is the first words: they were scored without
their context, as an estimate, and are scored again when something is put before them. They stop
as soon as no earlier word could change a later score, so there are at most n - 1 of them.
"""

from typing import NamedTuple

import numpy as np

from smtdb.arrays import Ints
from smtdb.compiled import inlined
from smtdb.decode.containers import Records, mix, records
from smtdb.lm.automaton import (
    EXTENDS_LEFT,
    NO_CONTEXT,
    LanguageModels,
    advance,
    back_off,
    cell_at,
    find_arc,
    length_of,
)

# OPEN: every word is a first word. CLOSED: the words after them are final.
# BACKS_OFF: so are they, but the next one still pays the back-off weight of any longer context.
OPEN, CLOSED, BACKS_OFF = range(3)

_BOUNDARY = np.dtype([("estimate", "f8"), ("state", "i4"), ("length", "i2"), ("left", "i2")])


class Boundaries(NamedTuple):
    ends: Records  # [hypothesis, language model]
    first_words: Ints  # [hypothesis, language model, place]

    @classmethod
    def with_room(cls, hypotheses: int, models: int, order: int) -> "Boundaries":
        ends = records((hypotheses, models), _BOUNDARY)
        return cls(ends, np.empty((hypotheses, models, order), np.int32))


@inlined
def start(boundaries: Boundaries, node: int, lm: int) -> None:
    ends = boundaries.ends[node, lm]
    ends.estimate, ends.state, ends.length, ends.left = 0.0, NO_CONTEXT, 0, OPEN


@inlined
def copy(boundaries: Boundaries, node: int, lm: int, other: int) -> None:
    boundaries.ends[node, lm] = boundaries.ends[other, lm]
    for place in range(boundaries.ends[other, lm].length):
        boundaries.first_words[node, lm, place] = boundaries.first_words[other, lm, place]


@inlined
def append_word(
    lms: LanguageModels, boundaries: Boundaries, node: int, lm: int, word: int
) -> float:
    """Put a word after the hypothesis, and give its score."""
    ends = boundaries.ends[node, lm]
    if ends.left == OPEN and not find_arc(lms, lm, ends.state, word):
        ends.left = BACKS_OFF
    score, ends.state = advance(lms, lm, ends.state, word)
    if ends.left == OPEN:
        boundaries.first_words[node, lm, ends.length] = word
        ends.length += 1
        ends.estimate += score
        extends_left = cell_at(lms, lm, ends.state).key & EXTENDS_LEFT
        has_room = ends.length < boundaries.first_words.shape[2]
        if not (length_of(lms, lm, ends.state) == ends.length and extends_left and has_room):
            ends.left = CLOSED
    return score


@inlined
def append_child(
    lms: LanguageModels, boundaries: Boundaries, node: int, lm: int, child: int
) -> float:
    """Put another hypothesis's words after this one's, and give the change in their score."""
    ends, other = boundaries.ends[node, lm], boundaries.ends[child, lm]
    if ends.left == OPEN and ends.length == 0:
        copy(boundaries, node, lm, child)
        return 0.0
    change = -other.estimate
    for place in range(other.length):
        change += append_word(lms, boundaries, node, lm, boundaries.first_words[child, lm, place])
    if other.left == BACKS_OFF:
        state = int(ends.state)
        while state != NO_CONTEXT and length_of(lms, lm, state) > other.length:
            weight, state = back_off(lms, lm, state)
            change += weight
    if other.left != OPEN:
        ends.state = other.state
        if ends.left == OPEN:
            ends.left = other.left
    return float(change)


@inlined
def sign(boundaries: Boundaries, node: int, signature: int) -> int:
    """Fold in all that the language models know of a hypothesis."""
    for lm in range(boundaries.ends.shape[1]):
        ends = boundaries.ends[node, lm]
        signature = mix(signature, ends.state * 4 + ends.left)
        for place in range(ends.length):
            signature = mix(signature, boundaries.first_words[node, lm, place])
    return signature
