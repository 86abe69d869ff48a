import numpy as np
import pytest

from smtdb.align.grid import Grid
from smtdb.align.symmetrize import symmetrize
from smtdb.arrays import Corpus, Links
from smtdb.formats.lines import read_lines
from smtdb.formats.links import read_links


def joined(method, source, target, forward, reverse):
    corpus = Corpus.of(source, target)
    grid = Grid.of(corpus.source, corpus.target)
    chosen = np.zeros((2, grid.cells), bool)
    for flags, links in zip(chosen, (forward, reverse), strict=True):
        flags[grid.cells_of(Links.of(links))] = True
    links = grid.links(symmetrize(method, grid, *chosen))
    return [set(links.pair(index)) for index in range(grid.pairs)]


@pytest.mark.parametrize(
    "method",
    [
        "forward",
        "reverse",
        "intersection",
        "union",
        "grow-diag",
        "grow-diag-final",
        "grow-diag-final-and",
    ],
)
def test_links_equal_those_of_atools(shared, method):
    folder = shared / "reference"
    source, target = (list(read_lines(folder / name)) for name in ("corpus.de", "corpus.en"))
    forward, reverse, expected = (
        list(read_links(folder / f"{name}.links")) for name in ("forward", "reverse", method)
    )
    assert joined(method, source, target, forward, reverse) == expected


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("intersection", {(0, 0)}),
        ("grow-diag", {(0, 0), (1, 1)}),
        ("grow-diag-final-and", {(0, 0), (1, 1), (3, 3)}),
        ("grow-diag-final", {(0, 0), (1, 1), (3, 3), (4, 0)}),
    ],
)
def test_each_step_adds_its_own_kind_of_link(method, expected):
    forward, reverse = [{(0, 0), (1, 1), (3, 3)}], [{(0, 0), (4, 0)}]
    assert joined(method, ["a b c d e"], ["v w x y"], forward, reverse) == [expected]
