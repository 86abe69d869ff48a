"""Terms that every decoder must use, and wordings that none may."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from typing import TYPE_CHECKING

from smtdb.api.base import ModelBase
from smtdb.store import glossary
from smtdb.store.glossary import GlossaryEntry

if TYPE_CHECKING:
    from smtdb.teaching.terms import ImportedTerms


class Glossary(ModelBase):
    def glossary(self) -> list[GlossaryEntry]:
        return glossary.entries(self._store)

    def add_term(self, source: str, target: str, *, banned: bool = False) -> GlossaryEntry:
        """Require this translation, or forbid it. A ban with an empty source holds anywhere."""
        from smtdb.teaching.terms import TermBook

        with self._store.writing():
            return TermBook(self._store).add(source, target, banned)

    def remove_term(self, source: str, target: str | None = None) -> list[GlossaryEntry]:
        """Remove the source's terms and bans, or only the one with this target."""
        from smtdb.teaching.terms import TermBook

        with self._store.writing():
            return TermBook(self._store).remove(source, target)

    def import_glossary(
        self,
        path: str | PathLike[str],
        *,
        banned: bool = False,
        source_lang: str | None = None,
        target_lang: str | None = None,
        columns: str | Sequence[str | int] | None = None,
        encoding: str | None = None,
    ) -> ImportedTerms:
        """Add all the terms of a CSV, TSV or TBX file, or none. With `banned`, each is a ban."""
        from smtdb.teaching.terms import TermBook, request_for

        with self._store.writing():
            request = request_for(self._store, (source_lang, target_lang), columns, encoding)
            return TermBook(self._store).import_file(path, request, banned)
