"""Storing one table or one language model from another tool's file."""

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import Any

from smtdb.errors import InputError
from smtdb.formats.arpa import MISSING_UNKNOWN, read_arpa
from smtdb.formats.model_files import text_lines
from smtdb.formats.moses_rules import MosesRule
from smtdb.formats.moses_system import LanguageModel
from smtdb.formats.moses_table import LOWEST_LOG, Entry, score_columns, weighted
from smtdb.progress import Progress
from smtdb.store import edits, imported, lm, translation_models
from smtdb.store.database import Store
from smtdb.store.translation_models import SCORES, TranslationModel
from smtdb.training.digests import file_digest
from smtdb.training.import_options import ImportOptions
from smtdb.training.options import FilePath

_LINES_AT_ONCE = 10_000


@dataclass
class Importer:
    store: Store
    options: ImportOptions
    progress: Progress
    parts: list[dict[str, Any]] = field(default_factory=list)  # what has been added
    notes: list[str] = field(default_factory=list)

    def say(self, note: str) -> None:
        self.notes.append(note)
        self.progress.say(note)

    def lines(self, path: FilePath) -> Iterator[str]:
        return text_lines(path, self.options.encoding)

    def shown(self, lines: Iterator[str], path: FilePath) -> Iterator[str]:
        """The same lines, with a progress display."""
        with self.progress.task(f"Reading {Path(path).name}") as task:
            total = 0
            while batch := list(islice(lines, _LINES_AT_ONCE)):
                yield from batch
                total += len(batch)
                task.advance(len(batch))
                task.note(f"{total:,} lines")

    def add_table(
        self,
        model: TranslationModel,
        entries: Iterable[Entry],
        path: FilePath,
        weights: Sequence[float] = (),
        oriented_by: str | None = None,
    ) -> bool:
        """Store the entries, and note their scores in `model`. False if there are none."""
        entries = self._with_sources(entries, path)
        if (first := next(entries, None)) is None:
            return False
        model.scores = [name for name in SCORES if name in score_columns(len(first.scores))]
        model.more_scores = len(first.scores) - len(model.scores)
        rows = _rows(chain([first], entries), len(first.scores), weights)
        stored = imported.add(self.store, model.system, model.name, rows, oriented_by)
        translation_models.register(self.store, model)
        edits.reapply(self.store, "rules" if model.system == "chart" else "phrases", model.name)
        if stored.repeats:
            self.say(f"{path}: left out {stored.repeats:,} repeats of a row that scores as well.")
        if stored.unoriented:
            self.say(f"{path}: {stored.unoriented:,} pairs are not in the reordering table.")
        self._added(imported.TABLES[model.system], model.name, stored.rows)
        return True

    def _with_sources(self, entries: Iterable[Entry], path: FilePath) -> Iterator[Entry]:
        empty = 0
        for entry in entries:
            if entry.source:
                yield entry
            else:
                empty += 1
        if empty:
            self.say(f"{path}: left out {empty:,} rows with an empty source, as Moses does.")

    def add_language_model(self, model: LanguageModel, lines: Iterator[str], recipe: str) -> None:
        # For a word that it cannot score, SRILM gives Moses's lowest natural logarithm.
        missing = LOWEST_LOG / math.log(10) if model.toolkit == "SRILM" else MISSING_UNKNOWN
        lines = self.shown(lines, model.path)
        ngrams = read_arpa(lines, model.path, self.say, model.order, missing, model.all_words)
        for _ in lines:  # a compressed file's checksum is at its very end
            pass
        size = sum(len(grams.words) for grams in ngrams.orders)
        with self.progress.task(f"Storing the language model {model.name}", size) as task:
            lm.save(self.store, model.name, ngrams, "import", recipe, task)
        self._added("ngrams", model.name, size)

    def _added(self, table: str, name: str, rows: int) -> None:
        self.parts.append({"table": table, "name": name, "rows": rows})


def lm_recipe(model: LanguageModel) -> str:
    """Equal for two imports that would give the same language model."""
    reading = {"toolkit": model.toolkit, "order": model.order, "all_words": model.all_words}
    return json.dumps({"arpa": file_digest(model.path), **reading})


def converted(rules: Iterable[MosesRule], path: FilePath) -> Iterator[Entry]:
    for rule in rules:
        try:
            yield rule.converted()
        except ValueError as problem:
            raise InputError.at(path, rule.line, f"{problem}; correct the line") from None


def _rows(
    entries: Iterable[Entry], score_count: int, weights: Sequence[float]
) -> Iterator[tuple[Any, ...]]:
    columns = score_columns(score_count)
    places = [columns.index(name) if name in columns else None for name in SCORES]
    for source, target, scores, links, count, lhs, tree in entries:
        named = [None if place is None else scores[place] for place in places]
        more = json.dumps(scores[len(columns) :]) if score_count > len(columns) else None
        yield source, target, count, *named, more, links, lhs, tree, weighted(scores, weights)
