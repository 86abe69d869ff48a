"""A copy of a packed language model with room to spare, in which n-grams can be set or added."""

import math
import weakref
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtdb.arrays import Floats, Ints, Sentences, starts_of
from smtdb.compiled import in_place, inlined
from smtdb.lm.ngrams import UNKNOWN
from smtdb.lm.packed import ARC, EMPTY, STATE, PackedLM, home_slot

_FULLEST = 0.82  # share of the slots; past it, a miss probes too far
_LEAST_ROOM = 1024

_home_slot = inlined(home_slot)


class GrowingLM:
    def __init__(self, model: PackedLM, words: int, states: int, needed: int) -> None:
        """The first `words` and `states` of the model are in use, and `needed` n-grams are due."""
        hashed = model.arcs[len(model.vocabulary) :]
        self.room = room = max(2 * needed, len(hashed) // 32, _LEAST_ROOM)
        self.order, self.word_count, self.state_count = model.order, words, states
        self.vocabulary = model.vocabulary[:words] + [""] * room
        self.numbers = dict(zip(self.vocabulary, range(words), strict=False))
        self._states = np.zeros(states + room, STATE)
        self._states[:states] = model.states[:states]
        self._lent: list[weakref.ref[Any]] = []

        self.slots, first = model.slots, words + room
        used = np.flatnonzero(hashed["key"] != EMPTY)
        if len(used) + room > _FULLEST * self.slots:
            self.slots = 2 * (len(used) + room)
            hashed = _rehashed(hashed[used], self.slots)
        # Probing does not wrap round, so the table ends in a free slot for each new n-gram.
        self._arcs = np.zeros(first + len(hashed) + room, ARC)
        self._arcs["key"] = EMPTY
        self._arcs[:words], self._arcs[words:first] = model.arcs[:words], model.arcs[UNKNOWN]
        self._arcs[first : first + len(hashed)] = hashed

    @property
    def is_lent(self) -> bool:
        """Whether anyone can still read the arrays from `lend`."""
        return any(array() is not None for array in self._lent)

    def lend(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """The arcs and the states. Through a memoryview, so that each view keeps its loan alive."""
        arcs = np.frombuffer(self._arcs.view(np.uint8).data, ARC)
        states = np.frombuffer(self._states.view(np.uint8).data, STATE)
        self._lent = [weakref.ref(arcs), weakref.ref(states)]
        return arcs, states

    def put(self, ngrams: Sequence[tuple[Sequence[str], float]]) -> None:
        """Give n-grams these log10 probabilities. There must be `room` for them all.

        ValueError unless each one's context and suffix are in the model, or among these.
        """
        ngrams = sorted(ngrams, key=lambda ngram: len(ngram[0]))
        words_before = self.word_count
        numbered = Sentences(
            np.array([self._number(word) for words, _ in ngrams for word in words], np.int32),
            starts_of([len(words) for words, _ in ngrams]),
        )
        log_probs = np.array([value for _, value in ngrams], np.float64) * math.log(10)
        if self.word_count - words_before > len(ngrams) or not np.isfinite(log_probs).all():
            raise ValueError("a taught n-gram has an unlisted word, or no probability")
        table = self._arcs.view(np.recarray), len(self.vocabulary), self.slots
        used = np.array([self.state_count, 0], np.int64)
        if not _put(table, self._states.view(np.recarray), numbered, log_probs, used):
            raise ValueError("a taught n-gram lacks its context or its suffix")
        self.room -= max(used[0] - self.state_count, used[1], self.word_count - words_before)
        self.state_count = int(used[0])

    def _number(self, word: str) -> int:
        if word not in self.numbers:
            self.vocabulary[min(self.word_count, len(self.vocabulary) - 1)] = word
            self.numbers[word] = self.word_count
            self.word_count += 1
        return self.numbers[word]


def _rehashed(arcs: NDArray[Any], slots: int) -> NDArray[Any]:
    home = home_slot(arcs["key"], slots)
    by_home, rank = np.argsort(home), np.arange(len(arcs))
    places = np.maximum.accumulate(home[by_home] - rank) + rank
    table = np.zeros(max(slots, int(places.max(initial=0)) + 1) + 1, ARC)
    table["key"] = EMPTY
    table[places] = arcs[by_home]
    return table


Table = tuple[Any, int, int]  # the arcs, where their hash table begins, and its slots


@in_place
def _put(table: Table, states: Any, ngrams: Sentences, log_probs: Floats, used: Ints) -> bool:
    """Shorter n-grams come first. `used` counts the states, and the arcs that are added."""
    arcs, words, starts = table[0], ngrams.words, ngrams.starts
    first = 0
    while first < log_probs.shape[0]:
        n, end = starts[first + 1] - starts[first], first
        while end < log_probs.shape[0] and starts[end + 1] - starts[end] == n:
            end += 1
        # All the contexts of this length become states first, as the new arcs lead into them.
        for k in range(first, end if n > 1 else first):
            context = _walk(table, words, starts[k], starts[k + 1] - 1)
            if context < 0:
                return False
            shorter = arcs[context].next
            if states[shorter].length < n - 1:
                states[used[0]].shorter, states[used[0]].length = shorter, n - 1
                states[shorter].extends_left = 1
                arcs[context].next = used[0]
                used[0] += 1
        for k in range(first, end):
            word, state, after = words[starts[k + 1] - 1], 0, 0
            if n > 1:
                suffix = _walk(table, words, starts[k] + 1, starts[k + 1])
                if suffix < 0:
                    return False
                state = arcs[_walk(table, words, starts[k], starts[k + 1] - 1)].next
                after = arcs[suffix].next
            arc = arcs[_place(table, state, word)]
            used[1] += arc.key == EMPTY
            arc.key, arc.log_prob = np.int64(state) << 32 | word, log_probs[k]
            states[state].followers |= 1 << (word & 31)
            if states[after].length > states[arc.next].length:
                arc.next = after
        first = end
    return True


@inlined
def _walk(table: Table, words: Ints, start: int, end: int) -> int:
    """The place of an n-gram's arc, or −1."""
    state, place = 0, -1
    for position in range(start, end):
        place = _place(table, state, words[position])
        if table[0][place].key == EMPTY:
            return -1
        state = table[0][place].next
    return place


@inlined
def _place(table: Table, state: int, word: int) -> int:
    """Where an arc is, or else the free slot where it belongs."""
    arcs, first_slot, slots = table
    if state == 0:
        return int(word)
    key = np.int64(state) << 32 | word
    place = int(first_slot + _home_slot(key, slots))
    while arcs[place].key != EMPTY and arcs[place].key != key:
        place += 1
    return place
