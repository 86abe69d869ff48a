"""`smtdb tui`."""

import sys
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

import smtdb
from smtdb.errors import Error


def command(
    model: Annotated[
        Path | None,
        typer.Argument(metavar="[MODEL]", help="The model. Without one, the UI offers to make it."),
    ] = None,
) -> None:
    """Open the terminal UI: see why a translation came out, and change it."""
    on_terminal = sys.stdin.isatty() and sys.stdout.isatty()
    if model is not None and (model.exists() or not on_terminal):
        smtdb.open(model).close()  # refuse what is not a model before taking over the screen
    if not on_terminal:
        raise Error("the UI needs a terminal; in a script, use `smtdb translate` or `smtdb sql`")
    import_module("smtdb.tui").run(model)
