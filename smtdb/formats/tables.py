"""From the rows of any table to pairs, past a title, a header and empty rows."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from smtdb.formats import columns
from smtdb.formats.bitext import Bitext, Entry, Request

Row = tuple[int, Sequence[str]]  # its line, and its cells

SAMPLE_ROWS = 200
_TITLE_ROWS = 12


@dataclass(frozen=True)
class Table:
    above: list[Row]  # a title and the like
    header: Row | None
    sample: list[Row]  # the first rows of data
    rest: Iterator[Row]


def trimmed(cells: Iterable[str]) -> list[str]:
    return [cell.strip(" \t\r\n") for cell in cells]


def find_table(rows: Iterable[Row], request: Request) -> Table:
    filled = (row for row in rows if any(row[1]))
    sample = list(islice(filled, SAMPLE_ROWS))
    width = columns.usual_width([cells for _, cells in sample])
    start = 0
    for index, (line, cells) in enumerate(sample[:_TITLE_ROWS]):
        below = [cells for _, cells in sample[index + 1 : index + 20]]
        if columns.is_header(cells, below, request) and (index == 0 or below):
            return Table(sample[:index], sample[index], sample[index + 1 :], filled)
        stands_apart = index + 1 < len(sample) and sample[index + 1][0] > line + 1
        if sum(map(bool, cells)) > 1 and not (stands_apart or sum(map(bool, cells)) < width):
            break
        is_title = cells[0] and sum(map(bool, cells)) == 1 and (stands_apart or len(cells) < width)
        start += start == index and bool(is_title)
    return Table(sample[:start], None, sample[start:], filled)


def read(name: str, kind: str, table: Table, request: Request) -> Bitext:
    header = table.header[1] if table.header else ()
    if not table.sample and not table.above:
        return Bitext(name, kind, (None, None), iter(()))
    sample = [cells for _, cells in table.sample or table.above]
    choice = columns.choose(name, header, sample, request)
    width = max(len(header), choice.source + 1, choice.target + 1)
    if not header:
        width = max(width, columns.usual_width(sample))
    # Only in delimited text can a stray separator push words into a further column.
    is_strict = kind == "csv" or (kind == "tsv" and not request.columns)
    return Bitext(name, kind, choice.languages, _entries(table, choice, width, is_strict))


def _entries(table: Table, choice: columns.Choice, width: int, is_strict: bool) -> Iterator[Entry]:
    for line, cells in table.above:
        yield Entry(line, " ".join(filter(None, cells)), "", "title")
    header = [table.header] if table.header else []
    for line, cells in chain(header, table.sample, table.rest):
        if header and cells == header[0][1]:
            yield Entry(line, cells[choice.source], cells[choice.target], "header")
        elif is_strict and any(cells[width:]):
            yield Entry(line, " | ".join(cells), "", "too many columns")
        elif len(cells) <= max(choice.source, choice.target):
            yield Entry(line, " | ".join(cells), "", "too few columns")
        else:
            yield Entry(line, cells[choice.source], cells[choice.target])
