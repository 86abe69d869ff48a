"""`smtdb evaluate alignment`."""

from dataclasses import asdict
from itertools import islice
from pathlib import Path
from typing import Annotated

import typer

from smtdb.cli.output import FormatOption, ReportFormat, print_json, print_table
from smtdb.errors import InputError


def command(
    links: Annotated[Path, typer.Argument(help="A line of links like `0-0 1-2` for each pair.")],
    gold: Annotated[Path, typer.Argument(help="The right links: `i-j` is sure, `i?j` possible.")],
    head: Annotated[
        bool, typer.Option("--head", help="Score only as many first lines of LINKS as GOLD has.")
    ] = False,
    format: FormatOption = ReportFormat.text,
) -> None:
    """Alignment error rate, precision and recall, in percent."""
    from smtdb.formats.links import read_gold, read_links
    from smtdb.metrics.alignment import score

    wanted = list(read_gold(gold))
    if not any(sure or possible for sure, possible in wanted):
        raise InputError.at(gold, None, "it has no links; give the file of the right links")
    lines = read_links(links)
    found = list(islice(lines, len(wanted)))
    count = len(found) + (0 if head else sum(1 for _ in lines))
    if count != len(wanted):
        cure = "add --head to score the first lines" if count > len(wanted) else "align every pair"
        raise InputError(f"{links} has {count} lines but {gold} has {len(wanted)}; {cure}")
    scores = score(found, wanted)
    if format == ReportFormat.json:
        print_json(asdict(scores))
    else:
        rates = [f"{rate:.2f}" for rate in (scores.aer, scores.precision, scores.recall)]
        headers = ["AER", "Precision", "Recall", "Pairs", "Links"]
        print_table(headers, [[*rates, scores.pairs, scores.links]])
