"""`smtdb evaluate`: a group of two commands."""

import typer

from smtdb.cli import evaluate_alignment, evaluate_translation

command = typer.Typer(help="Score translations or word alignments.", no_args_is_help=True)
command.command("translation")(evaluate_translation.command)
command.command("alignment")(evaluate_alignment.command)
