"""The files that some paths lead to, through folders and archives, and the kind of each."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from smtdb.errors import Error, InputError, LimitError
from smtdb.formats import pairing, xlsx
from smtdb.formats.bitext import Request
from smtdb.formats.detection import TABLE_SUFFIXES, TEXT, Kind, detect
from smtdb.formats.sources import FilePath, Source, is_archive, is_hidden, members, spooled

_ABOUT_THE_CORPUS = re.compile(
    r"(readme|licen[cs]e|copying|_about)\b.*|.*\.(ids|scores|md|mo|pot)", re.IGNORECASE
)


@dataclass(eq=False)
class File:
    source: Source
    is_named: bool  # by the user, and not just found in a folder or an archive
    workbook_parts: Sequence[Source] = ()
    kind: Kind = TEXT


def gather(
    paths: Sequence[FilePath], request: Request, stack: ExitStack, left_out: list[Error]
) -> list[File]:
    """In the order given. A file that was only found, and is no corpus, goes to `left_out`."""
    files = [
        file
        for path in paths
        for file in _files_at(path, stack)
        if file.is_named or not _ABOUT_THE_CORPUS.fullmatch(file.source.plain_name)
    ]
    groups = pairing.groups([file.source for file in files], request)
    halves = {source for group in groups for source in group.values()}
    readable = []
    for file in files:
        try:
            is_half = file.source in halves
            file.kind = (
                Kind("xlsx") if file.workbook_parts else detect(file.source, request, is_half)
            )
            readable.append(file)
        except InputError as refusal:
            if file.is_named or isinstance(refusal, LimitError):
                raise
            left_out.append(refusal)
    if _are_two_sides(files, request):
        files[0].kind = files[1].kind = TEXT
    return readable


def _files_at(path: FilePath, stack: ExitStack) -> Iterator[File]:
    if Path(path).is_dir():
        for folder, folders, names in os.walk(path):
            folders[:] = sorted(name for name in folders if not is_hidden(name))
            for name in sorted(names):
                if not is_hidden(name) and Path(folder, name).is_file():
                    yield from _unpacked(Source.at(Path(folder, name)), False, stack)
        return
    source = Source.at(path)
    if not Path(path).is_file():  # a pipe can be read only once
        source = spooled(source.name, source.chunks(), stack)
    yield from _unpacked(source, True, stack)


def _unpacked(source: Source, is_named: bool, stack: ExitStack) -> Iterator[File]:
    if not is_archive(source.head()):
        yield File(source, is_named)
        return
    inside = members(source, stack)
    if xlsx.is_workbook(source, inside):
        yield File(source, is_named, inside)
        return
    office = {f"{source.name}/{part}" for part in ("mimetype", "[Content_Types].xml")}
    if is_named and any(member.name in office for member in inside):
        problem = "this kind of office document is not read; save its table as .xlsx or CSV"
        raise InputError.at(source.name, None, problem)
    for member in inside:
        parts = members(member, stack) if member.name.lower().endswith(".xlsx") else ()
        yield File(member, is_named and len(inside) == 1, parts)


def _are_two_sides(files: list[File], request: Request) -> bool:
    """Two files of lines are source and target, unless both clearly hold both sides."""
    if len(files) != 2 or request.columns:
        return False
    names = [Path(file.source.plain_name) for file in files]
    if any(name.suffix.lower() in TABLE_SUFFIXES for name in names):
        return False
    if not all(file.is_named and file.kind.name in ("text", "bars", "table") for file in files):
        return False
    are_twins = names[0].stem == names[1].stem and names[0] != names[1]  # train.f and train.e
    return are_twins or not all(file.kind.is_clear for file in files)
