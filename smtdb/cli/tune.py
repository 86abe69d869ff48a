"""`smtdb tune`."""

from dataclasses import asdict, fields
from pathlib import Path
from typing import Annotated, Any

import typer

import smtdb
from smtdb.cli.output import (
    FormatOption,
    ModelPath,
    ReportFormat,
    SchedulerOption,
    print_json,
    print_table,
    say,
)
from smtdb.errors import OptionError
from smtdb.translation.options import DECODERS, DecodeOptions
from smtdb.tuning.options import TuneOptions
from smtdb.tuning.results import TuningRun, WeightSet

_DEFAULT = TuneOptions()


def _panel(title: str) -> Any:
    def option(help: str, *names: str, metavar: str | None = None) -> Any:
        return typer.Option(*names, help=help, metavar=metavar, rich_help_panel=title)

    return option


_fit, _search, _earlier = _panel("Fitting"), _panel("Search"), _panel("Earlier weights")


def command(
    context: typer.Context,
    model: ModelPath,
    source: Annotated[
        Path | None, typer.Argument(help="Development sentences that training did not see.")
    ] = None,
    reference: Annotated[
        list[Path] | None, typer.Argument(help="Their correct translations, line for line.")
    ] = None,
    method: Annotated[str, _fit("mira or mert.")] = _DEFAULT.method,
    rounds: Annotated[int, _fit("Fit and translate at most this often.")] = _DEFAULT.rounds,
    patience: Annotated[
        int, _fit("Stop after this many rounds with no gain; 0: never.")
    ] = _DEFAULT.patience,
    nbest: Annotated[int, _fit("Candidates of a sentence in each round.")] = _DEFAULT.nbest,
    epochs: Annotated[int, _fit("MIRA: passes in each round.")] = _DEFAULT.epochs,
    step_limit: Annotated[float, _fit("MIRA: the largest step, C.")] = _DEFAULT.step_limit,
    restarts: Annotated[int, _fit("MERT: climbs from random points.")] = _DEFAULT.restarts,
    directions: Annotated[int, _fit("MERT: random directions a pass.")] = _DEFAULT.directions,
    seed: Annotated[int, _fit("The same seed gives the same weights.")] = _DEFAULT.seed,
    decoder: Annotated[str | None, _search(f"One of {', '.join(DECODERS)}.")] = None,
    beam: Annotated[int | None, _search("Pop limit or stack size.")] = None,
    threshold: Annotated[float | None, _search("Drop what is this far below the best.")] = None,
    distortion_limit: Annotated[int | None, _search("The longest jump; -1: no limit.")] = None,
    table_limit: Annotated[int | None, _search("Translations of a phrase; 0: all.")] = None,
    final_jump: Annotated[bool, _search("Count the jump to the end.", "--final-jump")] = False,
    no_lm: Annotated[bool, _search("Use no language model.", "--no-lm")] = False,
    budget: Annotated[int | None, _search("Hypotheses that astar and viterbi may make.")] = None,
    two_pass: Annotated[bool, _search("chart: parse, then rescore.", "--two-pass")] = False,
    naive_beam: Annotated[bool, _search("chart: no cube pruning.", "--naive-beam")] = False,
    history: Annotated[bool, _earlier("List them, and do not tune.", "--history")] = False,
    restore: Annotated[int | None, _earlier("Go back to this set of them.", metavar="ID")] = None,
    threads: Annotated[int | None, typer.Option(help="All cores unless told.")] = None,
    scheduler: SchedulerOption = None,
    encoding: Annotated[str | None, typer.Option(help="The files' encoding, if not shown.")] = None,
    format: FormatOption = ReportFormat.text,
) -> None:
    """Fit the feature weights to a development set, and store the best."""
    from smtdb.cli.display import progress_display

    if history or restore is not None:
        if source:
            raise OptionError("--history and --restore do not tune; leave out the files")
        _revisit(model, restore, format)
        return
    if not (source and reference):
        raise OptionError(
            "tune needs a SOURCE file and a REFERENCE file, or --history or --restore"
        )
    names = {field.name for kind in (TuneOptions, DecodeOptions) for field in fields(kind)}
    options = {name: value for name, value in context.params.items() if name in names}
    with smtdb.open(model) as opened, progress_display() as progress:
        run = opened.tune(source, *reference, progress=progress, **options)
    if format is ReportFormat.json:
        print_json(asdict(run))
    else:
        _print_run(run)


def _revisit(model: Path, restore: int | None, format: ReportFormat) -> None:
    with smtdb.open(model) as opened:
        if restore is not None:
            opened.restore_weights(restore)
            say(f"Restored the weights of set {restore}.")
        sets = opened.weight_history()
    if format is ReportFormat.json:
        print_json([asdict(saved) for saved in sets])
    elif sets:
        _print_history(sets)
    else:
        say("There are no earlier weights: this model was never tuned.")


def _print_run(run: TuningRun) -> None:
    first, best = run.rounds[0], run.best
    print_table(
        ["round", "dev BLEU", "candidates", ""],
        [
            [one.number, round(one.bleu, 2), one.candidates, "kept" if one is best else ""]
            for one in run.rounds
        ],
    )
    if best is first:
        print(f"No round beat the dev BLEU of {first.bleu:.2f}, so the weights stay as they were.")
        return
    weights = [
        [name, round(old, 4), round(best.weights[name], 4)] for name, old in first.weights.items()
    ]
    print_table(["feature", "before", "after"], weights)
    print(f"Dev BLEU rose from {first.bleu:.2f} to {best.bleu:.2f}.")


def _print_history(sets: list[WeightSet]) -> None:
    rows = [
        [
            saved.id,
            saved.system,
            saved.saved_at,
            saved.origin,
            None if saved.bleu is None else round(saved.bleu, 2),
            "current" if saved.current else "",
        ]
        for saved in sets
    ]
    print_table(["id", "system", "saved", "origin", "dev BLEU", ""], rows)
