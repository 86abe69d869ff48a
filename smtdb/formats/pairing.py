"""Which files of plain text translate each other, and which of two is the source."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple

from smtdb.errors import InputError
from smtdb.formats import languages
from smtdb.formats.bitext import Request, choose_languages, is_reversed
from smtdb.formats.languages import Languages
from smtdb.formats.sources import Source

_ROLES = ("source", "target")


class Aligned(NamedTuple):
    source: Source
    target: Source
    languages: Languages


def side_of(file: Source, request: Request) -> languages.NameParts | None:
    return languages.side_in_name(file.plain_name, [code for code in request.languages if code])


def groups(files: Sequence[Source], request: Request) -> list[dict[str, Source]]:
    """Files whose names differ only in the language, each by its language."""
    found: dict[tuple[PurePath, str, int], dict[str, Source]] = {}
    for file in files:
        if parts := side_of(file, request):
            key = PurePath(file.name).parent, parts.stem, 0
            while parts.side in found.get(key, ()):  # train.de and train.de.gz
                key = key[0], key[1], key[2] + 1
            found.setdefault(key, {})[parts.side] = file
    return [group for group in found.values() if len(group) > 1]


def from_group(group: dict[str, Source], is_ordered: bool, request: Request) -> Aligned:
    """`is_ordered`: the user named these files, and so put the source first."""
    if all(role in group for role in _ROLES):
        return Aligned(group["source"], group["target"], (None, None))
    first = next(iter(group.values()))
    name = str(PurePath(first.name).parent / first.plain_name.rpartition(".")[0]) + ".*"
    usual = next(iter(group)) if is_ordered else None
    source, target = choose_languages(name, group, request, usual)
    return Aligned(group[source], group[target], (source, target))


def in_order(source: Source, target: Source, request: Request) -> Aligned:
    """Two files that the user named as source and target."""
    sides = [side_of(file, request) for file in (source, target)]
    one, other = (side.side if side and side.side not in _ROLES else None for side in sides)
    found = (None, None) if one == other else (one, other)
    if request.told and not all(
        languages.best_matches(code, [c for c in request.languages if c]) for code in found if code
    ):
        found = request.source_lang or found[0], request.target_lang or found[1]
    if is_reversed(f"{source.name} and {target.name}", found, request):
        wanted = " to ".join(code or "?" for code in request.languages)
        problem = f"by their names these are in the wrong order for {wanted}; give the source first"
        raise InputError.at(f"{source.name} and {target.name}", None, problem)
    return Aligned(source, target, found)
