"""What the commands share: the MODEL argument, and printing users' text safely."""

import json
import re
import sys
from collections.abc import Iterable, Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

SchedulerOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Spread the sentences over a Dask cluster.")
]
ModelPath = Annotated[Path, typer.Argument(metavar="MODEL", help="The model: one SQLite file.")]


class ReportFormat(StrEnum):
    text = "text"
    json = "json"


FormatOption = Annotated[ReportFormat, typer.Option("--format", help="How to print the report.")]

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """The text with its control characters spelt out, so that it cannot steer a terminal."""
    return _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], text)


def for_terminal(text: str) -> str:
    """Exact in a file or a pipe, and printable on a terminal."""
    return printable(text) if sys.stdout.isatty() else text


def print_json(report: Any) -> None:
    print(json.dumps(report, ensure_ascii=False), flush=True)


def say(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def print_table(headers: Sequence[str], rows: Iterable[Sequence[Any]], title: str = "") -> None:
    """Print cells as text, never as markup. Columns of numbers are set to the right."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    rows = list(rows)
    table = Table(title=Text(printable(title), "bold") or None, title_justify="left")
    table.box = box.SIMPLE_HEAD
    for column, header in enumerate(headers):
        numbers = all(isinstance(row[column], int | float | None) for row in rows)
        justify: Any = "right" if numbers else "left"
        table.add_column(Text(printable(header)), justify=justify, overflow="fold")
    for row in rows:
        table.add_row(*(Text(_cell(value)) for value in row))
    Console(width=None if sys.stdout.isatty() else 10_000).print(table)


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    return "" if value is None else printable(str(value))
