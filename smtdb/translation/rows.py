"""Reading the rows of a source side into arrays, with a bounded cache."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import chain, pairwise, product

import numpy as np

from smtdb.arrays import Ints, Links, Sentences, starts_of
from smtdb.decode.problem import Rows
from smtdb.errors import ModelError
from smtdb.neural.networks import anchors_of
from smtdb.store import options as queries
from smtdb.store.database import Row
from smtdb.store.options import LINKS, TARGET
from smtdb.store.translation_models import ORIENTATIONS, TranslationModel
from smtdb.translation import features
from smtdb.translation.cache import Cache
from smtdb.translation.demands import Demands
from smtdb.translation.entries import ANCHOR, SYMBOL, Entry, count_rows, parse_links
from smtdb.translation.resources import Resources

CACHED_ROWS = 250_000  # in each of two generations: about 300 MB in all
CACHED_SHAPES = 100_000

Accept = Callable[[Row], bool]


class RowReader:
    """Reads at most `limit` rows of a source side from each table: the likeliest ones."""

    system = "phrase"

    def __init__(self, resources: Resources, limit: int | None) -> None:
        self.store, self.language, self.limit = resources.store, resources.language, limit
        self.models, self.names = resources.models[self.system], resources.local[self.system]
        self._preferences = resources.preferences
        self._with_anchors = self.system == "phrase" and resources.networks is not None
        self._cache: Cache[list[Entry]] = Cache(CACHED_ROWS, count_rows)
        self._anchors: dict[tuple[str, int, int], list[int]] = {}

    def entries(
        self, sources: Collection[str], demands: Demands, accept: Accept | None
    ) -> Mapping[str, list[Entry]]:
        """What may translate those source sides. `accept` picks from all their rows."""
        found = self.read(sources, accept) if accept else self.cached(sources)
        if not demands:
            return found
        allowed = {source: found[source] for source in sources if source in found}
        for source, entries in allowed.items():
            if entries and demands.concern(source):
                kept = [e.only([demands.allow(source, r[TARGET]) for r in e.rows]) for e in entries]
                allowed[source] = [entry for entry in kept if entry.rows]
        for words, wording in demands.made_up():
            source, target = self.spelt(words), self.spelt(wording)
            own = allowed.get(source, [])
            if source in sources and not any(r[TARGET] == target for e in own for r in e.rows):
                allowed[source] = [*own, self.made_up(source, target, demands.approved_links)]
        return allowed

    def cached(self, sources: Iterable[str]) -> Mapping[str, list[Entry]]:
        """A mapping that has at least these source sides, each with an entry for each table."""
        return self._cache.having(sources, self._read_all)

    def _read_all(self, sources: list[str]) -> dict[str, list[Entry]]:
        return {source: [] for source in sources} | self.read(sources)

    def read(
        self, sources: Collection[str], accept: Accept | None = None
    ) -> dict[str, list[Entry]]:
        """Read past the cache. A source side whose rows were all turned away has no entries."""
        found: dict[str, list[Entry]] = {}
        with self.store.reading():
            stored = queries.existing(self.store, self.system, set(sources))
            for model in self.models:
                groups = {}
                for source in set(sources) if model.on_demand else stored:
                    if rows := self._rows(model, source, None if accept else self.limit):
                        found.setdefault(source, [])
                    if rows := list(filter(accept, rows)):
                        groups[source] = rows
                for entry in self._checked_entries(model, groups) if groups else ():
                    found[entry.source].append(self._as_taught(entry))
        return found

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
        words, starts = self._words(groups)
        words_before = np.concatenate([[0], np.cumsum(words[:, SYMBOL] >= 0)])[starts]

        numbers = np.zeros((len(rows), len(self.names) + len(ORIENTATIONS) + 1))
        if own := features.table_features(model):
            first = self.names.index(own[0])
            numbers[:, first : first + len(own)] = features.table_values(model, rows)
        numbers[:, self.names.index("word_count")] = words_before[1:] - words_before[:-1]
        numbers[:, self.names.index("phrase_count")] = 1
        numbers[:, len(self.names) : -1] = features.orientation_values(model, rows)
        numbers[:, -1] = starts[1:] - starts[:-1]

        edges = starts_of([len(group) for group in groups.values()])
        parts = zip(pairwise(edges.tolist()), pairwise(starts[edges].tolist()), strict=True)
        return [
            Entry(source, group, numbers[first:end], words[first_word:end_word])
            for (source, group), ((first, end), (first_word, end_word)) in zip(
                groups.items(), parts, strict=True
            )
        ]

    def _words(self, groups: Mapping[str, Sequence[Row]]) -> tuple[Ints, Ints]:
        """The rows' target words, as an entry has them, and where each row's start."""
        shapes = [
            (row[LINKS], sources, row[TARGET].count(" ") + 1 if row[TARGET] else 0)
            for source, rows in groups.items()
            for sources in [source.count(" ") + 1]
            for row in rows
        ]
        text = " ".join([row[TARGET] for rows in groups.values() for row in rows if row[TARGET]])
        starts = starts_of([shape[2] for shape in shapes])
        words = np.zeros((starts[-1], 2), np.int32)
        words[:, SYMBOL] = self._symbols(text.split(" ") if text else [])
        if self._with_anchors:
            known = self._anchors = self._anchors if len(self._anchors) < CACHED_SHAPES else {}
            if new := list(set(shapes).difference(known)):
                edges = starts_of([shape[2] for shape in new])
                anchors = anchors_of(Links.of(parse_links(*shape) for shape in new), edges).tolist()
                known.update(
                    zip(new, (anchors[a:b] for a, b in pairwise(edges.tolist())), strict=True)
                )
            words[:, ANCHOR] = list(chain.from_iterable(map(known.__getitem__, shapes)))
        return words, starts

    def _symbols(self, tokens: list[str]) -> Ints:
        return self.language.encode(tokens)

    def _as_taught(self, entry: Entry) -> Entry:
        if self._preferences:
            values = self._preferences.values(entry.source, [row[TARGET] for row in entry.rows])
            entry.numbers[:, self.names.index("taught")] = values
        return entry

    def spelt(self, text: str) -> str:
        """Tokens as this system's rows write them."""
        return text

    def made_up(self, source: str, target: str, links: str | None = None, **values: float) -> Entry:
        """An entry that no table holds. Unless told, all its words are linked to each other."""
        if links is None:
            sides = (range(len(side.split(" "))) for side in (source, target))
            links = " ".join(f"{i}-{j}" for i, j in product(*sides))
        row = (target, None, None, None, None, None, links, None, "X", "")
        words, _ = self._words({source: [row]})
        values = {"word_count": (words[:, SYMBOL] >= 0).sum(), "phrase_count": 1} | values
        local = [values.get(name, 0.0) for name in self.names]
        numbers = np.array([[*local, *[0.0] * len(ORIENTATIONS), len(words)]], np.float64)
        return Entry(source, [row], numbers, words)

    def stand_in(self, word: str, is_known: bool, demands: Demands) -> Entry:
        """The entry of a word that has no usable row: it passes through.

        If a reference turned its rows away it is known, and gets a target that no reference has.
        """
        return self._as_taught(self.made_up(word, "\n" if is_known else word, unknown_words=1))

    def joined(self, entries: Sequence[Entry], with_lms: bool) -> tuple[Rows, Ints]:
        """The entries' rows end to end, and each word's anchor."""
        numbers = np.concatenate([entry.numbers for entry in entries])
        symbols, anchors = np.concatenate([entry.words for entry in entries]).T.copy()
        lm_words = self.language.numbers()[np.maximum(symbols, 0)]
        return Rows(
            Sentences(symbols, starts_of(numbers[:, -1].astype(np.int64))),
            lm_words if with_lms else np.zeros((len(symbols), 0), np.int32),
            np.ascontiguousarray(numbers[:, : len(self.names)]),
            np.ascontiguousarray(numbers[:, len(self.names) : -1]),
        ), anchors
