"""`smtdb sql`."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from itertools import chain, islice
from typing import Annotated, Any

import typer

import smtdb
from smtdb.cli.output import ModelPath, printable, say
from smtdb.errors import OptionError
from smtdb.formats.query_results import WRITERS, plain
from smtdb.store.query_text import typed_value

_MEASURED_ROWS = 500
_WIDEST_PADDING = 80


class RowFormat(StrEnum):
    table = "table"
    csv = "csv"
    tsv = "tsv"
    json = "json"


def command(
    model: ModelPath,
    query: Annotated[str, typer.Argument(help="The SQL, or - to read it from stdin.")],
    parameters: Annotated[
        list[str] | None,
        typer.Option(
            "--param", "-p", metavar="NAME=VALUE", help="The value of :NAME. May be repeated."
        ),
    ] = None,
    write: Annotated[bool, typer.Option("--write", help="Let the SQL change things.")] = False,
    format: Annotated[RowFormat, typer.Option(help="How to print the rows.")] = RowFormat.table,
) -> None:
    """Run SQL on a model. It is read-only without --write."""
    values = dict(map(_parameter, parameters or ()))
    with smtdb.open(model) as opened:
        script = sys.stdin.read() if query == "-" else query
        with opened.stream_sql(script, values, write=write) as rows:
            if rows.columns or format == RowFormat.json:
                _print(WRITERS.get(format, _table_lines)(rows.columns, rows))
            if write and (rows.changed or not rows.columns):
                say(f"{rows.changed:,} row{'s' * (rows.changed != 1)} changed")


def _parameter(argument: str) -> tuple[str, Any]:
    name, equals, text = argument.partition("=")
    if not name or not equals:
        raise OptionError(f"--param {argument} has no name or no value; write NAME=VALUE")
    return name.lstrip(":@$"), typed_value(text)


def _print(lines: Iterable[str]) -> None:
    if sys.stdout.isatty():
        lines = ("\t".join(map(printable, line.split("\t"))) for line in lines)
    sys.stdout.writelines(f"{line}\n" for line in lines)


def _table_lines(columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> Iterator[str]:
    """The first rows set the columns' widths, so that the rest can stream."""
    from rich.cells import cell_len

    rows = iter(rows)
    first = list(islice(rows, _MEASURED_ROWS))
    by_column = list(zip(columns, *first, strict=True))
    widths = [min(max(cell_len(_cell(v)) for v in values), _WIDEST_PADDING) for values in by_column]
    numeric = [all(isinstance(v, int | float | None) for v in values[1:]) for values in by_column]
    for row in chain([columns, ["─" * width for width in widths]], first, rows):
        cells = []
        for text, width, is_number in zip(map(_cell, row), widths, numeric, strict=True):
            padding = " " * (width - cell_len(text))
            cells.append(padding + text if is_number else text + padding)
        yield "  ".join(cells).rstrip(" ")


def _cell(value: Any) -> str:
    if isinstance(value, bytes):
        return f"<{len(value):,} bytes>"
    if isinstance(value, float):
        return f"{value:.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:.6g}"
    return "NULL" if value is None else printable(plain(value))
