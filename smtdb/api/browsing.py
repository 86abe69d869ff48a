"""Looking up and paging through the tables."""

from collections.abc import Iterator
from dataclasses import replace

from smtdb.api.base import ModelBase
from smtdb.errors import ModelError
from smtdb.store import browse, browse_entries, browse_relations, translation_models
from smtdb.store import examples as stored_examples
from smtdb.store.browse_entries import ENTRY_TABLES, Entry
from smtdb.store.examples import Example
from smtdb.translation.spellings import spellings
from smtdb.validation import require_choice, require_range

_MOST_ROWS = 1_000_000


class Browsing(ModelBase):
    def lookup(
        self,
        text: str,
        *,
        reverse: bool = False,
        table: str | None = None,
        limit: int = 20,
        examples: int = 2,
    ) -> list[Entry]:
        """The translations of a word or phrase, likeliest first. `reverse` looks up a target.

        They come from `table`, or else from the first of phrase_table, hiero_rules and lexicon
        that has any.
        """
        require_choice("table", table, ENTRY_TABLES)
        require_range("limit", limit, 1, _MOST_ROWS)
        require_range("examples", examples, 0, _MOST_ROWS)
        side = "target" if reverse else "source"
        for name in [table] if table else ENTRY_TABLES:
            for spelling in spellings(text, side, self._current):
                if found := self._entries(name, side, spelling, limit):
                    return [self._illustrated(entry, examples) for entry in found]
        self._require_entries(table)
        return []

    def examples(
        self, source: str, target: str, *, table: str = "phrase_table", limit: int = 5
    ) -> list[Example]:
        """Training pairs in which the links join these tokens, as that table's entry does."""
        require_choice("table", table, ENTRY_TABLES)
        require_range("limit", limit, 0, _MOST_ROWS)
        return stored_examples.find(self._store, table, source, target, limit)

    def browse(
        self,
        table: str,
        text: str = "",
        *,
        side: str = "source",
        match: str = "prefix",
        where: str = "",
        sort: str | None = None,
        descending: bool = False,
        page_size: int = 100,
    ) -> Iterator[browse.Page]:
        """Pages of the rows whose `side` matches `text`: as `exact` tokens, a `prefix` or a `word`.

        `where` filters them, like "count >= 5, p(e|f) > 0.1". Each page is read when it is asked
        for. A slow search gives short or empty pages as it goes, so that the caller can stop it.
        """
        require_choice("side", side, ("source", "target"))
        require_choice("match", match, browse.MATCHES)
        require_range("page_size", page_size, 1, _MOST_ROWS)
        return browse.pages(
            self._store,
            browse_relations.find(self._store, table),
            text=text,
            side=side,
            match=match,
            where=where,
            sort=sort,
            descending=descending,
            size=page_size,
        )

    def _entries(self, table: str, side: str, text: str, limit: int) -> list[Entry]:
        browse_relations.find(self._store, table)
        found = browse_entries.stored(self._store, table, side, text, limit)
        if table == "phrase_table" and side == "source" and self._extracts_on_demand():
            from smtdb.translation.on_demand import load

            for model in translation_models.of_system(self._store, "phrase"):
                if model.on_demand:
                    rows = load(self._store, model).rows(text)
                    found += [browse_entries.extracted(text, row, model.name) for row in rows]
            found.sort(key=lambda entry: -(entry.p_target_given_source or 0.0))
        return found[:limit]

    def _extracts_on_demand(self) -> bool:
        return any(m.on_demand for m in translation_models.of_system(self._store, "phrase"))

    def _illustrated(self, entry: Entry, examples: int) -> Entry:
        limit = min(examples, entry.most_examples)
        found = self.examples(entry.source, entry.target, table=entry.table, limit=limit)
        return replace(entry, examples=found)

    def _require_entries(self, table: str | None) -> None:
        """An empty table is worth an error: no other word would be found either."""
        tables = [table] if table else list(ENTRY_TABLES)
        if "phrase_table" in tables and self._extracts_on_demand():
            return
        if not any(browse_entries.has_rows(self._store, name) for name in tables):
            relation = browse_relations.RELATIONS[tables[0]]
            raise ModelError(f"{self.path}: {relation.name} is empty; {relation.cure}")
