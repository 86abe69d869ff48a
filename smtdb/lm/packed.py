"""A back-off language model packed for search, as an automaton.

A *state* is a context that can still matter: the longest suffix of the words so far that some
n-gram continues, or that has a back-off weight. State 0 is the empty context. An *arc* is an
n-gram: from its context's state, on its last word, to the next state. Where there is no arc,

    log p(w | state) = backoff(state) + log p(w | shorter(state)).

Unigram arcs are indexed by word, and the rest follow in a hash table with linear probing. Keys are
exact, so there are no false hits. Scores are natural logarithms.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from smtdb.arrays import Flags, Floats, Ints
from smtdb.lm.ngrams import BEGIN, END, MARKERS, UNKNOWN, Grams, NGrams, spelling

ARC = np.dtype([("key", "<i8"), ("log_prob", "<f4"), ("next", "<i4")])
STATE = np.dtype(
    [
        ("backoff", "<f4"),
        ("shorter", "<i4"),
        ("followers", "<u4"),  # bit (w mod 32) is set for each arc on w: most misses end here
        ("length", "<i2"),
        ("extends_left", "<i2"),  # whether it is the suffix of a longer state
    ]
)
EMPTY = -1  # the key of a free slot

_LOAD_FACTOR = 0.7
_MISSING_UNIGRAM = -100.0  # log10, as in KenLM


def home_slot(key: Any, slots: Any) -> Any:
    """Where probing for `state << 32 | word` starts. It serves arrays and compiled code alike."""
    mixed = np.uint64(key) * np.uint64(0x9E3779B97F4A7C15)
    return np.int64((mixed >> np.uint64(32)) * np.uint64(slots) >> np.uint64(32))


@dataclass(frozen=True)
class PackedLM:
    vocabulary: list[str]
    order: int
    arcs: NDArray[Any]
    states: NDArray[Any]
    slots: int

    def arrays(self) -> dict[str, NDArray[Any]]:
        return {
            "arcs": self.arcs.view("<i4"),
            "states": self.states.view("<i4"),
            "slots": np.array([self.slots], np.int32),
        }

    @classmethod
    def from_arrays(
        cls, vocabulary: list[str], order: int, load: Callable[[str, Any], NDArray[Any]]
    ) -> "PackedLM":
        """`load(name, dtype)` gives each of `arrays`. ValueError if search could not trust them."""
        arcs, states = load("arcs", np.int32).view(ARC), load("states", np.int32).view(STATE)
        [slots] = load("slots", np.int32).tolist()
        shorter = states["shorter"]
        if not (
            tuple(vocabulary[:3]) == MARKERS
            and 0 < slots < len(arcs) - len(vocabulary)
            and arcs["key"][-1] == EMPTY
            and 0 <= arcs["next"].min() <= arcs["next"].max() < len(states)
            and shorter.min() >= 0
            and (shorter[1:] < np.arange(1, len(states))).all()
            and np.isfinite(arcs["log_prob"]).all()
            and np.isfinite(states["backoff"]).all()
        ):
            raise ValueError("its arcs and states do not fit together")
        return cls(vocabulary, order, arcs, states, slots)

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.vocabulary)}

    def number(self, token: str) -> int:
        return self._numbers.get(spelling(token), UNKNOWN)

    def truncated(self, order: int) -> "PackedLM":
        """The model that remembers at most `order - 1` words."""
        if order >= self.order:
            return self
        arcs = self.arcs.copy()
        for _ in range(self.order - order):
            too_long = self.states["length"][arcs["next"]] >= order
            arcs["next"][too_long] = self.states["shorter"][arcs["next"][too_long]]
        return replace(self, order=order, arcs=arcs)

    def log10_sentence(self, tokens: Sequence[str]) -> float:
        """The probability of a whole sentence, with its end. This is the slow, plain walk."""
        total, state = 0.0, int(self.arcs["next"][BEGIN])
        for word in [*map(self.number, tokens), END]:
            while (arc := self._arc(state, word)) is None:
                total += float(self.states["backoff"][state])
                state = int(self.states["shorter"][state])
            total += float(self.arcs["log_prob"][arc])
            state = int(self.arcs["next"][arc])
        return total / math.log(10)

    def _arc(self, state: int, word: int) -> int | None:
        if state == 0:
            return word
        key = state << 32 | word
        slot = len(self.vocabulary) + int(home_slot(np.array([key]), self.slots)[0])
        while self.arcs["key"][slot] not in (key, EMPTY):
            slot += 1
        return slot if self.arcs["key"][slot] == key else None


class _Level(NamedTuple):
    """The n-grams of one length, sorted, each tied to two of the level below."""

    keys: Ints  # context << 32 | last word
    suffix: Ints
    log_prob: Floats
    backoff: Floats

    @property
    def context(self) -> Ints:
        return self.keys >> 32

    @property
    def word(self) -> Ints:
        return self.keys & 0xFFFFFFFF


class _Gap(Exception):
    """An n-gram's context or suffix is not listed, as in some pruned ARPA files."""


