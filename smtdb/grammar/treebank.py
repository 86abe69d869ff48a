"""The trees of one side of a corpus, as arrays."""

from array import array
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from smtdb.arrays import Ints, Sentences, Vocabulary, starts_of
from smtdb.grammar.trees import Tree
from smtdb.phrases import ragged
from smtdb.phrases.spans import span_keys

LEAF, CLOSE = -2, -1  # in `brackets`, where a label's number opens a node


class Treebank(NamedTuple):
    labels: list[str]
    brackets: Sentences  # each tree as it would be written
    # For each node, in the order of their keys:
    keys: Ints
    label: Ints
    opens: Ints  # where it lies in its tree's brackets
    closes: Ints  # half-open

    @classmethod
    def of(cls, trees: Iterable[Tree]) -> "Treebank":
        labels, brackets, sizes, nodes = Vocabulary(), array("i"), [], array("i")
        for pair, tree in enumerate(trees):
            written, places = _written(tree, labels)
            for (label, start, end), place in zip(tree.nodes, places, strict=True):
                nodes.extend((pair, start, end, labels[label], *place))
            brackets.extend(written)
            sizes.append(len(written))
        table = np.array(nodes, np.int32).reshape(-1, 6)
        keys = span_keys(*table.T[:3])
        order = np.argsort(keys, kind="stable")
        flat = Sentences(np.array(brackets, np.int32), starts_of(sizes))
        return cls(labels.words, flat, keys[order], *(column[order] for column in table.T[3:]))

    def nodes_over(self, pairs: Ints, starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
        """Each match of a span and a node over just its words: the span's index, and the node's."""
        keys = span_keys(pairs, starts, ends)
        firsts = np.searchsorted(self.keys, keys)
        counts = np.searchsorted(self.keys, keys, side="right") - firsts
        return np.repeat(np.arange(len(keys)), counts), ragged.ranges(firsts, counts)


def _written(tree: Tree, labels: Vocabulary) -> tuple[list[int], list[list[int]]]:
    """The tree's brackets, and where each node opens and closes among them."""
    written: list[int] = []
    places: list[list[int]] = []
    open_nodes: list[int] = []
    for position in range(len(tree.leaves)):
        while len(places) < len(tree.nodes) and tree.nodes[len(places)].start == position:
            open_nodes.append(len(places))
            written.append(labels[tree.nodes[len(places)].label])
            places.append([len(written) - 1])
        written.append(LEAF)
        while open_nodes and tree.nodes[open_nodes[-1]].end == position + 1:
            written.append(CLOSE)
            places[open_nodes.pop()].append(len(written))
    return written, places
