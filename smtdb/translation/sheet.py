"""What the phrase system and the chart system have in common, as the translator sees them."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple, Protocol

import numpy as np

from smtdb.arrays import Floats, Ints, Sentences
from smtdb.decode.language import score_sentences
from smtdb.decode.problem import Forest, Rows, Weights
from smtdb.lm.automaton import LanguageModels
from smtdb.store.database import Row
from smtdb.translation.demands import Demands
from smtdb.translation.entries import Entry
from smtdb.translation.results import Explanation, Translation
from smtdb.translation.rows import RowReader

_UNUSED = np.zeros(0, np.int32)


@dataclass
class Sheet:
    """One sentence with all the rows that may translate parts of it."""

    tokens: Sequence[str]
    entries: list[Entry]
    rows: Rows
    problem: Any  # as the system's decoders take it

    @cached_property
    def _ends(self) -> list[int]:
        return list(accumulate(len(entry.rows) for entry in self.entries))

    def row(self, option: int) -> tuple[str, Row]:
        """An option's source side, and the rest of its row."""
        place = bisect_right(self._ends, option)
        return self.entries[place].source, self.entries[place].rows[option - self._ends[place]]


class Steps(NamedTuple):
    """Some derivations, each a run of options."""

    options: Sentences
    features: Floats  # of each step
    words: Sentences
    parents: Ints = _UNUSED  # of rules: the step above each, and its cell in the chart
    cells: Ints = _UNUSED

    def totals(self) -> Floats:
        return np.add.reduceat(self.features, self.options.starts[:-1])


class System(Protocol):
    """A kind of model with its decoders, under fixed options and weights."""

    @property
    def reader(self) -> RowReader: ...

    def sheet(
        self, tokens: Sequence[str], demands: Demands, reference: Sequence[str] | None = None
    ) -> Sheet:
        """With a reference, it holds all the rows that could make a part of it, and no others."""

    def edge_spans(self, sheet: Sheet, forest: Forest, edges: Ints) -> tuple[Ints, Ints]:
        """Each edge's option, and the start and end of the source words that it covers."""

    def search(self, sheet: Sheet, n: int, trace: bool = False) -> Forest: ...

    def force(self, sheet: Sheet, reference: Ints) -> Forest: ...

    def best(self, sheet: Sheet, forest: Forest, n: int) -> Steps: ...

    def translations(
        self, sheet: Sheet, steps: Steps, numbers: Sequence[int] = ()
    ) -> list[Translation]:
        """Of all the derivations, or of those with these numbers."""

    def explain(self, sheet: Sheet, forest: Forest, best: list[Translation]) -> Explanation: ...


@dataclass(frozen=True)
class Scoring:
    """The features in use, in the order of a step's values, with their weights."""

    names: list[str]
    columns: list[int]  # of those among all the system's features
    vector: Floats
    weights: Weights
    lms: LanguageModels

    def named(self, values: Iterable[float]) -> dict[str, float]:
        return dict(zip(self.names, values, strict=True))

    def step_features(
        self,
        rows: Rows,
        options: Ints,
        words: Sentences,
        makers: Ints,
        enders: Ints | None,
        numbers: Ints,
        *others: Floats,
    ) -> Floats:
        """A word's language model scores go to the step that made it, a sentence's end to its
        step among `enders`."""
        models = len(self.weights.lm)
        by_word, ends = np.empty((len(words.words), models)), np.empty((words.size, models))
        score_sentences(self.lms, words, numbers, by_word, ends)
        by_step = np.zeros((len(options), models))
        for model in range(models):
            by_step[:, model] = np.bincount(makers, by_word[:, model], len(options))
        if enders is not None:
            by_step[enders] += ends
        return np.hstack([rows.features[options], by_step, *others])[:, self.columns]
