"""`smtdb leaves`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    trees: Annotated[Path, typer.Argument(help="A file of Penn brackets or CoNLL-U.")],
    as_written: Annotated[
        bool, typer.Option("--as-written", help="Keep multiword tokens whole: zum, not zu dem.")
    ] = False,
    encoding: Annotated[
        str | None, typer.Option(help="The file's encoding, if it does not show it.")
    ] = None,
) -> None:
    """Print the tokens of each tree on a line: the corpus to train on with those trees."""
    from smtdb.formats.trees import read_parses

    for parse in read_parses(trees, encoding):
        print(" ".join(parse.readings[-1 if as_written else 0].leaves))
