"""BLEU, chrF and TER. sacrebleu does the work; this gives it the shape of a `Metric`."""

from collections.abc import Sequence
from typing import Any

import sacrebleu
from sacrebleu.metrics import BLEU, CHRF, TER

from smtdb.metrics.base import Statistics
from smtdb.metrics.results import BleuParts
from smtdb.metrics.words import WordCutter


class _Borrowed:
    """It calls the two methods through which sacrebleu's own significance tests read a metric."""

    higher_is_better = True

    def __init__(self, metric: Any, settings: str) -> None:
        self._metric = metric
        self.signature = f"{settings}|sacrebleu:{sacrebleu.__version__}"

    def _prepared(self, text: str) -> str:
        return text

    def count(self, output: str, references: Sequence[str]) -> Statistics:
        statistics: list[Statistics] = self._metric._extract_corpus_statistics(
            [self._prepared(output)], [[self._prepared(text)] for text in references]
        )
        return statistics[0]

    def score(self, totals: Statistics) -> float:
        return float(self._metric._compute_score_from_stats(list(totals)).score)

    def sentence_score(self, statistics: Statistics) -> float:
        return self.score(statistics)


class Bleu(_Borrowed):
    """The geometric mean of the n-gram precisions, times a penalty for being too short."""

    def __init__(self, cutter: WordCutter, lowercase: bool = False, order: int = 4) -> None:
        options = {"tokenize": "none", "force": True, "max_ngram_order": order}
        settings = f"case:{_case(lowercase)}|tok:{cutter.name}|order:{order}|smooth:exp"
        super().__init__(BLEU(**options), settings)
        self._cutter, self._lowercase = cutter, lowercase
        self._for_sentences = BLEU(effective_order=True, **options)

    def _prepared(self, text: str) -> str:
        return self._cutter.spaced(text.lower() if self._lowercase else text)

    def score(self, totals: Statistics) -> float:
        return min(super().score(totals), 100.0)  # exp(log 100) rounds to just above it

    def sentence_score(self, statistics: Statistics) -> float:
        """Orders longer than the sentence are left out of the mean."""
        score = self._for_sentences._compute_score_from_stats(list(statistics)).score
        return min(float(score), 100.0)

    def parts(self, totals: Statistics) -> BleuParts:
        bleu = self._metric._compute_score_from_stats(list(totals))
        return BleuParts(bleu.precisions, bleu.bp, bleu.sys_len, bleu.ref_len)


class Chrf(_Borrowed):
    """The F-score of character n-grams up to 6, with recall counting double."""

    def __init__(self, lowercase: bool = False) -> None:
        super().__init__(CHRF(lowercase=lowercase), f"case:{_case(lowercase)}|nc:6|nw:0")


class Ter(_Borrowed):
    """Insertions, deletions, substitutions and shifts, for each 100 words of the reference."""

    higher_is_better = False

    def __init__(self, cutter: WordCutter) -> None:
        # Beside BLEU's 13a, the custom is for TER to split at white space alone.
        self._cutter = None if cutter.name == "13a" else cutter
        super().__init__(TER(), f"case:lc|tok:{cutter.name if self._cutter else 'tercom'}")

    def _prepared(self, text: str) -> str:
        return self._cutter.spaced(text) if self._cutter else text


def _case(lowercase: bool) -> str:
    return "lc" if lowercase else "mixed"
