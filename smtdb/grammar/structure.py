"""The piece of the target tree that lies inside a rule, as in (VP (VBG passing) [NP,1])."""

from collections.abc import Sequence

import numpy as np

from smtdb.arrays import Ints, Sentences, starts_of
from smtdb.grammar.symbols import Gap, escape, tree_token
from smtdb.grammar.treebank import LEAF, Treebank
from smtdb.phrases import ragged
from smtdb.phrases.sightings import with_gaps
from smtdb.phrases.spelling import Speller, Texts


class Structures:
    """Symbols here are `)`, then `(LABEL` for each label, then the words, then the gaps."""

    def __init__(self, trees: Treebank, words: Sequence[str], most_gaps: int) -> None:
        self._trees, self._width = trees, max(most_gaps, 1)
        self._first_word = 1 + len(trees.labels)
        self._first_gap = self._first_word + len(words)
        gaps = [Gap(label, n + 1) for label in trees.labels for n in range(self._width)]
        openers = [f"({tree_token(label)}" for label in trees.labels]
        leaves = [*map(escape, words), *map(str, gaps)]
        self._speller = Speller([")", *openers, *map(tree_token, leaves)])

    def of(
        self, pairs: Ints, target: Sentences, owners: Ints, nodes: Ints, found: Ints
    ) -> Sentences:
        """For sightings `found` of span pairs, which lie in `pairs[owners]` and match `nodes`."""
        trees = self._trees
        brackets, starts = ragged.take(trees.brackets, pairs)
        tokens = brackets + 1
        parsed = ragged.take(target, np.flatnonzero(np.diff(starts)))
        tokens[brackets == LEAF] = self._first_word + parsed.words
        firsts, ends = starts[owners] + trees.opens[nodes], starts[owners] + trees.closes[nodes]
        gap_symbols = self._first_gap + trees.label[nodes] * self._width
        return with_gaps(tokens, np.ones(len(tokens)), firsts, ends, gap_symbols, found)[0]

    def spell(self, structures: Sentences) -> Texts:
        """The text of each, with no space before a closing bracket."""
        texts = self._speller.spell(structures)
        data = texts.data[: texts.starts[-1]]
        spaces = np.flatnonzero(data == ord(")")) - 1
        removed = np.bincount(np.searchsorted(texts.starts, spaces) - 1, minlength=len(texts))
        return Texts(np.delete(data, spaces), texts.starts - starts_of(removed), texts.separator)
