"""Finding the files that a moses.ini names, which has often been moved since it was written."""

import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from smtdb.formats.moses_ini import Feature, Ini

_VARIABLE = re.compile(r"\$\{?(\w+)")
# What Moses adds to a path when it looks for a table in one of its binary forms.
_BINARY_SUFFIXES = (".binphr.idx", ".binlexr.idx", ".minphr", ".minlexr")


def find_file(ini: Ini, feature: Feature, say: Callable[[str], None]) -> Path:
    """A relative path is tried from the ini's folder, then from the current one.

    Failing that, a file beside the ini will do if the path ends with its name.
    """
    written = feature.arguments.get("path")
    if not written:
        raise ini.error(feature.line, f"{feature.name} names no file; add path=FILE")
    path = Path(os.path.expandvars(os.path.expanduser(written)))  # noqa: PTH111 - it never raises
    folder = Path(ini.path).parent
    for found in _files(folder / path, path):
        return found
    parts = Path(str(path).replace("\\", "/")).parts
    for found in _files(*(folder.joinpath(*parts[start:]) for start in range(1, len(parts)))):
        say(f"{written} is not there; using {found}.")
        return found

    if unset := _VARIABLE.search(str(path)):
        cure = f"set the environment variable {unset[1]}, or correct the path"
    elif any(_is_file(Path(f"{folder / path}{suffix}")) for suffix in _BINARY_SUFFIXES):
        cure = "only its binary form is there; name the text table that it was made from"
    else:
        cure = "correct the path, or put the file beside the ini"
    raise ini.error(feature.line, f"there is no file {written}; {cure}")


def _files(*places: Path) -> Iterator[Path]:
    for place in places:
        yield from filter(_is_file, [place, Path(f"{place}.gz")])


def _is_file(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113 - Path.is_file raises for a name that is too long
