"""`smtdb memory`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

import smtdb
from smtdb.cli.output import FormatOption, ModelPath, ReportFormat, print_json, printable, say
from smtdb.progress import on_first_compile

if TYPE_CHECKING:
    from smtdb.api.memory import Origin
    from smtdb.teaching.memory import Match


def command(
    model: ModelPath,
    text: Annotated[str, typer.Argument(help="A source sentence.")],
    limit: Annotated[int, typer.Option(help="The most pairs to show, or to show a phrase.")] = 3,
    least: Annotated[float, typer.Option(help="The lowest match percentage to show.")] = 40.0,
    origins: Annotated[
        bool, typer.Option("--origins", help="Translate, and show where each phrase came from.")
    ] = False,
    format: FormatOption = ReportFormat.text,
) -> None:
    """Show the nearest stored sentences, with their match percentage and differences."""
    on_first_compile(say)
    found: Sequence[Match | Origin]
    with smtdb.open(model) as opened:
        if origins:
            found = evidence = opened.origins(opened.translate(text), limit)
            lines = [line for origin in evidence for line in _origin_lines(origin)]
        else:
            found = matches = opened.matches(text, limit, least=least)
            lines = [line for match in matches for line in _match_lines(match)]
    if format == ReportFormat.json:
        print_json(list(map(asdict, found)))
    elif lines:
        print(*map(printable, lines), sep="\n")
    else:
        say(f"No stored sentence matches by {least:g}%. A lower --least may find some.")


def _match_lines(match: Match) -> Iterator[str]:
    """Differences are marked as `git diff --word-diff` marks them."""
    runs = (
        run.stored
        if run.stored == run.asked
        else (run.stored and f"[-{run.stored}-]") + (run.asked and f"{{+{run.asked}+}}")
        for run in match.differences
    )
    yield f"{match.percent:>3}%  {' '.join(runs)}"
    yield f"      {match.target}  (pair {match.id}{', taught' * match.taught})"


def _origin_lines(origin: Origin) -> Iterator[str]:
    step = origin.step
    remark = "unknown word" if step.unknown else "" if origin.examples else "in no stored pair"
    yield f"{step.source} → {step.target}" + (remark and f"  ({remark})")
    for example in origin.examples:
        yield f"{example.id:>8}  {_marked(example.source_tokens, *example.source_span)}"
        yield f"{'':>8}  {_marked(example.target_tokens, *example.target_span)}"


def _marked(tokens: Sequence[str], start: int, end: int) -> str:
    return " ".join([*tokens[:start], f"‹{' '.join(tokens[start:end])}›", *tokens[end:]])
