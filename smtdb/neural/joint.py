"""Training the joint network (after Devlin et al. 2014).

    h = relu(window at the anchor + window at the last anchor + Σ gate[k] ⊙ vector[k-th last word])
    s(e) = output[e] · h + bias[e]

It learns by noise-contrastive estimation: to tell the true word from k words drawn from q, which
is mostly the other translations of the anchor's word, and otherwise any word. So s(e) tends to
log p(e | context) - log q(e): what the context adds to the lexicon. No softmax is ever needed.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints, starts_of
from smtdb.compiled import inlined_vectorized, vectorized
from smtdb.neural import layers
from smtdb.neural.layers import LONGEST, ZERO, add, add_product, clear, descend, dot, draw
from smtdb.neural.networks import BEFORE, HIDDEN, HISTORY, Examples, JointNetwork

UNITS = 192
RATE = 0.15
DROPOUT = 0.1

_REACH, _REACH_BEFORE = 4, 1
_OUTPUT_PACE = 0.5
_NOISE_WORDS = 10
_ANY_WORD_PERCENT = 30
_HIDE_PERCENT = 15  # so that it can also estimate a phrase out of context

_HERE, _BEFORE, _HERE_ERRORS, _BEFORE_ERRORS, _WORD_ERRORS = range(5)
_UNITS, _ERROR, _SPARE = range(3)


class _Work(NamedTuple):
    rivals: Ints  # the target words, sorted by their anchors' words
    rival_starts: Ints
    masks: Floats
    windows: Floats  # [kind, position, unit]
    vectors: Floats
    history: Ints
    seed: Ints


def train(
    examples: Examples,
    words: tuple[int, int],
    passes: float,
    seed: int,
    report: Callable[[int, float], None],
) -> JointNetwork:
    """`words` are the sizes of the vocabularies. `report` hears of pairs done, and their loss."""
    rng = np.random.default_rng([seed, 1])
    network = JointNetwork(
        layers.vectors(rng, words[0], UNITS, 0.1),
        layers.vectors(rng, 2 * _REACH + 1, UNITS, 0.5),
        layers.vectors(rng, 2 * _REACH_BEFORE + 1, UNITS, 0.5),
        layers.vectors(rng, words[1], UNITS, 0.1),
        layers.vectors(rng, HISTORY, UNITS, 1.0),
        layers.vectors(rng, words[1], UNITS, 0.02),
        np.zeros((words[1], 1), np.float32),
    )
    work, squares = _work(examples, words[0], rng), layers.accumulators(network)
    for pairs, to_do in layers.batches(examples, passes, rng):
        report(len(pairs), _learn(examples, pairs, network, squares, work, RATE * to_do))
    return network


def _work(examples: Examples, source_words: int, rng: np.random.Generator) -> _Work:
    first_words = examples.source.starts[:-1].repeat(np.diff(examples.target.starts))
    anchored = examples.source.words[first_words + examples.anchors - 1]
    return _Work(
        examples.target.words[np.argsort(anchored, kind="stable")],
        starts_of(np.bincount(anchored, minlength=source_words)),
        layers.dropout_masks(rng, UNITS, DROPOUT),
        np.zeros((5, LONGEST + 2, UNITS), np.float32),
        np.zeros((3, UNITS), np.float32),
        np.zeros(HISTORY, np.int32),
        rng.integers(1 << 62, size=1),
    )


@vectorized
def _learn(
    examples: Examples,
    pairs: Ints,
    net: JointNetwork,
    squares: JointNetwork,
    work: _Work,
    rate: float,
) -> float:
    """Gives the mean loss for a word."""
    loss, count, windows = 0.0, 0, work.windows
    units, error, spare = work.vectors[_UNITS], work.vectors[_ERROR], work.vectors[_SPARE]
    for pair in pairs:
        source = examples.source.words[
            examples.source.starts[pair] : examples.source.starts[pair + 1]
        ]
        layers.read_windows(source, net.source, net.here, windows[_HERE])
        layers.read_windows(source, net.source, net.before, windows[_BEFORE])
        first, last_anchor = examples.target.starts[pair], 0
        for place in range(first, examples.target.starts[pair + 1]):
            anchor = examples.anchors[place]
            known = draw(work.seed, HISTORY) if draw(work.seed, 100) < _HIDE_PERCENT else HISTORY
            clear(units)
            add(units, windows[_HERE, anchor], 1.0)
            add(units, windows[_BEFORE, last_anchor], 1.0 * (known > 0))
            for k in range(HISTORY):
                earlier = examples.target.words[place - k - 1] if place - k > first else BEFORE
                work.history[k] = earlier if k < known else HIDDEN
                add_product(units, net.history[k], net.target[work.history[k]])

            word = examples.target.words[place]
            loss += _contrast(net, squares, work, source[anchor - 1], word, rate)

            add(windows[_HERE_ERRORS, anchor], error, 1.0)
            add(windows[_BEFORE_ERRORS, last_anchor], error, 1.0 * (known > 0))
            for k in range(HISTORY):
                add_product(spare, error, net.target[work.history[k]])
                descend(net.history, squares.history, k, spare, rate)
                add_product(spare, error, net.history[k])
                descend(net.target, squares.target, work.history[k], spare, rate)
            last_anchor, count = anchor, count + 1
        for gates, own, kind in ((net.here, squares.here, 0), (net.before, squares.before, 1)):
            errors = windows[_HERE_ERRORS + kind]
            layers.learn_windows(
                source, net.source, gates, own, errors, windows[_WORD_ERRORS], spare, rate
            )
        layers.learn_words(source, net.source, squares.source, windows[_WORD_ERRORS], rate)
    return loss / max(count, 1)


@inlined_vectorized
def _contrast(
    net: JointNetwork, squares: JointNetwork, work: _Work, anchored: int, truth: int, rate: float
) -> float:
    """Learn to tell a word from noise, and leave the gradient of the units in `_ERROR`."""
    units, error = work.vectors[_UNITS], work.vectors[_ERROR]
    mask = work.masks[draw(work.seed, work.masks.shape[0])]
    for unit in range(units.shape[0]):
        units[unit] = max(units[unit], ZERO) * mask[unit]
    clear(error)
    loss, power = 0.0, dot(units, units) / units.shape[0]
    for sample in range(_NOISE_WORDS + 1):
        first, end = work.rival_starts[anchored], work.rival_starts[anchored + 1]
        if draw(work.seed, 100) < _ANY_WORD_PERCENT:
            first, end = 0, work.rivals.shape[0]
        word = work.rivals[first + draw(work.seed, end - first)] if sample else truth
        odds = np.exp(min(dot(net.output[word], units) + net.bias[word, 0], 30.0)) / _NOISE_WORDS
        slope = odds / (1 + odds) - (sample == 0)
        loss -= np.log(1 - abs(slope) + 1e-9)
        add(error, net.output[word], slope)
        squares.output[word, 0] += slope * slope * power
        squares.bias[word, 0] += slope * slope
        add(
            net.output[word], units, -_OUTPUT_PACE * rate * slope / np.sqrt(squares.output[word, 0])
        )
        net.bias[word, 0] -= rate * slope / np.sqrt(squares.bias[word, 0])
    for unit in range(units.shape[0]):
        error[unit] *= mask[unit] if units[unit] > 0 else ZERO
    return float(loss)
