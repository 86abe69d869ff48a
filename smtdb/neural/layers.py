"""What the two networks share: windows of gated word vectors, and learning by AdaGrad.

A window is Σ over offsets k of gate[k] ⊙ vector[word at k]. Unlike a full matrix for each offset,
gates cost one multiplication a unit, so the networks train in seconds with no matrix library.
"""

from collections.abc import Iterator
from typing import TypeVar

import numpy as np

from smtdb.arrays import Floats, Ints
from smtdb.compiled import inlined_vectorized
from smtdb.neural.networks import AFTER, BEFORE, Examples

Network = TypeVar("Network", bound=tuple[Floats, ...])

LONGEST = 100  # source words in a pair that is learnt from
ZERO = np.float32(0)

_PAIRS_AT_ONCE = 2000
_MASKS = 1021


def vectors(rng: np.random.Generator, rows: int, units: int, spread: float) -> Floats:
    return rng.standard_normal((rows, units), np.float32) * np.float32(spread)


def dropout_masks(rng: np.random.Generator, units: int, share: float) -> Floats:
    return ((rng.random((_MASKS, units)) >= share) / (1 - share)).astype(np.float32)


def accumulators(network: Network) -> Network:
    """For each row of parameters, the sum of its squared gradients so far."""
    return type(network)(*(np.full((len(part), 1), 1e-3, np.float32) for part in network))


def batches(
    examples: Examples, passes: float, rng: np.random.Generator
) -> Iterator[tuple[Ints, float]]:
    """Pairs in random order, each batch with the share of the work that is still to do."""
    lengths = np.diff(examples.source.starts)
    usable = np.flatnonzero((lengths > 0) & (lengths <= LONGEST))
    order = np.concatenate([rng.permutation(usable) for _ in range(int(np.ceil(passes)))])
    order = order[: int(len(usable) * passes)]
    for start in range(0, len(order), _PAIRS_AT_ONCE):
        yield order[start : start + _PAIRS_AT_ONCE], 1 - start / len(order)


@inlined_vectorized
def draw(seed: Ints, choices: int) -> int:
    """A random number below `choices`, from a linear congruential generator."""
    seed[0] = seed[0] * 6364136223846793005 + 1442695040888963407
    return int(((seed[0] >> 33) & 0x7FFFFFFF) * choices >> 31)


@inlined_vectorized
def word_at(words: Ints, position: int) -> int:
    """Positions count from 1."""
    if position < 1:
        return BEFORE
    return AFTER if position > words.shape[0] else int(words[position - 1])


@inlined_vectorized
def clear(vector: Floats) -> None:
    for unit in range(vector.shape[0]):
        vector[unit] = 0


@inlined_vectorized
def add(vector: Floats, other: Floats, factor: float) -> None:
    for unit in range(vector.shape[0]):
        vector[unit] += np.float32(factor) * other[unit]


@inlined_vectorized
def add_product(vector: Floats, one: Floats, other: Floats) -> None:
    for unit in range(vector.shape[0]):
        vector[unit] += one[unit] * other[unit]


@inlined_vectorized
def dot(one: Floats, other: Floats) -> float:
    total = ZERO
    for unit in range(one.shape[0]):
        total += one[unit] * other[unit]
    return float(total)


@inlined_vectorized
def descend(table: Floats, squares: Floats, row: int, gradient: Floats, rate: float) -> None:
    """One AdaGrad step on a row. The gradient is cleared."""
    squares[row, 0] += dot(gradient, gradient) / gradient.shape[0]
    add(table[row], gradient, -rate / np.sqrt(squares[row, 0]))
    clear(gradient)


@inlined_vectorized
def read_windows(words: Ints, table: Floats, gates: Floats, out: Floats) -> None:
    """The window at each position, from 0 (before the sentence) to one past its end."""
    reach = gates.shape[0] // 2
    for position in range(words.shape[0] + 2):
        clear(out[position])
        for k in range(gates.shape[0]):
            add_product(out[position], gates[k], table[word_at(words, position + k - reach)])


@inlined_vectorized
def learn_windows(
    words: Ints,
    table: Floats,
    gates: Floats,
    gate_squares: Floats,
    errors: Floats,
    word_errors: Floats,
    spare: Floats,
    rate: float,
) -> None:
    """Step the gates by the windows' gradients, and pass those on to the words. Clears `errors`."""
    reach, last = gates.shape[0] // 2, words.shape[0] + 1
    for k in range(gates.shape[0]):
        for position in range(last + 1):
            read = min(max(position + k - reach, 0), last)
            add_product(spare, errors[position], table[word_at(words, read)])
            add_product(word_errors[read], errors[position], gates[k])
        descend(gates, gate_squares, k, spare, rate)
    for position in range(last + 1):
        clear(errors[position])


@inlined_vectorized
def learn_words(words: Ints, table: Floats, squares: Floats, errors: Floats, rate: float) -> None:
    for position in range(words.shape[0] + 2):
        descend(table, squares, word_at(words, position), errors[position], rate)
