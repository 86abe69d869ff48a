"""What every metric of translations offers."""

from collections.abc import Sequence
from typing import Protocol

Statistics = Sequence[float]


class Metric(Protocol):
    """A metric counts things in each sentence, and scores the sum of the counts.

    So any sample of the sentences can be scored without reading them again.
    """

    higher_is_better: bool

    @property
    def signature(self) -> str:
        """Every setting that the score depends on."""

    def count(self, output: str, references: Sequence[str]) -> Statistics: ...

    def score(self, totals: Statistics) -> float: ...

    def sentence_score(self, statistics: Statistics) -> float: ...
