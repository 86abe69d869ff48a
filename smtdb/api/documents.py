"""Translating PO and XLIFF files."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from smtdb.api.translating import Translating
from smtdb.errors import OptionError
from smtdb.progress import SILENT, Progress
from smtdb.store import settings


@dataclass(frozen=True)
class FilledFile:
    filled: int  # entries that got a translation; each plural form is one
    kept: int  # entries that had one
    remarks: list[str]  # for the user


class Documents(Translating):
    def translate_file(
        self,
        input: str | PathLike[str],
        output: str | PathLike[str],
        *,
        encoding: str | None = None,
        threads: int | None = None,
        progress: Progress = SILENT,
        **options: Any,
    ) -> FilledFile:
        """Copy a PO or XLIFF file, with its untranslated entries filled and marked for review.

        The other options are those of `translate_many`.
        """
        from smtdb.translation import filling

        def translate(texts: Sequence[str]) -> Iterator[str]:
            return (best[0].text for best in self.translate_many(texts, threads=threads, **options))

        document = filling.open_document(input, encoding)
        for precious in (Path(input), self.path):
            if Path(output).exists() and precious.samefile(output):
                raise OptionError(f"--output would overwrite {precious}; name a new file")
        known = settings.get(self._store, "source_lang"), settings.get(self._store, "target_lang")
        remarks = list(filling.language_remarks(str(input), document.languages, known))
        document.languages = document.languages[0], document.languages[1] or known[1]
        units = [unit for unit in document.units if unit.state == "untranslated" and unit.source]
        tokenized = settings.get(self._store, "tokenized", True)
        with progress.task("Translating", len(units)) as task:
            targets = filling.translate_texts([u.source for u in units], translate, tokenized, task)
            for unit, target in zip(units, list(targets), strict=True):
                unit.translate(target)
        document.save(output)
        kept = len(document.units) - len(units)
        remarks.append(f"{output}: filled {len(units):,} entries for review, and kept {kept:,}.")
        return FilledFile(len(units), kept, remarks)
