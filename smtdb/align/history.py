"""The course of EM: each iteration's perplexities, and how a few words' translations settle."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from smtdb.align.grid import FIRST_WORD
from smtdb.arrays import Corpus, Floats, Ints
from smtdb.progress import Task

_WATCHED_WORDS = 20
_WATCHED_TRANSLATIONS = 4
_OPEN_STEPS = 30  # after these the translations to watch are settled, which bounds the memory


class Iteration(NamedTuple):
    model: str
    iteration: int
    forward_perplexity: float  # a word, before the iteration's M step
    reverse_perplexity: float


class History:
    def __init__(self, corpus: Corpus) -> None:
        self.iterations: list[Iteration] = []
        self._corpus = corpus
        self._tokens = np.maximum([len(corpus.target.words), len(corpus.source.words)], 1)
        commonest = np.argsort(-np.bincount(corpus.source.words), kind="stable").tolist()
        words = corpus.source_vocabulary.words
        watched = [f for f in commonest[: 5 * _WATCHED_WORDS] if words[f].isalnum()]
        self._rows: dict[int, list[Floats]] = {f: [] for f in watched[:_WATCHED_WORDS]}
        self._targets = dict.fromkeys(self._rows, np.arange(len(corpus.target_vocabulary)))

    def add(self, model: str, log_likelihoods: Floats, task: Task) -> None:
        number = 1 + sum(earlier.model == model for earlier in self.iterations)
        forward, reverse = np.exp(-log_likelihoods / self._tokens).tolist()
        self.iterations.append(Iteration(model, number, forward, reverse))
        task.note(f"iteration {number}, perplexity {forward:,.1f} → and {reverse:,.1f} ←")

    def watch(self, translations: Callable[[int], Floats]) -> None:
        """Note t(e|f) as it is now. `translations(f)` gives it for every e, by grid numbers."""
        for f, rows in self._rows.items():
            if len(rows) == _OPEN_STEPS:
                best = _best(rows[-1])
                rows[:], self._targets[f] = [row[best] for row in rows], self._targets[f][best]
            rows.append(translations(f + FIRST_WORD)[FIRST_WORD + self._targets[f]].astype("f4"))

    def has_converged(self, tolerance: float) -> bool:
        """Whether neither perplexity of the last model moved by more than this share."""
        if not self.iterations or self.iterations[-1].iteration < 2:
            return False
        before, now = (np.array(iteration[2:]) for iteration in self.iterations[-2:])
        return bool((abs(now / before - 1) <= tolerance).all())

    def courses(self) -> Iterator[tuple[str, str, int, float]]:
        """(f, e, step, t(e|f)) for the watched words' best translations. Step 0 is the start."""
        for f, rows in self._rows.items():
            source = self._corpus.source_vocabulary.words[f]
            for e in _best(rows[-1]) if rows else ():
                if rows[-1][e] > 0:
                    target = self._corpus.target_vocabulary.words[self._targets[f][e]]
                    yield from ((source, target, n, float(row[e])) for n, row in enumerate(rows))


def _best(row: Floats) -> Ints:
    return np.argsort(-row, kind="stable")[:_WATCHED_TRANSLATIONS]
