"""Sentence pairs with their links: what extraction reads."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from smtdb.arrays import Ints, Links, Sentences, starts_of
from smtdb.limits import MAX_TOKENS
from smtdb.phrases import ragged


class Reach(NamedTuple):
    """Each token's first and last linked position on the other side. Unlinked, `last` is −1."""

    first: Ints  # int16
    last: Ints  # int16
    starts: Ints  # of the sentences


@dataclass
class Bitext:
    source: Sentences
    target: Sentences
    links: Links

    @property
    def size(self) -> int:
        return self.source.size

    def select(self, pairs: Ints) -> "Bitext":
        i, j = (
            ragged.take(Sentences(positions, self.links.starts), pairs)
            for positions in (self.links.source, self.links.target)
        )
        source, target = ragged.take(self.source, pairs), ragged.take(self.target, pairs)
        return Bitext(source, target, Links(i.words, j.words, i.starts))

    def blocks(self, tokens: int) -> list[Ints]:
        """The numbers of all the pairs, in runs of about so many source tokens."""
        return runs_of(ragged.lengths_of(self.source), tokens)

    @cached_property
    def linked_tokens(self) -> tuple[Ints, Ints]:
        """The two ends of each link, as indexes of `source.words` and `target.words`."""
        counts = np.diff(self.links.starts)
        return (
            np.repeat(self.source.starts[:-1], counts) + self.links.source,
            np.repeat(self.target.starts[:-1], counts) + self.links.target,
        )

    @cached_property
    def link_starts(self) -> Ints:
        """The links of source token t are those from `link_starts[t]` to `link_starts[t + 1]`."""
        return starts_of(np.bincount(self.linked_tokens[0], minlength=len(self.source.words)))

    @cached_property
    def source_reach(self) -> Reach:
        return _reach(self.source, self.linked_tokens[0], self.links.target)

    @cached_property
    def target_reach(self) -> Reach:
        return _reach(self.target, self.linked_tokens[1], self.links.source)


def _reach(side: Sentences, tokens: Ints, other_ends: Ints) -> Reach:
    first = np.full(len(side.words), MAX_TOKENS, np.int16)
    last = np.full(len(side.words), -1, np.int16)
    positions = other_ends.astype(np.int16)
    np.minimum.at(first, tokens, positions)
    np.maximum.at(last, tokens, positions)
    return Reach(first, last, side.starts)


def runs_of(sizes: Ints, total: int) -> list[Ints]:
    """The items whose size is not 0, in runs whose sizes add up to about `total`."""
    items = np.flatnonzero(sizes)
    run = starts_of(sizes[items])[:-1] // total
    return np.split(items, np.flatnonzero(np.diff(run)) + 1) if len(items) else []
