"""The texts of a development or test set: files, or lists of lines, that match line for line."""

from collections.abc import Iterable, Sequence
from os import PathLike, fspath
from typing import NamedTuple

from smtdb.errors import InputError, OptionError
from smtdb.formats.lines import read_lines

FileOrLines = str | PathLike[str] | Iterable[str]


class NamedLines(NamedTuple):
    name: str  # for messages
    lines: list[str]


def read(text: FileOrLines, role: str, encoding: str | None) -> NamedLines:
    """A string is a path."""
    if isinstance(text, str | PathLike):
        return NamedLines(fspath(text), list(read_lines(fspath(text), encoding)))
    if isinstance(text, Iterable):
        lines = list(text)
        if all(isinstance(line, str) for line in lines):
            return NamedLines(role, [line.rstrip("\r\n") for line in lines])
    raise OptionError(f"{role} must be a path or a list of strings, one for each sentence")


def read_references(texts: Sequence[FileOrLines], encoding: str | None) -> list[NamedLines]:
    if not texts:
        raise OptionError("no reference was given; add the correct translations, line for line")
    return [read(text, f"reference {number}", encoding) for number, text in enumerate(texts, 1)]


def require_parallel(first: NamedLines, *others: NamedLines) -> None:
    for other in others:
        if len(other.lines) != len(first.lines):
            raise InputError(
                f"{first.name} has {_lines(first)} and {other.name} has {_lines(other)};"
                " they must match line for line"
            )
    if not first.lines:
        raise InputError.at(first.name, None, "it is empty; give one sentence on each line")


def _lines(text: NamedLines) -> str:
    return "1 line" if len(text.lines) == 1 else f"{len(text.lines)} lines"


def by_sentence(references: Sequence[NamedLines]) -> list[list[str]]:
    """Each sentence's references. A blank one is absent, unless all are blank."""
    rows = zip(*(text.lines for text in references), strict=True)
    return [[line for line in row if line.strip()] or [row[0]] for row in rows]
