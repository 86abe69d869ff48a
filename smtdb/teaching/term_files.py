"""The terms of a TBX file, or of any table that `train` can read."""

import re
from collections.abc import Iterator
from dataclasses import replace

from smtdb.errors import InputError
from smtdb.formats import delimited
from smtdb.formats.bitext import Request
from smtdb.formats.corpus_files import bitexts
from smtdb.formats.detection import detect, head_text
from smtdb.formats.sources import FilePath, Source
from smtdb.teaching import tbx
from smtdb.teaching.tbx import Listed

_TBX = re.compile(r"\s*<.*?<?(?:\w+:)?\b(?:martif|tbx)[\s>]", re.DOTALL | re.IGNORECASE)
_STATUS_COLUMN = re.compile(r"(?<![^\t;,|\"\n])(?:status|banned|forbidden)(?![^\t;,|\"\r\n])", re.I)
_YES = ("1", "true", "yes", "y", "x", "banned")
_HARMLESS = ("header", "title", "untranslated")


def read(path: FilePath, request: Request) -> Iterator[Listed]:
    """A row that lacks a translation has an empty side. A malformed one is an error."""
    source = Source.at(path)
    head = head_text(source.head(), request.encoding)
    if _TBX.match(head[:2000]):
        yield from tbx.read(source, request)
        return
    banned = _banned_lines(source, head, request)
    for bitext in bitexts([path], request, lambda _: None):
        for line, term, translation, skipped, _ in bitext.entries:
            if skipped and skipped not in _HARMLESS:
                problem = f"the row cannot be read ({skipped}); give it a source and a target"
                raise InputError.at(bitext.name, line, problem)
            if skipped not in ("header", "title"):
                yield Listed(line, term, "" if skipped else translation, line in banned)


def _banned_lines(source: Source, head: str, request: Request) -> set[int]:
    """The rows of a table that a column named status, banned or forbidden marks."""
    column = _STATUS_COLUMN.search(head.partition("\n")[0])
    if column is None or (kind := detect(source, request)).name != "table":
        return set()
    name = column[0]
    other = "2" if column.start() <= 1 else "1"
    table = delimited.read(source, replace(request, columns=[name, other]), kind.separator)
    marks = ("banned",) if name.lower() == "status" else _YES
    return {e.line for e in table.entries if e.source.lower() in marks or tbx.forbids(e.source)}
