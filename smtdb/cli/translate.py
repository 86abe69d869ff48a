"""`smtdb translate`."""

import sys
from collections.abc import Iterable, Iterator
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

import smtdb
from smtdb.cli import translations as printing
from smtdb.cli.output import ModelPath, SchedulerOption, say
from smtdb.errors import InputError, OptionError
from smtdb.progress import on_first_compile
from smtdb.translation.options import DECODERS


class Format(StrEnum):
    text = "text"
    json = "json"
    moses = "moses"
    tree = "tree"


def _search(help: str, *names: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=help, metavar=metavar, rich_help_panel="Search")


def command(
    model: ModelPath,
    text: Annotated[str | None, typer.Argument(help="Without it, each line of stdin.")] = None,
    nbest: Annotated[int, typer.Option(help="How many different translations to give.")] = 1,
    output_format: Annotated[
        Format, typer.Option("--format", help="json explains; tree draws the derivation.")
    ] = Format.text,
    counts: Annotated[
        bool, typer.Option("--counts", help="Count hypotheses made, recombined and pruned.")
    ] = False,
    force: Annotated[
        str | None,
        typer.Option(
            metavar="REFERENCE",
            help="Say why this translation of TEXT was not chosen. For stdin, a file of them.",
        ),
    ] = None,
    file: Annotated[Path | None, typer.Option(help="A PO or XLIFF file to fill.")] = None,
    output: Annotated[Path | None, typer.Option(help="Where the filled --file goes.")] = None,
    trees: Annotated[
        Path | None, typer.Option(help="The input's trees, for labelled rules.")
    ] = None,
    encoding: Annotated[str | None, typer.Option(help="Of the input, if not Unicode.")] = None,
    threads: Annotated[int | None, typer.Option(help="All cores unless told.")] = None,
    scheduler: SchedulerOption = None,
    decoder: Annotated[str | None, _search(f"One of {', '.join(DECODERS)}.")] = None,
    beam: Annotated[int | None, _search("Pop limit, or stack size.")] = None,
    threshold: Annotated[float | None, _search("Prune this far below the best.")] = None,
    distortion_limit: Annotated[int | None, _search("The longest jump: 6; -1 for none.")] = None,
    table_limit: Annotated[int | None, _search("Options for each span: 20; 0 for all.")] = None,
    final_jump: Annotated[bool, _search("Count the jump to the end too.", "--final-jump")] = False,
    no_lm: Annotated[bool, _search("Use no language model.", "--no-lm")] = False,
    budget: Annotated[int | None, _search("Hypotheses that astar or viterbi may keep.")] = None,
    two_pass: Annotated[bool, _search("chart: parse, prune, then search.", "--two-pass")] = False,
    naive_beam: Annotated[bool, _search("chart: no cube pruning.", "--naive-beam")] = False,
    mbr: Annotated[bool, _search("Choose by agreement among the 100 best.", "--mbr")] = False,
    weight: Annotated[
        list[str] | None, _search("In place of a stored weight.", metavar="FEATURE=NUMBER")
    ] = None,
) -> None:
    """Translate TEXT, or stdin: one line out for each line in."""
    options: dict[str, Any] = {
        "decoder": decoder,
        "beam": beam,
        "threshold": threshold,
        "distortion_limit": distortion_limit,
        "table_limit": table_limit,
        "final_jump": final_jump,
        "no_lm": no_lm,
        "budget": budget,
        "two_pass": two_pass,
        "naive_beam": naive_beam,
        "mbr": mbr,
        "weights": dict(map(_parse_weight, weight or ())),
    }
    if (file is None) != (output is None) or (file and (text or force)):
        raise OptionError("--file and --output go together, and take the place of TEXT")
    if trees and (force is not None or counts or file):
        raise OptionError("--trees cannot go with --force, --counts or --file")
    if scheduler and (force is not None or counts):
        raise OptionError("--scheduler cannot go with --force or --counts")
    on_first_compile(say)
    with smtdb.open(model) as opened:
        if file and output:
            done = opened.translate_file(
                file, output, encoding=encoding, threads=threads, scheduler=scheduler, **options
            )
            for remark in done.remarks:
                say(remark)
            return
        lines = _input_lines(text, encoding)
        if force is not None:
            references = [force] if text is not None else _file_lines(force, encoding)
            for line, reference in _paired(lines, references, force):
                printing.print_forced(opened.force(line, reference, **options), output_format)
            return
        printer = printing.Printer(opened, output_format)
        if counts:
            for line in lines:
                found = opened.explain(line, nbest, **options)
                printer.print(line, found.translations, found.counts)
            return
        sent: list[str] = []
        many = opened.translate_many(
            _noting(lines, sent), nbest, threads, trees, scheduler=scheduler, **options
        )
        for translations in many:
            printer.print(sent.pop(0), translations)


def _parse_weight(text: str) -> tuple[str, float]:
    feature, _, number = text.rpartition("=")
    try:
        return feature, float(number)
    except ValueError:
        raise OptionError(f"--weight cannot be {text!r}; write it like lm=0.5") from None


def _input_lines(text: str | None, encoding: str | None) -> Iterable[str]:
    if text is not None:
        return text.removesuffix("\n").split("\n")
    from smtdb.formats.lines import stream_lines

    return stream_lines(sys.stdin.buffer, "stdin", encoding)


def _file_lines(path: str, encoding: str | None) -> list[str]:
    from smtdb.formats.lines import read_lines

    return list(read_lines(path, encoding))


def _paired(lines: Iterable[str], references: list[str], name: str) -> Iterable[tuple[str, str]]:
    lines = list(lines)
    if len(lines) != len(references):
        raise InputError(
            f"the input has {len(lines):,} lines and {name} has {len(references):,};"
            " give one reference for each line"
        )
    return zip(lines, references, strict=True)


def _noting(lines: Iterable[str], sent: list[str]) -> Iterator[str]:
    for line in lines:
        sent.append(line)
        yield line
