"""One pair's links as a grid of characters: a row for each source word."""

from collections.abc import Iterator

from rich.cells import cell_len

from smtdb.align.results import Alignment
from smtdb.cli.output import printable

_LINKED, _ONE_WAY, _EMPTY = "#", "o", "."


def draw(alignment: Alignment) -> Iterator[str]:
    sources = [printable(token) for token in alignment.source_tokens]
    margin = max(map(cell_len, sources), default=0)
    for j, token in enumerate(alignment.target_tokens):
        yield " " * (margin + 1) + "│ " * j + "┌ " + printable(token)
    marks = dict.fromkeys(alignment.forward + alignment.reverse, _ONE_WAY)
    marks |= dict.fromkeys(alignment.links, _LINKED)
    for i, token in enumerate(sources):
        cells = [marks.get((i, j), _EMPTY) for j in range(len(alignment.target_tokens))]
        yield " ".join([" " * (margin - cell_len(token)) + token, *cells])
    score = "" if alignment.score is None else f"   score {alignment.score:.2f}"
    yield f"\n{_LINKED} a link   {_ONE_WAY} a direction's choice that was left out{score}"
