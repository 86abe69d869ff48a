"""One pair a line: two line-aligned files, or `source ||| target`. Every line keeps its place."""

import re
from collections.abc import Iterator
from itertools import zip_longest

from smtdb.errors import InputError
from smtdb.formats.bitext import Bitext, Entry, Request
from smtdb.formats.languages import Languages
from smtdb.formats.lines import lines_of
from smtdb.formats.sources import Source

BARS = "|||"
_ONE_FOR_ONE = "each line of one must translate the same line of the other"
_SPACED_BARS = re.compile(r"(?<![^ \t])\|\|\|(?![^ \t])")


def read_aligned(source: Source, target: Source, found: Languages, request: Request) -> Bitext:
    entries = _aligned(source, target, request.encoding)
    return Bitext(source.name, "text", found, entries, target.name)


def _aligned(source: Source, target: Source, encoding: str | None) -> Iterator[Entry]:
    sides = [lines_of(file.chunks(), file.name, encoding) for file in (source, target)]
    pairs = zip_longest(*sides)
    for line, (source_text, target_text) in enumerate(pairs, 1):
        if source_text is not None and target_text is not None:
            yield Entry(line, source_text, target_text)
            continue
        longer, all_blank = line, not (source_text or target_text or "").strip()
        for one, other in pairs:
            longer, all_blank = longer + 1, all_blank and not (one or other or "").strip()
        counts = (line - 1, longer) if source_text is None else (longer, line - 1)
        cure = "remove the blank lines at the end" if all_blank else _ONE_FOR_ONE
        cure = "one is empty, so export it again" if line == 1 else cure
        raise InputError(
            f"{source.name} has {counts[0]} lines but {target.name} has {counts[1]}; {cure}"
        )


def read_barred(source: Source, request: Request) -> Bitext:
    return Bitext(source.name, "bars", (None, None), _barred(source, request.encoding))


def _barred(source: Source, encoding: str | None) -> Iterator[Entry]:
    last = 0  # the last line with text: blank lines after it hold no one's place
    for line, text in enumerate(lines_of(source.chunks(), source.name, encoding), 1):
        if not text.strip(" \t"):
            continue
        yield from (Entry(blank, "", "") for blank in range(last + 1, line))
        last = line
        sides = _SPACED_BARS.split(text)
        sides = text.split(BARS) if len(sides) == 1 else sides
        if len(sides) == 2:
            yield Entry(line, sides[0].strip(" \t"), sides[1].strip(" \t"))
        else:
            problem = f"no {BARS}" if len(sides) == 1 else f"more than one {BARS}"
            yield Entry(line, text, "", problem, keeps_place=True)
