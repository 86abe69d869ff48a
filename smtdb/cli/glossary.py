"""`smtdb glossary`."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

import smtdb
from smtdb.cli.output import FormatOption, ModelPath, ReportFormat, print_json, print_table, say
from smtdb.store.glossary import GlossaryEntry

command = typer.Typer(help="Terms that must be used, and that must not.", no_args_is_help=True)

_Source = Annotated[str, typer.Argument(help="A source term. A ban's may be '' for anywhere.")]
_Language = Annotated[
    str | None, typer.Option(help="Its code in the file: the model's, unless told.")
]
_MOST_MENTIONED = 10


@command.command("import")
def import_file(
    model: ModelPath,
    file: Annotated[Path, typer.Argument(help="CSV, TSV or TBX.")],
    ban: Annotated[bool, typer.Option("--ban", help="Forbid all of its translations.")] = False,
    source_lang: _Language = None,
    target_lang: _Language = None,
    columns: Annotated[str | None, typer.Option(help="A table's two columns, like de,en.")] = None,
    encoding: Annotated[str | None, typer.Option(help="For a file that is not UTF-8.")] = None,
    format: FormatOption = ReportFormat.text,
) -> None:
    """Add the terms of a file."""
    with smtdb.open(model) as opened:
        done = opened.import_glossary(
            file,
            banned=ban,
            source_lang=source_lang,
            target_lang=target_lang,
            columns=columns,
            encoding=encoding,
        )
    if format == ReportFormat.json:
        print_json(asdict(done))
    say(f"{file}: terms {done.terms:,}, bans {done.bans:,}.")
    if skipped := done.skipped_lines:
        lines = ", ".join(map(str, skipped[:_MOST_MENTIONED])) + ", …" * (
            len(skipped) > _MOST_MENTIONED
        )
        say(f"Skipped {len(skipped):,} with no translation, at line {lines}.")


@command.command("list")
def list_entries(model: ModelPath, format: FormatOption = ReportFormat.text) -> None:
    """Show every term and ban."""
    with smtdb.open(model) as opened:
        entries = opened.glossary()
    if format == ReportFormat.json:
        print_json(list(map(asdict, entries)))
    elif entries:
        rows = [
            (e.source or "(anywhere)", "never" if e.banned else "always", e.target) for e in entries
        ]
        print_table(["Source", "Use", "Target"], rows)
    else:
        say("The glossary is empty.")


@command.command()
def add(
    model: ModelPath,
    source: _Source,
    target: Annotated[str, typer.Argument(help="Its translation.")],
    ban: Annotated[bool, typer.Option("--ban", help="Forbid this translation.")] = False,
    format: FormatOption = ReportFormat.text,
) -> None:
    """Require a translation, or forbid it."""
    with smtdb.open(model) as opened:
        _report("Added", [opened.add_term(source, target, banned=ban)], format)


@command.command()
def remove(
    model: ModelPath,
    source: _Source,
    target: Annotated[str | None, typer.Argument(help="Only the entry with this target.")] = None,
    format: FormatOption = ReportFormat.text,
) -> None:
    """Remove a source's terms and bans."""
    with smtdb.open(model) as opened:
        _report("Removed", opened.remove_term(source, target), format)


def _report(verb: str, entries: Sequence[GlossaryEntry], format: ReportFormat) -> None:
    if format == ReportFormat.json:
        print_json(list(map(asdict, entries)))
    for entry in entries:
        kind = "ban" if entry.banned else "term"
        say(f"{verb} the {kind} {entry.source or '(anywhere)'} → {entry.target}")
