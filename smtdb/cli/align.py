"""`smtdb align`."""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

import smtdb
from smtdb.align.results import AlignedPair
from smtdb.cli.output import FormatOption, ModelPath, ReportFormat, print_json
from smtdb.errors import InputError, OptionError


def command(
    model: ModelPath,
    source: Annotated[
        Path | None, typer.Argument(help="Source sentences, or lines of `source ||| target`.")
    ] = None,
    target: Annotated[Path | None, typer.Argument(help="Their translations, line by line.")] = None,
    grid: Annotated[
        int | None,
        typer.Option(metavar="N", help="Draw one pair: the stored one with this id, or line N."),
    ] = None,
    format: FormatOption = ReportFormat.text,
    encoding: Annotated[
        str | None, typer.Option(help="The files' encoding, if they do not show it.")
    ] = None,
    threads: Annotated[int | None, typer.Option(help="All cores unless told.")] = None,
) -> None:
    """Print word links, a line for each pair: of the stored corpus, or of new text."""
    with smtdb.open(model) as opened:
        pairs = None if source is None else _read_pairs(source, target, encoding)
        if grid is not None:
            _show_one(opened, pairs, grid, format)
        elif pairs is not None:
            _print(opened.align_many(pairs, threads), format)
        elif format == ReportFormat.json:
            _print(opened.stored_links(), format)
        else:
            opened.write_links(sys.stdout)


def _read_pairs(source: Path, target: Path | None, encoding: str | None) -> list[tuple[str, str]]:
    """All of them, so that nothing is printed for files that turn out not to match."""
    from smtdb.formats.bitext import Request
    from smtdb.formats.line_pairs import read_aligned, read_barred
    from smtdb.formats.sources import Source

    request = Request(encoding=encoding)
    if target is None:
        entries = list(read_barred(Source.at(source), request).entries)
    else:
        entries = list(
            read_aligned(Source.at(source), Source.at(target), (None, None), request).entries
        )
    for entry in entries:
        if entry.skipped:
            cure = "write `source ||| target`, or give the two languages as two files"
            raise InputError.at(source, entry.line, f"there is {entry.skipped}; {cure}")
    return [(entry.source, entry.target) for entry in entries]


def _print(pairs: Iterable[AlignedPair], format: ReportFormat) -> None:
    from smtdb.formats.links import format_links

    for pair in pairs:
        if format == ReportFormat.json:
            print_json(vars(pair) | {"links": format_links(pair.links)})
        else:
            sys.stdout.write(format_links(pair.links) + "\n")


def _show_one(
    model: smtdb.Model, pairs: list[tuple[str, str]] | None, number: int, format: ReportFormat
) -> None:
    from smtdb.cli.link_grid import draw
    from smtdb.formats.links import format_links

    if pairs is None:
        alignment = model.stored_alignment(number)
    elif 1 <= number <= len(pairs):
        alignment = model.alignment(*pairs[number - 1])
    else:
        raise OptionError(f"--grid cannot be {number}; choose a line from 1 to {len(pairs)}")
    if format == ReportFormat.json:
        sets = {
            name: format_links(vars(alignment)[name]) for name in ("links", "forward", "reverse")
        }
        print_json(vars(alignment) | sets)
    else:
        print("\n".join(draw(alignment)))