def pack(ngrams: NGrams) -> PackedLM:
    words = len(ngrams.vocabulary)
    try:
        levels = _levels(ngrams.orders, words)
    except _Gap:
        levels = _levels(_without_gaps(ngrams.orders), words)
    states, keys, log_probs, nexts = _automaton(levels)

    slots = int((len(keys) - words) / _LOAD_FACTOR) + 1
    home = home_slot(keys[words:], slots)
    by_home = np.argsort(home)
    rank = np.arange(len(home))
    places = np.arange(len(keys))
    # In order of home slot, each key takes its home or the slot after its predecessor's.
    places[words + by_home] = words + np.maximum.accumulate(home[by_home] - rank) + rank
    arcs = np.zeros(max(words + slots, int(places.max()) + 1) + 1, ARC)
    arcs["key"] = EMPTY
    arcs["key"][places], arcs["log_prob"][places], arcs["next"][places] = keys, log_probs, nexts
    return PackedLM(ngrams.vocabulary, len(levels), arcs, states, slots)


def _natural(log10: Floats) -> Floats:
    return (np.clip(log10, -1e4, 1e4) * math.log(10)).astype(np.float32)


def _levels(orders: list[Grams], words: int) -> list[_Level]:
    log10_prob, log10_backoff = np.full(words, _MISSING_UNIGRAM), np.zeros(words)
    log10_prob[orders[0].words[:, 0]] = orders[0].log10_prob
    log10_backoff[orders[0].words[:, 0]] = orders[0].log10_backoff
    root = np.zeros(words, np.int64)
    levels = [_Level(np.arange(words), root, _natural(log10_prob), _natural(log10_backoff))]
    for grams in orders[1:]:
        context: Ints = grams.words[:, 0].astype(np.int64)
        for position, level in enumerate(levels[1:], 1):
            context = _find(level, context, grams.words[:, position])
        keys = context << 32 | grams.words[:, -1]
        by_key = np.argsort(keys, kind="stable")
        below, context = levels[-1], context[by_key]
        suffix = _find(below, below.suffix[context], grams.words[by_key, -1])
        log_prob = _natural(grams.log10_prob[by_key])
        filler = np.isnan(log_prob)
        log_prob[filler] = below.backoff[context[filler]] + below.log_prob[suffix[filler]]
        levels.append(_Level(keys[by_key], suffix, log_prob, _natural(grams.log10_backoff[by_key])))
    return levels


def _find(level: _Level, context: Ints, word: Ints) -> Ints:
    keys = context << 32 | word
    found = np.searchsorted(level.keys, keys)
    if (found == len(level.keys)).any() or (level.keys[found] != keys).any():
        raise _Gap
    return found


def _without_gaps(orders: list[Grams]) -> list[Grams]:
    """List each missing context and suffix, with NaN for the probability that back-off gives it."""
    orders = list(orders)
    for lower in range(len(orders) - 2, 0, -1):
        listed, longer = orders[lower], orders[lower + 1].words
        needed = np.concatenate([listed.words, longer[:, :-1], longer[:, 1:]])
        words, first = np.unique(needed, axis=0, return_index=True)
        row = np.minimum(first, len(listed.words))
        log10_prob = np.append(listed.log10_prob, np.nan)[row]
        orders[lower] = Grams(words, log10_prob, np.append(listed.log10_backoff, 0)[row])
    return orders


def _contexts_that_matter(levels: list[_Level]) -> list[Flags]:
    matters = [np.zeros(len(levels[-1].keys), np.bool_)]
    for level, above in zip(levels[-2::-1], levels[:0:-1], strict=True):
        flags = level.backoff != 0
        flags[above.context] = True
        flags[above.suffix[matters[0]]] = True
        matters.insert(0, flags)
    return matters


def _automaton(levels: list[_Level]) -> tuple[NDArray[Any], Ints, Floats, Ints]:
    """The states, and each arc's key, score and next state."""
    matters = _contexts_that_matter(levels)
    states = np.zeros(1 + sum(int(flags.sum()) for flags in matters), STATE)
    keys, nexts = [], []
    state_after, first = np.zeros(1, np.int32), 1  # for each n-gram of the level below
    for length, (level, flags) in enumerate(zip(levels, matters, strict=True), 1):
        origin = state_after[level.context]
        keys.append(origin.astype(np.int64) << 32 | level.word)
        np.bitwise_or.at(states["followers"], origin, (1 << (level.word & 31)).astype(np.uint32))
        state_after = state_after[level.suffix]
        new = np.arange(first, first + flags.sum())
        states["backoff"][new], states["length"][new] = level.backoff[flags], length
        states["shorter"][new] = state_after[flags]
        states["extends_left"][state_after[flags]] = True
        state_after[flags] = new
        nexts.append(state_after)
        first += len(new)
    log_probs = np.concatenate([level.log_prob for level in levels])
    return states, np.concatenate(keys), log_probs, np.concatenate(nexts)
