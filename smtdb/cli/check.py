"""`smtdb check`."""

import typer

import smtdb
from smtdb.cli.output import FormatOption, ModelPath, ReportFormat, print_json, printable


def command(model: ModelPath, output_format: FormatOption = ReportFormat.text) -> None:
    """Verify the file and the invariants between its tables. Exit 1 if one fails."""
    with smtdb.open(model) as opened:
        problems = opened.check()
    if output_format == ReportFormat.json:
        print_json({"ok": not problems, "problems": problems})
    else:
        print("\n".join(map(printable, problems or [f"{model} is whole."])))
    if problems:
        raise typer.Exit(1)
