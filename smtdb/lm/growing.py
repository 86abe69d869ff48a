"""A copy of a packed language model with room to spare, in which n-grams can be set or added."""

import math
import weakref
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtdb.arrays import Floats, Ints, Sentences, starts_of
from smtdb.compiled import in_place, inlined
from smtdb.lm.automaton import (
    ADDED,
    CELL,
    EXTENDS_LEFT,
    FREE,
    HAS_ADDED,
    IS_STATE,
    LENGTH_SHIFT,
    NO_CONTEXT,
    LanguageModels,
    added_slot,
    cell_at,
    find_arc,
    length_of,
)
from smtdb.lm.packed import PackedLM, joined
from smtdb.lm.paging import PAGE, Memory

_LEAST_ROOM = 1 << 15  # n-grams


class GrowingLM:
    """New arcs and states follow the packed cells. Pages are copied as they are needed."""

    def __init__(self, packed: PackedLM, needed: int) -> None:
        self.packed, self.room = packed, max(4 * needed, _LEAST_ROOM)
        self.numbers = dict(packed.numbers)
        self._used = np.array([len(packed.cells)])
        self._added = np.zeros(1 << (2 * self.room).bit_length(), ADDED)
        pages = packed.pages + 2 * self.room // PAGE + 1  # an n-gram adds an arc and a state
        self._memory = Memory(pages, CELL, packed.memory.load)
        self._memory.pages.present[packed.pages :] = True
        self._memory.items()["key"][len(packed.cells) :] = FREE
        self._lent: weakref.ref[NDArray[Any]] | None = None

    @property
    def is_lent(self) -> bool:
        """Whether anyone can still read the cells from `lend`."""
        return self._lent is not None and self._lent() is not None

    def lend(self) -> PackedLM:
        cells = self._memory.items()
        self._lent = weakref.ref(cells)
        return replace(self.packed, memory=self._memory, cells=cells, added=self._added)

    def put(self, ngrams: Sequence[tuple[Sequence[str], float]]) -> None:
        """Give n-grams these log10 probabilities. There must be `room` for them all.

        ValueError unless each one's context and suffix are in the model, or among these.
        """
        ngrams = sorted(ngrams, key=lambda ngram: len(ngram[0]))
        for words, _ in ngrams:
            if len(words) == 1:
                self.numbers.setdefault(words[0], len(self.numbers))
        numbers = [self.numbers.get(word, -1) for words, _ in ngrams for word in words]
        log_probs = np.array([value for _, value in ngrams], np.float64) * math.log(10)
        if -1 in numbers or not np.isfinite(log_probs).all():
            raise ValueError("a taught n-gram has an unlisted word, or no probability")
        numbered = Sentences(np.array(numbers, np.int32), starts_of([len(w) for w, _ in ngrams]))
        before = int(self._used[0])
        if not _put(joined([self.lend()]), numbered, log_probs, self._used):
            raise ValueError("a taught n-gram lacks its context or its suffix")
        self.room -= int(self._used[0]) - before


@in_place
def _put(lms: LanguageModels, ngrams: Sentences, log_probs: Floats, used: Ints) -> bool:
    """Shorter n-grams come first. `used[0]` is the first free cell."""
    words, starts = ngrams.words, ngrams.starts
    first = 0
    while first < log_probs.shape[0]:
        n, end = starts[first + 1] - starts[first], first
        while end < log_probs.shape[0] and starts[end + 1] - starts[end] == n:
            end += 1
        # All the contexts of this length become states first, as the new arcs lead into them.
        for k in range(first, end if n > 1 else first):
            context = _walk(lms, words, starts[k], starts[k + 1] - 1)
            if not context:
                return False
            _make_state(lms, context, n - 1, used)
        for k in range(first, end):
            state = after = NO_CONTEXT
            if n > 1:
                suffix = _walk(lms, words, starts[k] + 1, starts[k + 1])
                if not suffix:
                    return False
                state = cell_at(lms, 0, _walk(lms, words, starts[k], starts[k + 1] - 1)).state
                after = cell_at(lms, 0, suffix).state
            arc = cell_at(lms, 0, _make_arc(lms, state, words[starts[k + 1] - 1], used))
            arc.score = log_probs[k]
            if length_of(lms, 0, after) > length_of(lms, 0, arc.state):
                arc.state = after
        first = end
    return True


@inlined
def _walk(lms: LanguageModels, words: Ints, start: int, end: int) -> int:
    """The place of an n-gram's arc, or 0."""
    state = arc = 0
    for position in range(start, end):
        arc = find_arc(lms, 0, state, words[position])
        if not arc:
            break
        state = cell_at(lms, 0, arc).state
    return arc


@inlined
def _make_state(lms: LanguageModels, place: int, length: int, used: Ints) -> None:
    """Let the n-gram of this arc be a context."""
    arc = cell_at(lms, 0, place)
    if length_of(lms, 0, arc.state) < length:
        state, shorter = cell_at(lms, 0, used[0]), cell_at(lms, 0, arc.state)
        state.key, state.state = IS_STATE | length << LENGTH_SHIFT, arc.state
        shorter.key |= EXTENDS_LEFT
        arc.state = used[0]
        used[0] += 1


@inlined
def _make_arc(lms: LanguageModels, state: int, word: int, used: Ints) -> int:
    """An added arc's cell keeps the key FREE, so that no probe takes it for its own."""
    is_new_word = state == NO_CONTEXT and word >= lms.models[0].words
    slot = added_slot(lms, state, word)
    arc = int(slot.arc) if is_new_word else find_arc(lms, 0, state, word)
    if not arc:
        context, arc = cell_at(lms, 0, state), int(used[0])
        context.key |= HAS_ADDED
        slot.state, slot.word, slot.arc = state, word, arc
        used[0] += 1
    return arc
