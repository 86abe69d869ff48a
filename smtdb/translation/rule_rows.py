"""Reading grammar rules into arrays, and walking the rule table as a prefix tree."""

import re
import threading
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np

from smtdb.arrays import Ints, Vocabulary
from smtdb.grammar import symbols
from smtdb.grammar.symbols import PLAIN, Gap
from smtdb.limits import MAX_DECODED_TOKENS
from smtdb.store import options as queries
from smtdb.store.database import Row
from smtdb.store.options import LHS, TARGET
from smtdb.store.translation_models import TranslationModel
from smtdb.translation.cache import Cache
from smtdb.translation.entries import SYMBOL, Entry
from smtdb.translation.resources import Resources
from smtdb.translation.rows import CACHED_ROWS, CACHED_SHAPES, RowReader

GLUE_LABEL = "S"
GLUE_SIDE = symbols.write([Gap(GLUE_LABEL, 1), Gap(PLAIN, 2)])

_bracketed = re.compile(r"(?<![^ ])\[[^ ]*,[^ ]*").findall  # the tokens that may be gaps


class RuleReader(RowReader):
    """An entry's `bundles` are (rows, lhs, gaps, longest span, each gap's label)."""

    system = "chart"

    def __init__(self, resources: Resources, limit: int | None) -> None:
        super().__init__(resources, limit)
        self.longest = max(model.max_span or MAX_DECODED_TOKENS for model in self.models)
        self.labels = Vocabulary([PLAIN])  # each is a source label and a target label, as in `lhs`
        self._labelling = threading.Lock()
        self._codes: dict[str, int] = {}
        self._shapes: dict[tuple[Any, ...], tuple[int, ...]] = {}
        self._continuations: Cache[list[Gap] | None] = Cache(CACHED_ROWS)
        self.begin = self._built_in("", phrase_count=0, sentence_count=1)
        self.glue = self._built_in(GLUE_SIDE, phrase_count=0, glue=1)

    def _built_in(self, side: str, **values: float) -> Entry:
        entry = self.made_up(side, side, "", **values)
        return entry._replace(rows=[(*entry.rows[0][:LHS], GLUE_LABEL, "")])

    def spelt(self, text: str) -> str:
        return symbols.write(text.split(" "))

    def made_up(self, source: str, target: str, links: str | None = None, **values: float) -> Entry:
        entry = super().made_up(source, target, links, **values)
        gaps = int((entry.words[:, SYMBOL] < 0).sum())
        return entry._replace(bundles=[(1, 0, gaps, MAX_DECODED_TOKENS, *[0] * gaps)])

    @cached_property
    def first_gaps(self) -> list[Gap]:
        """Those with which a source side begins."""
        return _gaps(queries.all_bracketed(self.store, ""))

    def continuations(self, prefixes: Collection[str]) -> Mapping[str, list[Gap] | None]:
        """For each start of a source side, the gaps that can come next; None if nothing can."""
        return self._continuations.having(prefixes, self._read_continuations)

    def _read_continuations(self, prefixes: list[str]) -> dict[str, list[Gap] | None]:
        found = queries.bracketed_after(self.store, prefixes)
        return {p: _gaps(found[p]) if p in found else None for p in prefixes}

    def _symbols(self, tokens: list[str]) -> Ints:
        for token in set(tokens).difference(self._codes):
            symbol = symbols.parse_symbol(token)
            self._codes[token] = (
                -symbol.number
                if isinstance(symbol, Gap)
                else int(self.language.encode([symbol])[0])
            )
        return np.fromiter(map(self._codes.__getitem__, tokens), np.int32, len(tokens))

    def _entries(self, model: TranslationModel, groups: dict[str, list[Row]]) -> list[Entry]:
        if len(self._shapes) > CACHED_SHAPES:
            self._shapes = {}
        bundled, bundles = {}, []
        for source, rows in groups.items():
            gaps = tuple(_bracketed(source))
            kinds = [(row[LHS], *sorted(_bracketed(row[TARGET]))) for row in rows]
            if kinds.count(kinds[0]) == len(kinds):
                bundles.append([(len(rows), *self._known_shape(model, gaps, kinds[0]))])
                bundled[source] = rows
                continue
            bundled[source] = [rows[k] for k in sorted(range(len(rows)), key=kinds.__getitem__)]
            kinds.sort()
            shapes = {kind: self._known_shape(model, gaps, kind) for kind in set(kinds)}
            runs = groupby(map(shapes.__getitem__, kinds))
            bundles.append([(len(list(run)), *shape) for shape, run in runs])
        entries = super()._entries(model, bundled)
        return [Entry(*entry[:-1], own) for entry, own in zip(entries, bundles, strict=True)]

    def _known_shape(
        self, model: TranslationModel, source: tuple[str, ...], kind: tuple[str, ...]
    ) -> tuple[int, ...]:
        key = model.name, source, kind
        if (shape := self._shapes.get(key)) is None:
            shape = self._shapes[key] = self._shape(model, _gaps(source), kind[0], _gaps(kind[1:]))
        return shape

    def _shape(
        self, model: TranslationModel, gaps: list[Gap], lhs: str, filled: list[Gap]
    ) -> tuple[int, ...]:
        filled.sort(key=lambda gap: gap.number)
        if not [g.number for g in gaps] == [g.number for g in filled] == [*range(1, len(gaps) + 1)]:
            raise ValueError("its source must number its gaps from 1, and its target use each once")
        pairs = [(gap.label, other.label) for gap, other in zip(gaps, filled, strict=True)]
        with self._labelling:
            own, *inner = (
                self.labels[symbols.join_labels(*pair)]
                for pair in (symbols.split_labels(lhs), *pairs)
            )
        return own, len(gaps), model.max_span or MAX_DECODED_TOKENS, *inner


def _gaps(tokens: Iterable[str]) -> list[Gap]:
    return [gap for gap in map(symbols.parse_symbol, tokens) if isinstance(gap, Gap)]
