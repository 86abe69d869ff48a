"""`smtdb import`."""

from pathlib import Path
from typing import Annotated

import typer

from smtdb.api.importing import import_file
from smtdb.cli.output import FormatOption, ModelPath, ReportFormat, print_json, print_table


def command(
    model: ModelPath,
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="A moses.ini, a phrase table, a rule table, a small grammar or an ARPA file.",
        ),
    ],
    name: Annotated[
        str | None, typer.Option(help="Name one table or language model; main if that is free.")
    ] = None,
    replace: Annotated[
        bool,
        typer.Option("--replace", help="Take the place of that name; for an ini, of its system."),
    ] = False,
    encoding: Annotated[str | None, typer.Option(help="The files' encoding, if not UTF-8.")] = None,
    source_lang: Annotated[str | None, typer.Option(help="The language to read.")] = None,
    target_lang: Annotated[str | None, typer.Option(help="The language to write.")] = None,
    format: FormatOption = ReportFormat.text,
) -> None:
    """Load a moses.ini with all that it names, or one table, grammar or ARPA file."""
    from smtdb.cli.display import progress_display

    with progress_display() as progress:
        report = import_file(
            model,
            file,
            progress=progress,
            name=name,
            replace=replace,
            encoding=encoding,
            source_lang=source_lang,
            target_lang=target_lang,
        )
    if format is ReportFormat.json:
        print_json(report)
    elif report["added"]:
        print_table(["table", "name", "rows"], [list(part.values()) for part in report["added"]])
