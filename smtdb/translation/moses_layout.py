"""A system's features under Moses's names, signs and order, for exports and n-best lists.

For every derivation, Moses's weights times these values equal smtdb's total.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from smtdb.formats.moses_glue import COUNTED
from smtdb.formats.moses_table import LOWEST_LOG, SCORE_ORDER
from smtdb.store import lm, translation_models, weights
from smtdb.store.database import Store
from smtdb.store.translation_models import ORIENTATIONS, TranslationModel
from smtdb.translation.features import lm_feature, table_features

UNKNOWN_WORDS = "UnknownWordPenalty0"
REORDERING = "LexicalReordering0"

_NEGLIGIBLE = 1e-9


class Score(NamedTuple):
    """One of Moses's scores: its weight, and its value as a sum of multiples of our features."""

    weight: float
    terms: Mapping[str, float]

    def value(self, features: Mapping[str, float]) -> float:
        return sum(factor * features.get(name, 0.0) for name, factor in self.terms.items())


def in_moses_order(model: TranslationModel) -> list[str]:
    """A table's features, in the order of the scores on a line of Moses's."""
    names = table_features(model)
    named = [names[model.scores.index(score)] for score in SCORE_ORDER if score in model.scores]
    return named + names[len(named) :]


def table_name(index: int) -> str:
    return f"TranslationModel{index}"


def lm_name(index: int) -> str:
    return f"LM{index}"


@dataclass(frozen=True)
class Layout:
    system: str
    tables: list[TranslationModel]
    language_models: list[str]
    weights: Mapping[str, float]

    @classmethod
    def of(cls, store: Store, system: str) -> "Layout":
        with store.reading():
            tables = translation_models.of_system(store, system)
            return cls(system, tables, lm.names(store), weights.read(store, system))

    @cached_property
    def scores(self) -> dict[str, list[Score]]:
        """The scores of each of Moses's features."""
        scores = {UNKNOWN_WORDS: [self._same("unknown_words", LOWEST_LOG)]}
        if self.system == "phrase":
            if any(table.orientation_prior is not None for table in self.tables):
                scores[REORDERING] = list(map(self._same, ORIENTATIONS))
            scores["Distortion0"] = [self._same("distortion")]
        for index, name in enumerate(self.language_models):
            scores[lm_name(index)] = [self._same(lm_feature(name))]
        words, rules = self._same("word_count", -1), self._same("phrase_count")
        if self.system == "chart":  # Moses counts <s> and </s>, and the start, join and end rules
            words = Score(words.weight, {**words.terms, "sentence_count": -2})
            rules = Score(rules.weight, {**rules.terms, "glue": 1, "sentence_count": 2})
        scores |= {"WordPenalty0": [words], "PhrasePenalty0": [rules]}
        for index, table in enumerate(self.tables):
            scores[table_name(index)] = list(map(self._same, in_moses_order(table)))
        if self.system == "chart":
            scores[table_name(len(self.tables))] = self._glue()
        return scores

    def _same(self, feature: str, factor: float = 1) -> Score:
        return Score(self.weights.get(feature, 0.0) / factor + 0.0, {feature: factor})

    def _glue(self) -> list[Score]:
        """What the penalties leave of the weights of `glue` and `sentence_count`."""
        glue, sentence, word, rule = (
            self.weights.get(name, 0.0)
            for name in ("glue", "sentence_count", "word_count", "phrase_count")
        )
        joins = Score((glue - rule) / COUNTED, {"glue": COUNTED})
        rest = sentence - 2 * rule - 2 * word
        starts = Score(rest / COUNTED, {"sentence_count": COUNTED})
        return [joins, starts] if abs(rest) > _NEGLIGIBLE else [joins]

    def foreign_features(self) -> list[str]:
        """The features that count here, and that Moses does not have."""
        known = {name for own in self.scores.values() for score in own for name in score.terms}
        return [name for name, weight in self.weights.items() if weight and name not in known]
