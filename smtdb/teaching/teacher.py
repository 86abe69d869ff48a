"""Teaching and undoing. Each is one transaction over all the tables that a pair touches."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

from smtdb.store import (
    aligner,
    alignment,
    jobs,
    taught,
    taught_entries,
    taught_lexicon,
    taught_totals,
    taught_words,
    translation_models,
)
from smtdb.store.database import Store
from smtdb.store.taught import Lesson, Link
from smtdb.teaching import ngrams, retraining, texts
from smtdb.teaching.aligning import Evidence, align
from smtdb.teaching.sightings import Sightings
from smtdb.teaching.tables import LESSONS_TRAINED, Occurrences, Table, teachable
from smtdb.translation.features import add_default_weights

_UNSURPRISING = 0.2  # the lexicon's probability for the words of the approved target
_LEAST_EXPECTED = 0.02


class Teacher:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._loaded: dict[tuple[Any, ...], tuple[int, Any]] = {}

    def teach(self, source: str, target: str, links: Sequence[Link] | None = None) -> Lesson:
        store = self._store
        pair = texts.checked("source", source), texts.checked("target", target)
        with store.writing():
            taught.checkpoint_rarely(store)
            tables, is_first = self.catch_up(), not taught.exist(store)
            texts.count_forms(store, pair, 1)
            f, e = texts.tokens_of(store, pair)
            evidence = Evidence(f, e, taught_lexicon.between(store, set(f), set(e)))
            new_words = set(f) - taught_lexicon.known(store, "source", set(f))
            if links is not None:
                links = texts.fitting(links, f, e)
            elif (stored := alignment.find(store, f, e)) and stored.links:
                links = stored.links
            else:
                links = align(evidence, new_words, self._made_by("align", aligner.load))
            lesson = taught.add(store, pair, (f, e), list(links))
            taught_words.add(store, lesson, _wordings(lesson, evidence, new_words))
            self._count(tables, lesson, 1)
            if is_first:
                add_default_weights(store)
        return lesson

    def undo(self, id: int | None) -> Lesson:
        store = self._store
        with store.writing():
            lesson = taught.by_id(store, id)
            self._count(self.catch_up(), lesson, -1)
            texts.count_forms(store, (lesson.source, lesson.target), -1)
            taught_words.remove(store, lesson)
            taught.remove(store, lesson)
            retraining.note_undo(store, lesson)
            if not taught.exist(store):
                add_default_weights(store)
        return lesson

    def catch_up(self) -> list[Table]:
        """The tables to teach, once any that are new have been given the earlier lessons."""
        store = self._store
        ngrams.catch_up(store)
        tables = [Table(store, model, self._occurrences) for model in teachable(store)]
        for table in tables:
            if LESSONS_TRAINED not in table.model.details:
                taught_totals.forget(store, taught_entries.owner(table.model))
                table.model.details[LESSONS_TRAINED] = taught.last_id(store) * table.is_trained
                translation_models.register(store, table.model)
                for lesson in [] if table.is_trained else taught.history(store):
                    table.count(lesson, self._sightings(lesson), 1)
        return tables

    def _count(self, tables: Sequence[Table], lesson: Lesson, sign: int) -> None:
        store, f, e = self._store, lesson.source_tokens, lesson.target_tokens
        if not retraining.has_learnt(store, "align", lesson):
            seen = tables[0].trained_totals if tables else lambda _, words: [0.0] * len(words)
            taught_lexicon.count(store, Counter((f[i], e[j]) for i, j in lesson.links), sign, seen)
        sightings = self._sightings(lesson)
        for table in tables:
            table.count(lesson, sightings, sign)
        ngrams.count(store, [e], sign)

    def _sightings(self, lesson: Lesson) -> Sightings:
        words = set(lesson.source_tokens), set(lesson.target_tokens)
        return Sightings(lesson, taught_lexicon.between(self._store, *words))

    def _occurrences(self, name: str) -> Occurrences:
        occurrences: Occurrences = self._made_by("phrases", Occurrences, name)
        return occurrences

    def _made_by(self, step: str, load: Callable[..., Any], *arguments: str) -> Any:
        """`load(store, *arguments)`, kept until that step runs again. None if it never has."""
        job, key = jobs.last_done(self._store, step), (load, *arguments)
        if job is None:
            return None
        if key not in self._loaded or self._loaded[key][0] != job.id:
            self._loaded[key] = job.id, load(self._store, *arguments)
        return self._loaded[key][1]


def _wordings(
    lesson: Lesson, evidence: Evidence, new_words: Collection[str]
) -> Iterator[tuple[str, str, float]]:
    """Each linked source word, its target words, and how far the lexicon expected others."""
    source, expected = lesson.source_tokens, evidence.expected_of_source().tolist()
    for word, i in {source[i]: i for i, _ in reversed(lesson.links)}.items():
        wording = " ".join(lesson.target_tokens[j] for linked, j in lesson.links if linked == i)
        surprise = max(math.log(_UNSURPRISING / max(expected[i], _LEAST_EXPECTED)), 0.0)
        yield word, wording, 0.0 if word in new_words else round(surprise, 3)
