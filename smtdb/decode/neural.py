"""The two neural features: how well each word fits its context, and how likely each jump is.

All that depends on the source alone is computed once for a sentence. A word then costs five vector
additions and a dot product. The state is the last anchor and the last three words, in one integer.
"""

from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints, Sentences
from smtdb.compiled import inlined_vectorized, vectorized
from smtdb.neural.jump_scores import read_sentence, score_landings
from smtdb.neural.layers import ZERO, read_windows
from smtdb.neural.networks import BEFORE, HIDDEN, HISTORY, JointNetwork, JumpNetwork

WORST_FIT, BEST_FIT = -15.0, 4.0  # a word's score is clipped to these

_BITS, _ANCHOR_SHIFT = 16, 16 * HISTORY
_WORD_MASK, _HISTORY_MASK = (1 << _BITS) - 1, (1 << _ANCHOR_SHIFT) - 1
_EVERY_PLACE = sum(1 << _BITS * k for k in range(HISTORY))

START = BEFORE * _EVERY_PLACE


class Networks(NamedTuple):
    joint: JointNetwork
    jump: JumpNetwork
    history: Floats  # [k, word]: the joint network's vector of the k-th last word, gated

    @classmethod
    def of(cls, joint: JointNetwork, jump: JumpNetwork) -> "Networks":
        return cls(joint, jump, joint.history[:, None] * joint.target)


class Neural(NamedTuple):
    """The networks, ready for one sentence and its rows."""

    words: Ints  # the rows' target words, as the joint network numbers them
    anchors: Ints  # of those words, counting from 1
    here: Floats  # [anchor, unit]
    before: Floats  # with a last row of zeros, for an anchor that is not known yet
    history: Floats
    output: Floats
    bias: Floats
    jumps: Floats  # [anchor, next anchor]; the last row holds each column's best
    word_weight: float
    jump_weight: float


def _nothing(*shape: int) -> Floats:
    return np.zeros(shape, np.float32)


_NO_WORDS = np.zeros(0, np.int32)
ABSENT = Neural(
    _NO_WORDS,
    _NO_WORDS,
    _nothing(0, 0),
    _nothing(0, 0),
    _nothing(0, 0, 0),
    _nothing(0, 0),
    _nothing(0, 0),
    _nothing(0, 0),
    0.0,
    0.0,
)


def prepare(
    networks: Networks, source: Ints, words: Ints, anchors: Ints, weights: Floats
) -> Neural:
    joint, positions = networks.joint, len(source) + 2
    neural = Neural(
        words,
        anchors,
        _nothing(positions, joint.output.shape[1]),
        _nothing(positions + 1, joint.output.shape[1]),
        networks.history,
        joint.output,
        joint.bias,
        _nothing(positions + 1, positions),
        float(weights[0]),
        float(weights[1]),
    )
    units = networks.jump.output.shape[1]
    _read(
        joint,
        networks.jump,
        source,
        neural,
        _nothing(4, positions, units),
        np.ones(units, np.float32),
    )
    neural.jumps[-1] = neural.jumps[:-2].max(axis=0)
    return neural


@vectorized
def _read(
    joint: JointNetwork, jump: JumpNetwork, source: Ints, neural: Neural, work: Floats, ones: Floats
) -> None:
    read_windows(source, joint.source, joint.here, neural.here)
    read_windows(source, joint.source, joint.before, neural.before)
    read_sentence(jump, source, work)
    for origin in range(source.shape[0] + 1):
        score_landings(jump, work, ones, origin, source.shape[0] + 1, work[3], neural.jumps[origin])


@inlined_vectorized
def is_present(neural: Neural) -> bool:
    return bool(neural.jumps.shape[0] > 0)


@inlined_vectorized
def unknown_state(neural: Neural) -> int:
    return int((neural.jumps.shape[0] - 1) << _ANCHOR_SHIFT | HIDDEN * _EVERY_PLACE)


@inlined_vectorized
def next_state(neural: Neural, state: int, place: int) -> int:
    anchor = np.int64(neural.anchors[place]) << _ANCHOR_SHIFT
    return int(anchor | (np.int64(state) << _BITS | neural.words[place]) & _HISTORY_MASK)


@inlined_vectorized
def jump_score(neural: Neural, state: int, place: int) -> float:
    return float(neural.jumps[state >> _ANCHOR_SHIFT, neural.anchors[place]])


@inlined_vectorized
def end_score(neural: Neural, state: int) -> float:
    return float(neural.jumps[state >> _ANCHOR_SHIFT, neural.jumps.shape[1] - 1])


@inlined_vectorized
def word_score(neural: Neural, state: int, place: int) -> float:
    word = neural.words[place]
    here, before = neural.here[neural.anchors[place]], neural.before[state >> _ANCHOR_SHIFT]
    last = neural.history[0, state & _WORD_MASK]
    second = neural.history[1, state >> _BITS & _WORD_MASK]
    third = neural.history[2, state >> 2 * _BITS & _WORD_MASK]
    output, total = neural.output[word], neural.bias[word, 0]
    for unit in range(output.shape[0]):
        value = here[unit] + before[unit] + last[unit] + second[unit] + third[unit]
        total += (value if value > ZERO else ZERO) * output[unit]
    return min(max(float(total), WORST_FIT), BEST_FIT)


@inlined_vectorized
def walk(neural: Neural, state: int, first: int, end: int) -> tuple[float, int]:
    """The weighted score of some of the rows' words, and the state after them."""
    total = 0.0
    for place in range(first, end):
        total += neural.word_weight * word_score(neural, state, place)
        total += neural.jump_weight * jump_score(neural, state, place)
        state = next_state(neural, state, place)
    return total, state


@vectorized
def estimate_rows(neural: Neural, starts: Ints, estimates: Floats) -> None:
    """Each row's weighted score out of context."""
    for row in range(estimates.shape[0]):
        estimates[row] = walk(neural, unknown_state(neural), starts[row], starts[row + 1])[0]


@vectorized
def step_scores(neural: Neural, starts: Ints, options: Sentences, out: Floats) -> None:
    """Each step's two features, for derivations given as options in target order."""
    for derivation in range(options.starts.shape[0] - 1):
        state = START
        for step in range(options.starts[derivation], options.starts[derivation + 1]):
            for place in range(starts[options.words[step]], starts[options.words[step] + 1]):
                out[step, 0] += word_score(neural, state, place)
                out[step, 1] += jump_score(neural, state, place)
                state = next_state(neural, state, place)
        out[options.starts[derivation + 1] - 1, 1] += end_score(neural, state)


def add_ceilings(neural: Neural, starts: Ints, ceilings: Floats) -> float:
    """Add the most that each row could score in any context. Gives the same for the last jump."""
    if neural is ABSENT:
        return 0.0
    best_jumps = (neural.jump_weight * neural.jumps[:-2].astype(np.float64)).max(axis=0)
    _add_ceilings(neural, starts, best_jumps, ceilings)
    return float(best_jumps[-1])


@vectorized
def _add_ceilings(neural: Neural, starts: Ints, best_jumps: Floats, ceilings: Floats) -> None:
    best_fit = max(neural.word_weight * BEST_FIT, neural.word_weight * WORST_FIT)
    for row in range(ceilings.shape[0]):
        state = START
        for place in range(starts[row], starts[row + 1]):
            known = place - starts[row]
            fit = neural.word_weight * word_score(neural, state, place)
            jump = neural.jump_weight * jump_score(neural, state, place)
            ceilings[row] += fit if known >= HISTORY else best_fit
            ceilings[row] += jump if known else best_jumps[neural.anchors[place]]
            state = next_state(neural, state, place)
