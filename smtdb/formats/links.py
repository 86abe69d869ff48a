"""Word links as text, a line for each sentence pair: `0-0 1-2`, and `3?4` for a possible link."""

import re
from collections.abc import Iterable, Iterator
from os import PathLike

from smtdb.errors import InputError
from smtdb.formats.lines import read_lines

Link = tuple[int, int]

_LINK = re.compile(r"([0-9]{1,9})([-?p])([0-9]{1,9})")


def format_links(links: Iterable[Link]) -> str:
    return " ".join([f"{i}-{j}" for i, j in links])


def read_gold(path: str | PathLike[str]) -> Iterator[tuple[set[Link], set[Link]]]:
    """Each line's sure links, and those that are only possible."""
    for number, line in enumerate(read_lines(path), 1):
        sure: set[Link] = set()
        possible: set[Link] = set()
        for item in filter(None, line.replace("\t", " ").split(" ")):
            link = _LINK.fullmatch(item)
            if link is None:
                problem = f"{item[:40]!r} is not a link; write links like 0-0 1-2, counting from 0"
                raise InputError.at(path, number, problem)
            (sure if link[2] == "-" else possible).add((int(link[1]), int(link[3])))
        yield sure, possible - sure


def read_links(path: str | PathLike[str]) -> Iterator[set[Link]]:
    """Each line's links."""
    for number, (sure, possible) in enumerate(read_gold(path), 1):
        if possible:
            i, j = min(possible)
            problem = f"{i}?{j} is a possible link, which only a gold file has; write {i}-{j}"
            raise InputError.at(path, number, problem)
        yield sure
