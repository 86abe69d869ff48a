"""Training the jump network: where does the next target word's anchor lie?

    h(i, j) = relu(window at i + window at j + distance[j - i] + gate ⊙ Σ vectors between them)
    p(j | i) = softmax over j of output · h(i, j)

Position 0 is before the sentence, and the last jump lands just past its end. Nothing here depends
on the target, so search reads a sentence's jumps from one small table.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints
from smtdb.compiled import inlined_vectorized, vectorized
from smtdb.neural import layers
from smtdb.neural.jump_scores import (
    LANDING,
    ORIGIN,
    SUMS,
    distance_row,
    passed_over,
    read_sentence,
    score_landings,
)
from smtdb.neural.layers import LONGEST, ZERO, add, add_product, clear, descend, draw
from smtdb.neural.networks import LONGEST_JUMP, Examples, JumpNetwork

UNITS = 96
RATE = 0.2
DROPOUT = 0.15

_REACH = 3
_LEAST_SLOPE = 0.003
_SHARED_PACE = 0.3  # of what all words share, beside a word's own vector


class _Work(NamedTuple):
    masks: Floats
    windows: Floats  # [kind, position, unit]
    errors: Floats  # the same shape
    word_errors: Floats
    gradients: JumpNetwork  # of the parts that all words share
    units: Floats  # [landing, unit]
    scores: Floats
    spare: Floats
    seed: Ints


def train(
    examples: Examples,
    words: tuple[int, int],
    passes: float,
    seed: int,
    report: Callable[[int, float], None],
) -> JumpNetwork:
    """`words` are the sizes of the vocabularies. `report` hears of pairs done, and their loss."""
    rng = np.random.default_rng([seed, 2])
    network = JumpNetwork(
        layers.vectors(rng, words[0], UNITS, 0.1),
        layers.vectors(rng, 2 * _REACH + 1, UNITS, 0.5),
        layers.vectors(rng, 2 * _REACH + 1, UNITS, 0.5),
        layers.vectors(rng, 2, UNITS, 0.3),
        layers.vectors(rng, 2 * LONGEST_JUMP + 1, UNITS, 0.3),
        layers.vectors(rng, 1, UNITS, 0.1),
    )
    work, squares = _work(network, rng), layers.accumulators(network)
    for pairs, to_do in layers.batches(examples, passes, rng):
        report(len(pairs), _learn(examples, pairs, network, squares, work, RATE * to_do))
    return network


def _work(network: JumpNetwork, rng: np.random.Generator) -> _Work:
    by_position = np.zeros((3, LONGEST + 2, UNITS), np.float32)
    return _Work(
        layers.dropout_masks(rng, UNITS, DROPOUT),
        by_position,
        by_position.copy(),
        by_position[0].copy(),
        JumpNetwork(*map(np.zeros_like, network)),
        by_position[0].copy(),
        np.zeros(LONGEST + 2, np.float32),
        np.zeros(UNITS, np.float32),
        rng.integers(1 << 62, size=1),
    )


@vectorized
def _learn(
    examples: Examples,
    pairs: Ints,
    net: JumpNetwork,
    squares: JumpNetwork,
    work: _Work,
    rate: float,
) -> float:
    """Gives the mean loss for a jump."""
    loss, count, errors, spare = 0.0, 0, work.errors, work.spare
    for pair in pairs:
        source = examples.source.words[
            examples.source.starts[pair] : examples.source.starts[pair + 1]
        ]
        read_sentence(net, source, work.windows)
        origin, past_end, end = 0, source.shape[0] + 1, examples.target.starts[pair + 1]
        for place in range(examples.target.starts[pair], end + 1):
            landing = examples.anchors[place] if place < end else past_end
            mask = work.masks[draw(work.seed, work.masks.shape[0])]
            score_landings(net, work.windows, mask, origin, past_end, work.units, work.scores)
            loss, count = loss - work.scores[landing], count + 1
            # Unlikely rivals are skipped. The slopes must still sum to 0, or all scores drift up.
            taken = 0.0
            for rival in range(1, past_end + 2):
                slope = np.exp(work.scores[rival]) if rival <= past_end else -taken
                if rival != landing and abs(slope) > _LEAST_SLOPE:
                    _pass_back(net, work, mask, origin, rival if slope > 0 else landing, slope)
                    taken += slope
            origin = landing

        # A word is in every running sum after it.
        for position in range(past_end - 1, 0, -1):
            add(spare, errors[SUMS, position + 1], 1.0)
            add(work.word_errors[position], spare, 1.0)
        for position in range(past_end + 1):
            clear(errors[SUMS, position])
        clear(spare)
        for gates, own, kind in (
            (net.origin, squares.origin, 0),
            (net.landing, squares.landing, 1),
        ):
            layers.learn_windows(
                source,
                net.source,
                gates,
                own,
                errors[kind],
                work.word_errors,
                spare,
                _SHARED_PACE * rate,
            )
        layers.learn_words(source, net.source, squares.source, work.word_errors, rate)
        for table, own, gradient in (
            (net.passed, squares.passed, work.gradients.passed),
            (net.distance, squares.distance, work.gradients.distance),
            (net.output, squares.output, work.gradients.output),
        ):
            for row in range(table.shape[0]):
                descend(table, own, row, gradient[row], _SHARED_PACE * rate)
    return float(loss / max(count, 1))


@inlined_vectorized
def _pass_back(
    net: JumpNetwork, work: _Work, mask: Floats, origin: int, landing: int, slope: float
) -> None:
    """Add the gradients of one landing's score."""
    units, errors, sums = work.units[landing], work.errors, work.windows[SUMS]
    add(work.gradients.output[0], units, slope)
    for unit in range(units.shape[0]):
        is_on = units[unit] > 0
        units[unit] = np.float32(slope) * net.output[0, unit] * mask[unit] if is_on else ZERO
    add(errors[ORIGIN, origin], units, 1.0)
    add(errors[LANDING, landing], units, 1.0)
    add(work.gradients.distance[distance_row(origin, landing)], units, 1.0)
    first, end, way = passed_over(origin, landing)
    if first < end:
        gradient, spare = work.gradients.passed[way], work.spare
        for unit in range(units.shape[0]):
            gradient[unit] += units[unit] * (sums[end, unit] - sums[first, unit])
        add_product(spare, units, net.passed[way])
        add(errors[SUMS, end], spare, 1.0)
        add(errors[SUMS, first], spare, -1.0)
        clear(spare)
