"""Word classes from the words' neighbours, by the exchange algorithm (Kneser and Ney 1993).

The classes are those of the best class bigram model that moving one word at a time can reach.
With h(n) = n log n, its log likelihood is, but for a constant,

    sum over class pairs of h(N(c, d))  -  2 * sum over classes of h(N(c))

Class 0 holds NULL alone, which marks the edges of sentences here.
"""

from typing import NamedTuple

import numpy as np

from smtdb.align.grid import FIRST_WORD, UNSEEN
from smtdb.align.soft_links import Tally
from smtdb.align.table import PairTable
from smtdb.arrays import Floats, Ints
from smtdb.compiled import in_place, inlined

_SWEEPS = 5
_TABULATED = 1 << 16  # counts below this have h looked up


class _Neighbours(NamedTuple):
    starts: Ints
    words: Ints
    counts: Ints

    @classmethod
    def of(cls, words: Ints, others: Ints, size: int) -> "_Neighbours":
        keys, counts = Tally.of(words, others, np.ones(len(words), np.float32))
        return cls(*PairTable.of_keys(keys, size, size)[:2], counts.astype(np.int64))


class _State(NamedTuple):
    classes: Ints
    pairs: Ints  # N(c, d)
    sizes: Ints  # N(c)
    around: Ints  # of the word in hand: how often each class comes after it [0], and before it [1]
    gains: Floats
    h: Floats


def induce(text: Ints, size: int, count: int) -> Ints:
    """A class from 1 to `count` for each of `size` grid numbers. NULL is before each sentence."""
    following = np.roll(text, -1)
    frequencies = np.bincount(text, minlength=size)
    order = FIRST_WORD + np.argsort(-frequencies[FIRST_WORD:], kind="stable")
    classes = np.zeros(size, np.int32)
    classes[order] = np.minimum(np.arange(1, len(order) + 1), count)
    pairs = np.bincount(
        classes[text] * (count + 1) + classes[following], minlength=(count + 1) ** 2
    )
    pairs = pairs.reshape(count + 1, count + 1)
    n = np.arange(_TABULATED)
    h: Floats = np.multiply(n, np.log(np.maximum(n, 1)), dtype=np.float64)
    around = np.zeros((2, count + 1), np.int64)
    state = _State(classes, pairs, pairs.sum(axis=1), around, np.zeros(count + 1), h)
    after, before = _Neighbours.of(text, following, size), _Neighbours.of(following, text, size)
    for _ in range(_SWEEPS):
        if not _sweep(order, after, before, state):
            break
    classes[UNSEEN] = np.bincount(classes[order[len(order) // 2 :]]).argmax()  # like a rare word
    return classes


@in_place
def _sweep(order: Ints, after: _Neighbours, before: _Neighbours, state: _State) -> int:
    moved = 0
    for word in order:
        repeats, total = _count_classes(word, after, state.classes, state.around[0])
        _count_classes(word, before, state.classes, state.around[1])
        best = old = state.classes[word] + 0  # as 64 bits, like the candidates
        _add(state, old, -1, repeats, total)
        _weigh_classes(state, repeats, total)
        for candidate in range(1, state.gains.shape[0]):
            if state.gains[candidate] > state.gains[best] + 1e-6:
                best = candidate
        _add(state, best, 1, repeats, total)
        state.classes[word] = best
        moved += best != old
    return moved


@inlined
def _count_classes(word: int, others: _Neighbours, classes: Ints, counts: Ints) -> tuple[int, int]:
    """Also gives how often the word is its own neighbour, and how often it occurs."""
    repeats = total = 0
    for c in range(counts.shape[0]):
        counts[c] = 0
    for slot in range(others.starts[word], others.starts[word + 1]):
        total += others.counts[slot]
        if others.words[slot] == word:
            repeats = others.counts[slot]
        else:
            counts[classes[others.words[slot]]] += others.counts[slot]
    return repeats, total


@inlined
def _add(state: _State, c: int, sign: int, repeats: int, total: int) -> None:
    for d in range(state.sizes.shape[0]):
        state.pairs[c, d] += sign * state.around[0, d]
        state.pairs[d, c] += sign * state.around[1, d]
    state.pairs[c, c] += sign * repeats
    state.sizes[c] += sign * total


@inlined
def _weigh_classes(state: _State, repeats: int, total: int) -> None:
    """What the likelihood gains if the word in hand, now in no class, joins each class."""
    count, (after, before) = state.sizes.shape[0], (state.around[0], state.around[1])
    for c in range(count):
        state.gains[c] = _growth(state.h, state.pairs[c, c], after[c] + before[c] + repeats)
        state.gains[c] -= 2 * _growth(state.h, state.sizes[c], total)
    for d in range(count):
        for c in range(count if after[d] else 0):
            state.gains[c] += _growth(state.h, state.pairs[c, d], after[d]) * (c != d)
        for c in range(count if before[d] else 0):
            state.gains[c] += _growth(state.h, state.pairs[d, c], before[d]) * (c != d)


@inlined
def _growth(h: Floats, old: int, more: int) -> float:
    new = old + more
    if new < h.shape[0]:
        return float(h[new] - h[old])
    return float(new * np.log(new) - old * np.log(max(old, 1)))
