"""`smtdb prune`."""

from dataclasses import asdict
from typing import Annotated

import typer

import smtdb
from smtdb.cli.output import FormatOption, ModelPath, ReportFormat, print_json


def command(
    model: ModelPath,
    top: Annotated[
        int | None, typer.Option(metavar="K", help="Keep the K likeliest targets of each source.")
    ] = None,
    min_count: Annotated[float | None, typer.Option(help="Drop rows with a lower count.")] = None,
    significance: Annotated[
        bool, typer.Option("--significance", help="Drop rows whose sides may have met by chance.")
    ] = False,
    output_format: FormatOption = ReportFormat.text,
) -> None:
    """Drop phrase pairs and rules, and shrink the file. With no option: --top 30 --significance."""
    from rich.filesize import decimal

    from smtdb.cli.display import progress_display

    with smtdb.open(model) as opened, progress_display() as progress:
        done = opened.prune(
            top=top, min_count=min_count, significance=significance, progress=progress
        )
    if output_format == ReportFormat.json:
        print_json(asdict(done))
    else:
        sizes = f"{decimal(done.bytes_before)} to {decimal(done.bytes)}"
        print(f"Kept {done.rows:,} of {done.rows_before:,} rows. The model went from {sizes}.")
