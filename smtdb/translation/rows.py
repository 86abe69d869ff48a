"""Reading the rows of a source side into arrays, with a bounded cache."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints, Sentences, starts_of
from smtdb.decode.problem import Rows
from smtdb.errors import ModelError
from smtdb.store import options as queries
from smtdb.store.database import Row
from smtdb.store.options import TARGET
from smtdb.store.translation_models import ORIENTATIONS, TranslationModel
from smtdb.translation import features
from smtdb.translation.resources import Resources

_CACHED_ROWS = 400_000  # about 250 MB

Accept = Callable[[str, Row], bool]  # whether a source side's row may be used


class Entry(NamedTuple):
    """Rows with one source side."""

    source: str
    rows: Sequence[Row]
    numbers: Floats  # each row's local features, its orientation scores, and its target's length
    symbols: Ints  # the targets, end to end
    bundles: Sequence[tuple[int, ...]] = ()  # for rules: see `rule_rows.py`


class RowReader:
    """Reads at most `limit` rows of a source side from each table: the likeliest ones."""

    system = "phrase"

    def __init__(self, resources: Resources, limit: int | None) -> None:
        self.store, self.language, self.limit = resources.store, resources.language, limit
        self.models = resources.models[self.system]
        self.names = features.local_features(self.system, self.models)
        self._cache: dict[str, list[Entry]] = {}
        self._cached_rows = 0

    def cached(self, sources: Iterable[str]) -> Mapping[str, list[Entry]]:
        """A mapping that has at least these source sides, each with an entry for each table."""
        if self._cached_rows > _CACHED_ROWS:
            self.forget()
        cache = self._cache
        if new := [source for source in sources if source not in cache]:
            found = self.read(new)
            cache.update({source: found.get(source, []) for source in new})
            self._cached_rows += len(new) + sum(len(e.rows) for es in found.values() for e in es)
        return cache

    def forget(self) -> None:
        self._cache, self._cached_rows = {}, 0

    def read(
        self, sources: Collection[str], accept: Accept | None = None
    ) -> dict[str, list[Entry]]:
        """Read past the cache. With `accept`, read every row that it lets by.

        A source side whose rows were all turned away is there, with no entries.
        """
        found: dict[str, list[Entry]] = {}
        known: list[str] = []
        with self.store.reading():
            stored = queries.existing(self.store, self.system, set(sources))
            for model in self.models:
                groups = {}
                for source in set(sources) if model.on_demand else stored:
                    rows = self._rows(model, source, None if accept else self.limit)
                    known += [source] if rows else []
                    if accept:
                        rows = [row for row in rows if accept(source, row)]
                    if rows:
                        groups[source] = rows
                for entry in self._checked_entries(model, groups) if groups else ():
                    found.setdefault(entry.source, []).append(entry)
        return {source: found.get(source, []) for source in known}

    def _rows(self, model: TranslationModel, source: str, limit: int | None) -> list[Row]:
        return queries.best_rows(self.store, model, source, limit)

    def _checked_entries(
        self, model: TranslationModel, groups: dict[str, list[Row]]
    ) -> list[Entry]:
        try:
            return self._entries(model, groups)
        except (AttributeError, TypeError, ValueError) as failure:
            if len(groups) > 1:  # find the one at fault
                for source, rows in groups.items():
                    self._checked_entries(model, {source: rows})
            raise ModelError(
                f"{self.store.path}: a row with the source {next(iter(groups))!r} cannot be used"
                f" ({failure}); UPDATE or DELETE it"
            ) from failure

    def _entries(self, model: TranslationModel, groups: dict[str, list[Row]]) -> list[Entry]:
        rows = [row for group in groups.values() for row in group]
        targets = [row[TARGET].split(" ") if row[TARGET] else [] for row in rows]
        symbols = self._symbols([token for target in targets for token in target])
        starts = starts_of([len(target) for target in targets])
        words_before = np.concatenate([[0], np.cumsum(symbols >= 0)])[starts]

        numbers = np.zeros((len(rows), len(self.names) + len(ORIENTATIONS) + 1))
        values = features.table_values(model, rows)
        if own := features.table_features(model):
            first = self.names.index(own[0])
            numbers[:, first : first + len(own)] = values
        numbers[:, self.names.index("word_count")] = words_before[1:] - words_before[:-1]
        numbers[:, self.names.index("phrase_count")] = 1
        numbers[:, len(self.names) : -1] = features.orientation_values(model, rows)
        numbers[:, -1] = starts[1:] - starts[:-1]

        edges = starts_of([len(group) for group in groups.values()])
        parts = zip(pairwise(edges.tolist()), pairwise(starts[edges].tolist()), strict=True)
        return [
            Entry(source, group, numbers[first:end], symbols[first_symbol:end_symbol])
            for (source, group), ((first, end), (first_symbol, end_symbol)) in zip(
                groups.items(), parts, strict=True
            )
        ]

    def _symbols(self, tokens: list[str]) -> Ints:
        return self.language.encode(tokens)

    def made_up(self, source: str, row: Row, **values: float) -> Entry:
        """An entry that no table holds, with these values of the shared features."""
        symbols = self._symbols(row[TARGET].split(" ") if row[TARGET] else [])
        local = [values.get(name, 0.0) for name in self.names]
        numbers = np.array([[*local, *[0.0] * len(ORIENTATIONS), len(symbols)]])
        return Entry(source, [row], numbers, symbols)

    def stand_in(self, word: str, is_protected: bool, is_known: bool) -> Entry:
        """The entry of a word that has no usable row, so that every word has one.

        It passes the word through, which costs nothing if the word is meant to stay as it is. A
        known word's rows were all turned away by a reference, so it gets a target that none has.
        """
        target = "\n" if is_known and not is_protected else word
        row = (target, None, None, None, None, None, "0-0", None, "X", "")
        return self.made_up(word, row, word_count=1, phrase_count=1, unknown_words=not is_protected)

    def joined(self, entries: Sequence[Entry], with_lms: bool) -> Rows:
        numbers = np.concatenate([entry.numbers for entry in entries])
        symbols = np.concatenate([entry.symbols for entry in entries])
        lm_words = self.language.numbers()[np.maximum(symbols, 0)]
        return Rows(
            Sentences(symbols, starts_of(numbers[:, -1].astype(np.int64))),
            lm_words if with_lms else np.zeros((len(symbols), 0), np.int32),
            np.ascontiguousarray(numbers[:, : len(self.names)]),
            np.ascontiguousarray(numbers[:, len(self.names) : -1]),
        )


def keeping(protected: Collection[str], also: Accept | None) -> Accept:
    """Accept the rows whose target has just the protected tokens that their source has."""

    def accept(source: str, row: Row) -> bool:
        sides = (source.split(" "), str(row[TARGET]).split(" "))
        given, kept = (sorted(token for token in side if token in protected) for side in sides)
        return given == kept and (also is None or also(source, row))

    return accept
