"""Every distinct candidate that any round has found. The optimisers see nothing else."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints, starts_of
from smtdb.compiled import in_place, vectorized
from smtdb.tuning.bleu import bleu


class CandidateList(NamedTuple):
    """The candidates of one sentence, a row each."""

    features: Floats  # float32
    statistics: Ints  # int32: BLEU's

    def joined(self, other: "CandidateList") -> "CandidateList":
        """Ours, then those of the other that differ from all before in a feature or in BLEU."""
        features = np.concatenate([self.features, other.features])
        statistics = np.concatenate([self.statistics, other.statistics])
        rows = np.hstack([features.view(np.int32), statistics])
        _, firsts = np.unique(rows.view(f"V{rows.strides[0]}"), return_index=True)
        firsts.sort()
        return CandidateList(features[firsts], statistics[firsts])


class Pool(NamedTuple):
    """The candidates of sentence s are the rows `starts[s]:starts[s + 1]`, at least one."""

    features: Floats
    statistics: Ints
    starts: Ints

    @classmethod
    def of(cls, lists: Sequence[CandidateList]) -> "Pool":
        features, statistics = zip(*lists, strict=True)
        starts = starts_of([len(rows) for rows in features])
        return cls(np.concatenate(features), np.concatenate(statistics), starts)

    @property
    def size(self) -> int:
        return len(self.features)

    def sentence(self, index: int) -> CandidateList:
        rows = slice(self.starts[index], self.starts[index + 1])
        return CandidateList(self.features[rows], self.statistics[rows])

    def scores(self, weights: Floats) -> Floats:
        scores = np.empty(self.size)
        score_rows(self.features, weights, scores)
        return scores

    def totals(self, scores: Floats) -> Floats:
        """The summed statistics of each sentence's highest-scoring candidate."""
        best = np.empty(len(self.starts) - 1, np.int64)
        _best_rows(scores, self.starts, best)
        totals: Floats = self.statistics[best].sum(axis=0, dtype=np.float64)
        return totals

    def bleu(self, weights: Floats) -> float:
        """What the decoder would score with these weights, if it could find nothing new."""
        return bleu(self.totals(self.scores(weights)))


@vectorized
def score_rows(features: Floats, weights: Floats, scores: Floats) -> None:
    for row in range(features.shape[0]):
        score = 0.0
        for feature in range(features.shape[1]):
            score += features[row, feature] * weights[feature]
        scores[row] = score


@in_place
def _best_rows(scores: Floats, starts: Ints, best: Ints) -> None:
    for sentence in range(best.shape[0]):
        top = starts[sentence]
        for row in range(top + 1, starts[sentence + 1]):
            if scores[row] > scores[top]:
                top = row
        best[sentence] = top
