"""The language model feature: any number of packed models, asked one word at a time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints, Sentences
from smtdb.compiled import in_place, inlined
from smtdb.decode.containers import Records
from smtdb.lm.ngrams import BEGIN, END
from smtdb.lm.packed import ARC, EMPTY, STATE, PackedLM, home_slot

NO_CONTEXT = 0  # the state that knows no earlier word

_MODEL = np.dtype(
    [("first_arc", "i8"), ("first_slot", "i8"), ("slots", "i8"), ("first_state", "i8")]
)

_home_slot = inlined(home_slot)


class LanguageModels(NamedTuple):
    """Several models' arrays, end to end. Each numbers its own words and states."""

    models: Records
    arcs: Records
    states: Records

    @classmethod
    def of(cls, packed: Sequence[PackedLM]) -> "LanguageModels":
        models = np.zeros(len(packed), _MODEL)
        arcs = states = 0
        for number, model in enumerate(packed):
            models[number] = arcs, arcs + len(model.vocabulary), model.slots, states
            arcs, states = arcs + len(model.arcs), states + len(model.states)
        return cls(
            models.view(np.recarray),
            _joined([model.arcs for model in packed] or [np.zeros(0, ARC)]),
            _joined([model.states for model in packed] or [np.zeros(0, STATE)]),
        )


def _joined(parts: list[Records]) -> Records:
    return (parts[0] if len(parts) == 1 else np.concatenate(parts)).view(np.recarray)


@inlined
def find_arc(lms: LanguageModels, lm: int, state: int, word: int) -> int:
    """The place of the n-gram that continues `state` with `word`, or -1."""
    model = lms.models[lm]
    if state == NO_CONTEXT:
        return int(model.first_arc + word)
    if (lms.states[model.first_state + state].followers >> (word & 31)) & 1:
        key = np.int64(state) << 32 | word
        place = int(model.first_slot + _home_slot(key, model.slots))
        while lms.arcs[place].key != EMPTY:
            if lms.arcs[place].key == key:
                return place
            place += 1
    return -1


@inlined
def advance(lms: LanguageModels, lm: int, state: int, word: int) -> tuple[float, int]:
    """log p(word | state), and the state after the word."""
    backoff = 0.0
    while True:
        arc = find_arc(lms, lm, state, word)
        if arc >= 0:
            return backoff + lms.arcs[arc].log_prob, lms.arcs[arc].next
        context = lms.states[lms.models[lm].first_state + state]
        backoff += context.backoff
        state = context.shorter


@inlined
def begin_state(lms: LanguageModels, lm: int) -> int:
    return int(lms.arcs[lms.models[lm].first_arc + BEGIN].next)


@inlined
def end_score(lms: LanguageModels, lm: int, state: int) -> float:
    return advance(lms, lm, state, END)[0]


@in_place
def score_sentences(
    lms: LanguageModels, sentences: Sentences, numbers: Ints, by_word: Floats, ends: Floats
) -> None:
    """Each model's log probability of each word, and of each sentence's end.

    `numbers[w, m]` is model m's number for word w.
    """
    for lm in range(lms.models.shape[0]):
        for sentence in range(ends.shape[0]):
            state = begin_state(lms, lm)
            for place in range(sentences.starts[sentence], sentences.starts[sentence + 1]):
                word = numbers[sentences.words[place], lm]
                by_word[place, lm], state = advance(lms, lm, state, word)
            ends[sentence, lm] = end_score(lms, lm, state)
