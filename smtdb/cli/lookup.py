"""`smtdb lookup`."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import typer

import smtdb
from smtdb.cli.output import FormatOption, ModelPath, ReportFormat, print_json, printable, say
from smtdb.store.browse_entries import Entry
from smtdb.store.browse_relations import SHORT_NAMES
from smtdb.store.examples import Example

if TYPE_CHECKING:
    from rich.text import Text

_CONTEXT_WORDS = 7


def command(
    model: ModelPath,
    text: Annotated[str, typer.Argument(help="A word or a phrase; in a rule, [X,1] is a gap.")],
    reverse: Annotated[bool, typer.Option("--reverse", help="TEXT is a target.")] = False,
    table: Annotated[
        str | None,
        typer.Option(
            help="phrase_table, hiero_rules or lexicon: the first with TEXT, unless told."
        ),
    ] = None,
    limit: Annotated[int, typer.Option(help="The most translations to show.")] = 10,
    examples: Annotated[int, typer.Option(help="Training pairs to show for each.")] = 1,
    format: FormatOption = ReportFormat.text,
) -> None:
    """Show the translations of a word or phrase, with scores and examples."""
    with smtdb.open(model) as opened:
        entries = opened.lookup(text, reverse=reverse, table=table, limit=limit, examples=examples)
    if format == ReportFormat.json:
        print_json([_report(entry) for entry in entries])
    elif entries:
        _print_entries(entries, reverse)
    else:
        other_way = "without" if reverse else "with"
        say(f"No translation of “{text}”. Try fewer words, or {other_way} --reverse.")


def _report(entry: Entry) -> dict[str, Any]:
    report = asdict(entry)
    for linked in (report, *report["examples"]):
        linked["links"] = " ".join(f"{i}-{j}" for i, j in linked["links"])
    return report


def _print_entries(entries: Sequence[Entry], reverse: bool) -> None:
    from rich.cells import cell_len
    from rich.console import Console
    from rich.text import Text

    first = entries[0]
    named = {"count": "count", **SHORT_NAMES}
    scores = {short: name for short, name in named.items() if getattr(first, name) is not None}
    heading = printable(f"{first.target if reverse else first.source} (in {first.table})")
    labels = [_label(entry, reverse) for entry in entries]
    width = max(map(cell_len, (heading, *labels)))
    console = Console(soft_wrap=True)

    def line(label: str, style: str, figures: Sequence[str]) -> None:
        padding = " " * (width - cell_len(label))
        console.print(Text.assemble((label, style), padding, *(f" {f:>9}" for f in figures)))

    line(heading, "bold", list(scores))
    for entry, label in zip(entries, labels, strict=True):
        line(label, "bold cyan", [_figure(getattr(entry, name)) for name in scores.values()])
        for example in entry.examples:
            for side in _quoted(example):
                console.print(side)


def _label(entry: Entry, reverse: bool) -> str:
    label = f"← {entry.source}" if reverse else f"→ {entry.target}"
    remarks = [f"  ({x})" for x in (entry.lhs, entry.tm) if x not in (None, "X", "main")]
    return printable(label + "".join(remarks))


def _figure(value: float | None) -> str:
    return "" if value is None else f"{value:.0f}" if value >= 1000 else f"{value:.3g}"


def _quoted(example: Example) -> list["Text"]:
    from rich.text import Text

    lines = []
    for margin, tokens, (start, end) in (
        (f"{example.id:>8}  ", example.source_tokens, example.source_span),
        (" " * 10, example.target_tokens, example.target_span),
    ):
        before, after = tokens[:start], tokens[end:]
        before = ["…"] * (len(before) > _CONTEXT_WORDS) + before[-_CONTEXT_WORDS:]
        after = after[:_CONTEXT_WORDS] + ["…"] * (len(after) > _CONTEXT_WORDS)
        lines.append(
            Text.assemble(
                (margin + printable("".join(f"{token} " for token in before)), "dim"),
                printable(f"‹{' '.join(tokens[start:end])}›"),
                (printable("".join(f" {token}" for token in after)), "dim"),
            )
        )
    return lines
