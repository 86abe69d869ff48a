"""A packed language model in memory, or as much of it as has been needed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtdb.arrays import Floats, Ints, starts_of
from smtdb.compiled import in_place, with_fields
from smtdb.lm.automaton import ADDED, CELL, FREE, MODEL, NO_CONTEXT, UNCUT, LanguageModels, advance
from smtdb.lm.ngrams import BEGIN, END, UNKNOWN, spelling
from smtdb.lm.paging import PAGE, Memory, Read

_NONE_ADDED = np.zeros(2, ADDED)


@dataclass(frozen=True)
class PackedLM:
    vocabulary: list[str]  # as packed; `numbers` has added words too
    order: int
    memory: Memory
    cells: NDArray[Any]
    added: NDArray[Any] = field(default_factory=lambda: _NONE_ADDED)
    longest: int = UNCUT

    @classmethod
    def paged(cls, vocabulary: list[str], order: int, pages: int, read: Read) -> "PackedLM":
        memory = Memory(pages, CELL, read)
        return cls(vocabulary, order, memory, memory.items())

    @property
    def pages(self) -> int:
        return len(self.cells) // PAGE

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.vocabulary)}

    def number(self, token: str) -> int:
        return self.numbers.get(spelling(token), UNKNOWN)

    def read_whole(self) -> NDArray[Any]:
        return self.memory.load(0, self.pages)

    def truncated(self, order: int) -> "PackedLM":
        """The model that remembers at most `order - 1` words."""
        return self if order >= self.order else replace(self, order=order, longest=order - 1)

    def unigram_scores(self, tokens: Sequence[str]) -> Floats:
        return self._scores(list(map(self.number, tokens)), in_context=False)

    def log10_sentence(self, tokens: Sequence[str]) -> float:
        """The probability of a whole sentence, with its end."""
        scores = self._scores([BEGIN, *map(self.number, tokens), END], in_context=True)
        return float(scores[1:].sum()) / math.log(10)

    def _scores(self, words: list[int], in_context: bool) -> Floats:
        scores = np.empty(len(words))
        _score_words(joined([self]), np.array(words, np.int64), in_context, scores)
        return scores


@in_place
def _score_words(lms: LanguageModels, words: Ints, in_context: bool, scores: Floats) -> None:
    state = NO_CONTEXT
    for place in range(words.shape[0]):
        scores[place], state = advance(lms, 0, state * in_context, words[place])


def are_sound(cells: NDArray[Any], total: int, are_last: bool) -> bool:
    """Whether search can trust some of a model's `total` cells."""
    return bool(
        cells["state"].view("<u4").max() < total
        and np.isfinite(cells["score"]).all()
        and (cells["key"][-1] == FREE or not are_last)
    )


def joined(packed: Sequence[PackedLM]) -> LanguageModels:
    firsts = starts_of([model.pages for model in packed])
    models = np.zeros(len(packed), MODEL)
    for number, model in enumerate(packed):
        facts = len(model.cells) - 1, len(model.vocabulary), model.longest
        models[number] = firsts[number] * PAGE, *facts

    def read(first: int, end: int) -> NDArray[Any]:
        parts = zip(packed, firsts.tolist(), strict=False)
        return np.concatenate([m.memory.load(max(first - p, 0), max(end - p, 0)) for m, p in parts])

    if len(packed) == 1:
        memory, cells = packed[0].memory, packed[0].cells
    else:
        memory = Memory(max(int(firsts[-1]), 1), CELL, read)
        cells = memory.items()
    added = max((model.added for model in packed), key=len, default=_NONE_ADDED)
    return LanguageModels(with_fields(models), with_fields(cells), memory.pages, with_fields(added))
