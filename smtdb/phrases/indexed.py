"""A corpus with its links and suffix arrays: all that a model keeps in place of a phrase table."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from smtdb.arrays import Ints, Links, Sentences
from smtdb.limits import MAX_TOKENS
from smtdb.phrases.bitext import Bitext
from smtdb.phrases.lexical import WordTable
from smtdb.phrases.suffixes import sort_suffixes

Loader = Callable[[str, DTypeLike], NDArray[Any]]


class IndexedSide(NamedTuple):
    vocabulary: list[str]
    suffixes: Ints


class IndexedCorpus(NamedTuple):
    bitext: Bitext
    source: IndexedSide
    target: IndexedSide
    table: WordTable

    @classmethod
    def of(
        cls, bitext: Bitext, source: list[str], target: list[str], table: WordTable, longest: int
    ) -> "IndexedCorpus":
        f = IndexedSide(source, sort_suffixes(bitext.source, longest))
        return cls(bitext, f, IndexedSide(target, sort_suffixes(bitext.target, longest)), table)

    def arrays(self) -> dict[str, NDArray[Any]]:
        links = self.bitext.links
        arrays = {**self.table._asdict(), "link_starts": links.starts}
        for name, text, side, positions in (
            ("source", self.bitext.source, self.source, links.source),
            ("target", self.bitext.target, self.target, links.target),
        ):
            arrays[f"{name}_words"], arrays[f"{name}_starts"] = text
            arrays[f"{name}_suffixes"] = side.suffixes.astype(np.uint32)
            arrays[f"{name}_links"] = positions.astype(np.uint16)
        return arrays

    @classmethod
    def from_arrays(cls, source: list[str], target: list[str], load: Loader) -> "IndexedCorpus":
        """Raises ValueError if the arrays could lead a kernel out of bounds."""
        link_starts = load("link_starts", np.int64)
        f_text, f_side, i = _load_side("source", source, link_starts, load)
        e_text, e_side, j = _load_side("target", target, link_starts, load)
        bitext = Bitext(f_text, e_text, Links(i, j, link_starts))
        _require(bool((np.diff(bitext.linked_tokens[0]) >= 0).all()), "links are out of order")
        table = WordTable(load("keys", np.int64), *(load(n, float) for n in WordTable._fields[1:]))
        _require(0 < len(table.keys) == len(table[1]) == len(table[2]), "word table is cut short")
        return cls(bitext, f_side, e_side, table)


def _load_side(
    name: str, vocabulary: list[str], link_starts: Ints, load: Loader
) -> tuple[Sentences, IndexedSide, Ints]:
    words, starts = load(f"{name}_words", np.int32), load(f"{name}_starts", np.int64)
    suffixes = load(f"{name}_suffixes", np.uint32)
    positions = load(f"{name}_links", np.uint16).astype(np.int32)
    _require(len(starts) == len(link_starts), f"{name} sentences and links differ in number")
    for cuts, items in ((starts, words), (link_starts, positions)):
        ends_fit = len(cuts) > 0 and cuts[0] == 0 and cuts[-1] == len(items)
        _require(
            ends_fit and bool((cuts[1:] >= cuts[:-1]).all()), f"{name} starts are out of order"
        )
    lengths = np.diff(starts)
    _require(lengths.max(initial=0) <= MAX_TOKENS, f"{name} sentences are too long")
    _require(bool(((words >= 0) & (words < len(vocabulary))).all()), f"{name} words are unknown")
    _require(bool((suffixes < len(words)).all()), f"{name} suffixes lie outside the text")
    inside = positions < np.repeat(lengths, np.diff(link_starts))
    _require(bool(inside.all()), f"links lie outside the {name} sentences")
    return Sentences(words, starts), IndexedSide(vocabulary, suffixes), positions


def _require(holds: bool, problem: str) -> None:
    if not holds:
        raise ValueError(f"the {problem}")
