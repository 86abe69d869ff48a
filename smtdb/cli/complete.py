"""`smtdb complete`."""

from typing import Annotated

import typer

import smtdb
from smtdb.cli.output import FormatOption, ModelPath, ReportFormat, say
from smtdb.cli.translations import Printer
from smtdb.progress import on_first_compile


def command(
    model: ModelPath,
    source: Annotated[str, typer.Argument(help="The text to translate.")],
    prefix: Annotated[str, typer.Argument(help="The start of its translation.")],
    nbest: Annotated[int, typer.Option(help="How many different completions to give.")] = 1,
    output_format: FormatOption = ReportFormat.text,
) -> None:
    """The best translation that begins with PREFIX, which may end inside a word."""
    on_first_compile(say)
    with smtdb.open(model) as opened:
        Printer(opened, output_format).print(source, opened.completions(source, prefix, nbest))
