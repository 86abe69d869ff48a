"""`smtdb teach`."""

from dataclasses import asdict
from typing import Annotated, Any

import typer

import smtdb
from smtdb.cli.output import FormatOption, ModelPath, ReportFormat, print_json, print_table, say
from smtdb.errors import OptionError
from smtdb.progress import on_first_compile
from smtdb.store.taught import Lesson

_LAST = "last"


def command(
    model: ModelPath,
    source: Annotated[str | None, typer.Argument(help="A sentence.")] = None,
    target: Annotated[str | None, typer.Argument(help="Its approved translation.")] = None,
    links: Annotated[
        str | None, typer.Option(help="The pair's links, like '0-0 1-2', in place of aligning it.")
    ] = None,
    undo: Annotated[
        str | None, typer.Option(metavar="ID", help="Undo the lesson with this id, or the `last`.")
    ] = None,
    list_: Annotated[bool, typer.Option("--list", help="List what was taught.")] = False,
    format: FormatOption = ReportFormat.text,
) -> None:
    """Learn one approved sentence pair, at once."""
    is_lesson = source is not None or links is not None
    if is_lesson + (undo is not None) + list_ != 1 or (is_lesson and target is None):
        raise OptionError("give SOURCE and TARGET, or else --undo ID, or else --list")
    on_first_compile(say)
    with smtdb.open(model) as opened:
        if list_:
            _print_all(opened.lessons(), format)
            return
        if undo is not None:
            lesson = opened.unteach(_id(undo))
            say(f"Undid lesson {lesson.id}: {lesson.source} → {lesson.target}")
        else:
            lesson = opened.teach(source or "", target or "", links=_links(links))
            say(f"Taught lesson {lesson.id}. `--undo {lesson.id}` takes it back.")
    if format == ReportFormat.json:
        print_json(_report(lesson))


def _id(text: str) -> int | None:
    if text != _LAST and not (text.isdecimal() and len(text) < 19):
        raise OptionError(f"--undo cannot be {text!r}; give an id from --list, or `{_LAST}`")
    return None if text == _LAST else int(text)


def _links(text: str | None) -> list[tuple[int, int]] | None:
    if text is None:
        return None
    try:
        return [(int(i), int(j)) for i, j in (link.split("-") for link in text.split())]
    except ValueError:
        raise OptionError(f"--links cannot be {text!r}; write them like '0-0 1-2'") from None


def _report(lesson: Lesson) -> dict[str, Any]:
    return asdict(lesson) | {"links": " ".join(f"{i}-{j}" for i, j in lesson.links)}


def _print_all(lessons: list[Lesson], format: ReportFormat) -> None:
    if format == ReportFormat.json:
        print_json(list(map(_report, lessons)))
    elif lessons:
        rows = [(lesson.id, lesson.taught_at, lesson.source, lesson.target) for lesson in lessons]
        print_table(["Id", "Taught", "Source", "Target"], rows)
    else:
        say("Nothing has been taught.")
