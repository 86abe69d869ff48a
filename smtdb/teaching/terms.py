"""Keeping the glossary: from terms as people write them to the tokens that the decoders match."""

from collections.abc import Sequence
from dataclasses import dataclass

from smtdb.errors import InputError, OptionError
from smtdb.formats import languages
from smtdb.formats.bitext import Request
from smtdb.formats.sources import FilePath, Source
from smtdb.limits import MAX_PHRASE_LENGTH
from smtdb.store import glossary, settings
from smtdb.store.database import Store
from smtdb.store.glossary import GlossaryEntry, Term
from smtdb.teaching import term_files
from smtdb.teaching.texts import checked
from smtdb.text.tokenizer import tokenize
from smtdb.translation.text import load_pipeline


@dataclass(frozen=True)
class ImportedTerms:
    terms: int
    bans: int
    skipped_lines: list[int]  # of the rows or concepts that lack one of the two languages


class TermBook:
    def __init__(self, store: Store) -> None:
        self._store, self._pipeline = store, load_pipeline(store)

    def _tokens(self, source: str, target: str) -> tuple[str, str]:
        """A term is no sentence, so it keeps its capitals."""
        texts, pipeline = (checked("source", source), checked("target", target)), self._pipeline
        if pipeline.tokenized:
            f, e = pipeline.source_tokens(texts[0]), pipeline.target_tokens(texts[1])
        else:
            f, e = map(tokenize, texts)
        return " ".join(f), " ".join(e)

    def add(self, source: str, target: str, banned: bool) -> GlossaryEntry:
        term = Term(*self._tokens(source, target), banned)
        if not term.target or not (term.source or banned):
            raise InputError(
                "a term needs a source and a target; only a ban may leave out its source"
            )
        if term.source.count(" ") >= MAX_PHRASE_LENGTH:
            raise InputError(
                f"the term {source[:40]!r} is longer than the limit of {MAX_PHRASE_LENGTH} tokens;"
                " give a sentence to `teach`"
            )
        return glossary.add(self._store, term, source.strip(), target.strip())

    def remove(self, source: str, target: str | None) -> list[GlossaryEntry]:
        fold = str if self._pipeline.tokenized else str.casefold
        f, e = map(fold, self._tokens(source, target or ""))
        removed = glossary.remove(
            self._store, lambda term: fold(term.source) == f and e in ("", fold(term.target))
        )
        if not removed:
            entry = f"{source} → {target}" if target else source
            raise InputError(f"the glossary has no {entry!r}; `smtdb glossary list` shows it all")
        return removed

    def import_file(self, path: FilePath, request: Request, banned: bool) -> ImportedTerms:
        name, skipped = Source.at(path).name, []
        added: dict[tuple[str, str], bool] = {}
        for line, source, target, is_marked in term_files.read(path, request):
            is_ban = banned or is_marked
            if not target.strip() or not (source.strip() or is_ban):
                skipped.append(line)
                continue
            try:
                added[source, target] = self.add(source, target, is_ban).banned
            except InputError as failure:
                raise InputError.at(name, line, str(failure)) from None
        if not added:
            raise InputError.at(
                name, None, "it has no term with a translation; check its languages"
            )
        bans = sum(added.values())
        return ImportedTerms(len(added) - bans, bans, skipped)


def request_for(
    store: Store,
    codes: Sequence[str | None],
    columns: str | Sequence[str | int] | None,
    encoding: str | None,
) -> Request:
    """What to read from a file: the model's languages, unless others are named."""
    source, target = (
        languages.normalized(code) if code else settings.get(store, f"{side}_lang")
        for side, code in zip(("source", "target"), codes, strict=True)
    )
    names = columns.split(",") if isinstance(columns, str) else columns
    chosen = None if names is None else [str(name).strip() for name in names]
    if chosen is not None and (len(chosen) != 2 or not all(chosen)):
        raise OptionError("--columns takes two names or numbers, like de,en or 1,2")
    return Request(source, target, chosen, encoding, any(codes))
