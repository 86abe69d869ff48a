"""Teaching each phrase table and grammar in the way that suits how it was made."""

from collections.abc import Callable
from functools import cache

from smtdb.arrays import Vocabulary
from smtdb.grammar.limits import RuleLimits
from smtdb.phrases.suffixes import SuffixArray
from smtdb.store import jobs, suffix_arrays, taught_entries, translation_models
from smtdb.store.database import Store
from smtdb.store.taught import Lesson
from smtdb.store.translation_models import TranslationModel
from smtdb.teaching.sightings import Sightings
from smtdb.training.options import TrainOptions
from smtdb.training.rule_recipes import BEST

LESSONS_TRAINED = "lessons_trained"  # in a table's details: the last lesson that training counted


class Occurrences:
    """How often phrases stand in the corpus of a suffix array, in place of c(f) and c(e)."""

    def __init__(self, store: Store, name: str) -> None:
        bitext, source, target, _ = suffix_arrays.load(store, name)
        self._sides = {
            "source": (Vocabulary(source.vocabulary), SuffixArray(bitext.source, source.suffixes)),
            "target": (Vocabulary(target.vocabulary), SuffixArray(bitext.target, target.suffixes)),
        }

    def of(self, side: str, texts: list[str]) -> list[float]:
        words, suffixes = self._sides[side]
        return list(map(float, suffixes.ranges(words.encode(texts))[1]))


class Table:
    """One table, for the time of one transaction."""

    def __init__(
        self, store: Store, model: TranslationModel, occurrences: Callable[[str], Occurrences]
    ) -> None:
        self._store, self.model, self._occurrences = store, model, occurrences
        self._total = cache(
            lambda side, text: taught_entries.stored_total(store, model, side, text)
        )

    @property
    def is_trained(self) -> bool:
        """Whether it was made from the stored corpus, and not imported."""
        return "smoothing" in self.model.details

    def trained_totals(self, side: str, texts: list[str]) -> list[float]:
        if self.model.on_demand:
            return self._occurrences(self.model.name).of(side, texts)
        return [self._total(side, text) for text in texts]

    def count(self, lesson: Lesson, sightings: Sightings, sign: int) -> None:
        model = self.model
        was_trained = lesson.id <= model.details.get(LESSONS_TRAINED, 0)
        if was_trained and model.details.get("method", "extract") != "extract":
            return  # its share is in a suffix array or in expected counts, until the next training
        if model.system == "phrase":
            found = sightings.phrases(self._longest_phrase())
        else:
            found = sightings.rules(self._rule_limits())
        taught_entries.count(self._store, model, found, sign, self.trained_totals)

    def _longest_phrase(self) -> int:
        usual = TrainOptions.max_phrase_length
        longest = self.model.max_span or usual
        return longest if self.is_trained else min(longest, usual)

    def _rule_limits(self) -> RuleLimits:
        for job in reversed(jobs.history(self._store) if self.is_trained else []):
            made_it = job.kind == "rules" and job.settings["table_name"] == self.model.name
            if made_it and job.status == "done":
                return RuleLimits(**job.settings["limits"])
        return BEST.limits._replace(span=min(self.model.max_span or 10, BEST.limits.span))


def teachable(store: Store) -> list[TranslationModel]:
    """Every table but the labelled grammars, as a taught pair comes with no trees."""
    grammars = translation_models.of_system(store, "chart")
    return translation_models.of_system(store, "phrase") + [
        model for model in grammars if not taught_entries.is_labelled(store, model)
    ]
