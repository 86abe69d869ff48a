"""`smtdb export`."""

from pathlib import Path
from typing import Annotated

import typer

import smtdb
from smtdb.api.exporting import KINDS
from smtdb.cli.output import ModelPath


def command(
    model: ModelPath,
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"One of {', '.join(KINDS)}.")],
    path: Annotated[
        Path, typer.Argument(metavar="PATH", help="The file to write; for moses, the folder.")
    ],
    name: Annotated[
        str | None, typer.Option(help="For arpa: which language model; the first unless told.")
    ] = None,
    system: Annotated[
        str | None, typer.Option(help="For moses: phrase or chart; all that it has unless told.")
    ] = None,
) -> None:
    """Write the model, or a part of it, as another tool's files."""
    from smtdb.cli.display import progress_display

    with smtdb.open(model) as opened, progress_display() as progress:
        opened.export(kind, path, name=name, system=system, progress=progress)
