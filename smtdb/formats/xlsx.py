"""Excel workbooks. Each sheet is a table, and a row's number is its line."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from datetime import datetime, time
from typing import Any

from smtdb.errors import Error, InputError
from smtdb.formats import tables
from smtdb.formats.bitext import Bitext, Request
from smtdb.formats.sources import Source, spooled
from smtdb.formats.xml_units import units, xml_text

_LAST_ROW = 1_048_576


def is_workbook(archive: Source, parts: Sequence[Source]) -> bool:
    return any(part.name == f"{archive.name}/xl/workbook.xml" for part in parts)


def read(source: Source, parts: Sequence[Source], request: Request) -> Iterator[Bitext | Error]:
    """A bitext for each sheet, or why the sheet is left out."""
    import openpyxl

    for part in parts:
        _refuse_entities(part)
    with ExitStack() as stack:
        file = stack.enter_context(spooled(source.name, source.chunks(), stack).open())
        with _explained(source.name):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            sheets = stack.enter_context(closing(book)).worksheets
        names = [f"{source.name} [{s.title}]" if len(sheets) > 1 else source.name for s in sheets]
        found = {
            name: tables.find_table(_rows(name, sheet), request)
            for name, sheet in zip(names, sheets, strict=True)
        }
        any_header = any(table.header for table in found.values())
        for name, table in found.items():
            try:
                if any_header and not table.header and table.sample:
                    raise InputError.at(name, None, "this sheet has no header, as the others do")
                if table.sample or table.above:
                    bitext = tables.read(name, "xlsx", table, request)
                    request = request.knowing(bitext.languages)
                    yield bitext
            except InputError as refusal:
                yield refusal


def _refuse_entities(part: Source) -> None:
    """openpyxl would expand them, so our parser first reads any part that has room for a DTD."""
    head = part.head()
    is_xml = re.match(rb"[\xef\xbb\xbf\xfe\xff\0\s]*+(<|$)", head)
    root_comes_first = re.match(rb"(\xef\xbb\xbf)?(<\?xml[^<>]*>)?\s*<\w", head)
    if head and is_xml and not root_comes_first:
        next(units(xml_text(part.chunks(), part.name, None), part.name, ()), None)


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            yield
    except (Error, MemoryError):
        raise
    except Exception as failure:  # openpyxl has no exception of its own for a damaged file
        problem = f"the workbook is damaged ({type(failure).__name__}); save it again, or as CSV"
        raise InputError.at(name, None, problem) from failure


def _rows(name: str, sheet: Any) -> Iterator[tables.Row]:
    sheet.reset_dimensions()  # some tools record a wrong size
    rows, width = sheet.iter_rows(values_only=True), 0
    for number in range(1, _LAST_ROW + 2):
        with _explained(name):
            values = next(rows, None)
        if values is None:
            return
        cells = tables.trimmed(map(_text, values))
        while len(cells) > width and not cells[-1]:
            cells.pop()
        width = max(width, len(cells))
        yield number, cells + [""] * (width - len(cells))
    raise InputError.at(name, None, f"it has more than Excel's {_LAST_ROW:,} rows; save it as CSV")


def _text(value: object) -> str:
    match value:
        case None:
            return ""
        case str():
            return re.sub(r"_x(00[01][0-9A-F])_", lambda code: chr(int(code[1], 16)), value)
        case bool():
            return str(value).upper()
        case float():
            return f"{value:.15g}"
        case datetime() if value.time() == time():
            return value.date().isoformat()
        case _:
            return str(value)
