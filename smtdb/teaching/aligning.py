"""Aligning one pair: half by the trained aligner, and half by the lexicon with all that was taught.

The second is a pair of HMMs with fixed jumps, and is all that an imported model has. A word whose
usual translations are absent from the other sentence is *free*, as a new word is:

    t(e | f) = lexicon(e | f) + likeness(f, e) + GUESS · (free(f) + 0.05) · (free(e) + 0.05)

So new and corrected words find each other, and their neighbours' links decide among them.
"""

from collections.abc import Collection, Sequence

import numpy as np

from smtdb.align.aligner import Aligner, Posteriors
from smtdb.align.grid import FIRST_WORD, Grid
from smtdb.align.hmm import Hmm
from smtdb.align.model import posteriors_both_ways
from smtdb.align.spelling import Spellings, likeness
from smtdb.arrays import Corpus, Floats
from smtdb.store.taught import Link
from smtdb.store.taught_lexicon import Translations

GUESS = 0.003
P_NULL = 0.25
_NEVER_SURE = 0.05


class Evidence:
    """The lexicon's probabilities for a pair. Row 0 and column 0 are NULL's."""

    def __init__(self, source: Sequence[str], target: Sequence[str], known: Translations) -> None:
        self.source, self.target = source, target
        cells = [known.get((f, e), (0.0, 0.0)) for f in [None, *source] for e in [None, *target]]
        both = np.array(cells, np.float64).clip(0, 1).reshape(len(source) + 1, len(target) + 1, 2)
        self.forward, self.reverse = both[..., 0], both[..., 1]

    def expected_of_source(self) -> Floats:
        """For each source word, the lexicon's probability that it gives some word of the target."""
        return _share(self.forward[1:, 1:], self.target)

    def expected_of_target(self) -> Floats:
        return _share(self.reverse[1:, 1:].T, self.source)


def _share(probabilities: Floats, columns: Sequence[str]) -> Floats:
    distinct = list({word: place for place, word in enumerate(columns)}.values())
    shares: Floats = np.minimum(probabilities[:, distinct].sum(axis=1), 1.0)
    return shares


def align(evidence: Evidence, new_words: Collection[str], trained: Aligner | None) -> list[Link]:
    """Each of the source's `new_words` gets a link, so that it can be translated elsewhere."""
    pair = Corpus.of([" ".join(evidence.source)], [" ".join(evidence.target)])
    posteriors = _posteriors(pair, evidence)
    if trained:
        work, [part] = trained.plan(pair)
        for own, theirs in zip(posteriors[1:], work(part)[1:], strict=True):
            own[:] = (own + theirs) / 2
    links = posteriors.grid.links(posteriors.chosen("grow-diag-final-and")).pair(0)
    belief = posteriors.mean().reshape(evidence.forward.shape)[1:, 1:]
    for i, word in enumerate(evidence.source):
        if word in new_words and all(i != linked for linked, _ in links):
            taken = np.isin(np.arange(len(evidence.target)), [j for _, j in links])
            links.append((i, int(np.argmax(belief[i] * np.where(taken, 0.1, 1.0)))))
    return sorted(links)


def _posteriors(pair: Corpus, evidence: Evidence) -> Posteriors:
    grid = Grid.of(pair.source, pair.target)
    spellings = (
        Spellings.of(pair.source_vocabulary.words),
        Spellings.of(pair.target_vocabulary.words),
    )
    free = [
        np.append(0.0, (1 - expected) ** 2) + _NEVER_SURE
        for expected in (evidence.expected_of_source(), evidence.expected_of_target())
    ]
    guesses = GUESS * np.outer(*free).ravel() + likeness(grid, *spellings)
    forward, reverse = (
        (known.ravel() + guesses).astype(np.float32)
        for known in (evidence.forward, evidence.reverse)
    )
    hmm = Hmm.plain(P_NULL, FIRST_WORD + len(evidence.source) + len(evidence.target))
    counts = hmm.new_counts(), hmm.new_counts()
    forward, reverse, _ = posteriors_both_ways((hmm, hmm), grid, (forward, reverse), counts)
    return Posteriors(grid, forward, reverse)
