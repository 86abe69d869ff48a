"""CSV and TSV: which separator a file uses, and whether its quotes are syntax or text."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import TextIO

from smtdb.errors import InputError
from smtdb.formats import columns, tables
from smtdb.formats.bitext import Bitext, Request
from smtdb.formats.lines import lines_of, too_long
from smtdb.formats.sources import Source
from smtdb.limits import MAX_LINE_BYTES

_SEPARATORS = "\t;,|"
_EXCEL_HINT = re.compile(r'"?sep=(.)"?', re.IGNORECASE)


def separator(lines: Sequence[str], request: Request, is_named_table: bool) -> str | None:
    """The separator that cuts the first lines into the most regular table, if any does."""
    if lines and (hint := _EXCEL_HINT.fullmatch(lines[0])) and hint[1] in _SEPARATORS:
        return hint[1]
    scores = {each: _regularity(lines, each, request) for each in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] > (0 if is_named_table else 0.7) else None


def _regularity(lines: Sequence[str], separator: str, request: Request) -> float:
    """The share of rows of the usual width, more with a header, and less if it looks like prose."""
    text = "\n".join(lines)
    if separator not in text:
        return 0
    quote = None if separator == "\t" else '"'
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_BYTES))
    plain = (line.replace("\r", " ") for line in lines)
    parsed = enumerate(map(tables.trimmed, csv.reader(plain, delimiter=separator, quotechar=quote)))
    table = tables.find_table(parsed, request)
    rows = [cells for _, cells in table.sample]
    width = columns.usual_width(rows)
    if width < 2 and not table.header:
        return 0
    share = sum(len(cells) == width for cells in rows) / max(len(rows), 1)
    if table.header:
        return 1 + share
    if separator == "\t":
        return 1.3 * sum(len(cells) > 1 for cells in rows) / len(rows)
    unquoted = re.sub(r'"[^"]*"', '""', text)
    spaced = len(re.findall(rf"\{separator} (?!\")", unquoted)) / max(unquoted.count(separator), 1)
    return share * (1 - spaced / 2)


def read(source: Source, request: Request, separator: str) -> Bitext:
    def lines() -> Iterator[str]:
        return lines_of(source.chunks(), source.name, request.encoding)

    if separator == "\t" and not _is_quoted(lines()):
        rows: Iterator[tables.Row] = (
            (number, tables.trimmed(line.split("\t"))) for number, line in enumerate(lines(), 1)
        )
    else:
        rows = _quoted_rows(lines(), source.name, separator)
    if _EXCEL_HINT.fullmatch(next(lines(), "")):
        rows = islice(rows, 1, None)
    kind = "tsv" if separator == "\t" else "csv"
    return tables.read(source.name, kind, tables.find_table(rows, request), request)


def _quoted_rows(lines: Iterable[str], name: str, separator: str) -> Iterator[tables.Row]:
    """Rows as RFC 4180 has them, with blanks allowed round a quoted cell."""
    blank = " *+" if separator == "\t" else "[ \t]*+"
    cell = re.compile(
        rf'{blank}"((?:[^"]++|"")*+)"{blank}(?=\{separator}|\Z)|(?!{blank}")([^\{separator}]*+)'
    )
    is_open = re.compile(rf'{blank}"(?:[^"]++|"")*+\Z').match
    numbered = enumerate(lines, 1)
    for number, text in numbered:
        if '"' not in text:
            yield number, tables.trimmed(text.split(separator))
            continue
        cells, position = [], 0
        while position <= len(text):
            if is_open(text, position):
                text, position = _through_closing(text[position:], numbered, name, number), 0
            if not (match := cell.match(text, position)):
                raise _bad_quote(name, number)
            cells.append(match[2] if match[1] is None else match[1].replace('""', '"'))
            position = match.end() + 1
        yield number, tables.trimmed(cells)


def _through_closing(start: str, lines: Iterator[tuple[int, str]], name: str, number: int) -> str:
    """A quoted cell that goes on over further lines, and the rest of its last line."""
    parts, size = [start], len(start)
    for _, line in lines:
        parts.append(line)
        if '"' in line.replace('""', ""):
            return "\n".join(parts)
        size += len(line) + 1
        if size > MAX_LINE_BYTES:
            raise too_long(name, number, "quoted cell")
    raise _bad_quote(name, number)


def _bad_quote(name: str, line: int) -> InputError:
    problem = 'a quoted cell is not closed properly; close it, and write a quote inside it as ""'
    return InputError.at(name, line, problem)


def _is_quoted(lines: Iterable[str]) -> bool:
    """Spreadsheets quote the cells of a TSV that need it; other tools write quotes as they are.

    The quotes are syntax if every one fits that reading, and either some cell needed them or all
    cells of text have them.
    """
    whole = r'"(?:[^"]++|"")*+"'
    well_formed = re.compile(rf'(?:{whole}|[^"\t]*+)(?:\t(?:{whole}|[^"\t]*+))*+')
    needed, always, width = False, True, 0
    record: list[str] = []
    quotes = size = 0
    for line in lines:
        if not record and '"' not in line:
            always = always and not (width and any(map(str.isalpha, line)))
            width = line.count("\t") or width
            continue
        record.append(line)
        quotes, size = quotes + line.count('"'), size + len(line) + 1
        if size > MAX_LINE_BYTES:
            return False
        if quotes % 2 == 0:
            text = "\n".join(record)
            is_rows = len(record) > 1 and all(part.count("\t") >= (width or 1) for part in record)
            if is_rows or not well_formed.fullmatch(text):
                return False
            outside = re.sub(whole, "", text)
            needed |= any(re.search('["\t\n]', cell[1:-1]) for cell in re.findall(whole, text))
            always = always and not any(map(str.isalpha, outside))
            width = outside.count("\t") or width
            record, quotes, size = [], 0, 0
    return not record and (needed or always)


def write_tsv(file: TextIO, header: Sequence[str], pairs: Iterable[Sequence[str]]) -> None:
    file.write("\t".join(map(_tsv_cell, header)) + "\n")
    file.writelines("\t".join(map(_tsv_cell, pair)) + "\n" for pair in pairs)


def _tsv_cell(text: str) -> str:
    text = text.strip(" \t\r\n")
    if text.startswith(("=", "+", "-", "@")):
        text = " " + text  # so that a spreadsheet shows it, and does not run it as a formula
    return '"' + text.replace('"', '""') + '"' if re.search('["\t\r\n]', text) else text
