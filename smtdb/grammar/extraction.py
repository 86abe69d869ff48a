"""Rule extraction, for a hierarchical grammar or, given trees, a labelled one.

On a side that has trees, a rule and each of its gaps must be a constituent, and take its label.
Each span pair shares a count of 1 equally among the rules that it yields.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from smtdb.arrays import Flags, Ints, Sentences, starts_of
from smtdb.grammar.alphabet import Alphabet
from smtdb.grammar.limits import RuleLimits
from smtdb.grammar.structure import Structures
from smtdb.grammar.subtraction import subtract
from smtdb.grammar.symbols import PLAIN, join_labels
from smtdb.grammar.treebank import Treebank
from smtdb.phrases.bitext import Bitext, Reach, runs_of
from smtdb.phrases.engine import Columns
from smtdb.phrases.lexical import WordTable
from smtdb.phrases.records import Records
from smtdb.phrases.sightings import LINK_TEXTS, NO_GAP, Symbols, write_out
from smtdb.phrases.spans import (
    MAX_YIELD,
    PAIR,
    SOURCE_END,
    SOURCE_START,
    TARGET_START,
    count_span_pairs,
    span_pairs,
)
from smtdb.phrases.spelling import Speller

_SPANS_AT_ONCE = 100_000


class Side(NamedTuple):
    words: Sequence[str]
    trees: Treebank | None = None

    @property
    def labels(self) -> list[str]:
        return self.trees.labels if self.trees else [PLAIN]

    def label_of(self, nodes: Ints) -> Ints:
        return self.trees.label[nodes] if self.trees else np.zeros(len(nodes), np.int32)

    def match(self, pairs: Ints, spans: Ints, column: int) -> tuple[Ints, Ints]:
        """The span pairs that this side allows, once for each of their nodes; and those nodes."""
        if self.trees is None:
            return np.arange(len(spans)), np.zeros(len(spans), np.int64)
        return self.trees.nodes_over(pairs[spans[:, PAIR]], spans[:, column], spans[:, column + 1])


class _Matches(NamedTuple):
    spans: Ints
    source_nodes: Ints
    target_nodes: Ints
    may_be_gap: Flags


class RuleExtractor:
    noun = "rules"

    def __init__(
        self,
        bitext: Bitext,
        source: Side,
        target: Side,
        table: WordTable,
        limits: RuleLimits,
        *,
        keep_structure: bool = False,
    ) -> None:
        self.bitext, self._table, self._limits = bitext, table, limits
        self._source, self._target = source, target
        self._source_alphabet = Alphabet(source.words, source.labels, limits.gaps)
        self._target_alphabet = Alphabet(target.words, target.labels, limits.gaps)
        self.symbols = max(self._source_alphabet.size, self._target_alphabet.size)
        self._links = Speller(LINK_TEXTS)
        self._structures = None
        if keep_structure and target.trees:
            self._structures = Structures(target.trees, target.words, limits.gaps)

    @property
    def is_labelled(self) -> bool:
        return bool(self._source.trees or self._target.trees)

    def sizes(self, pairs: Ints) -> Ints:
        sizes = count_span_pairs(self.bitext.select(pairs), self._limits.span)
        for run in runs_of(np.where(sizes > MAX_YIELD, 0, sizes), _SPANS_AT_ONCE):
            part = self.bitext.select(pairs[run])
            matches = self._matches(pairs[run], part)
            sizes[run] = subtract(part, matches.spans, matches.may_be_gap, self._limits, 0)[1]
        return sizes

    def sightings(self, pairs: Ints, size: int) -> Records:
        part = self.bitext.select(pairs)
        spans, source_nodes, target_nodes, may_be_gap = self._matches(pairs, part)
        found = subtract(part, spans, may_be_gap, self._limits, size)[0]
        f_labels, e_labels = (
            self._source.label_of(source_nodes),
            self._target.label_of(target_nodes),
        )
        f, e = self._source_alphabet, self._target_alphabet
        symbols = Symbols(f.of_word, f.of_label[f_labels]), Symbols(e.of_word, e.of_label[e_labels])
        rules = write_out(part, self._table, spans, found, *symbols)
        wholes, owners = found[:, 0], spans[:, PAIR]
        rules.facts["count"] = 1 / np.bincount(wholes)[wholes]
        rules.facts["pair"] = pairs[owners][wholes]
        rules.texts["gap_order"] = self._take_numbers_out(rules.texts["target"], found)
        if self.is_labelled:
            lhs = f_labels * len(self._target.labels) + e_labels
            rules.texts["lhs"] = Sentences(lhs[wholes], np.arange(size + 1))
        if self._structures:
            trees = self._structures.of(pairs, part.target, owners, target_nodes, found)
            rules.texts["tree"] = trees
        return rules

    def columns(self, scored: Records) -> Columns:
        texts, target = scored.texts, scored.texts["target"]
        target.words[self._target_alphabet.gap_number[target.words] > 0] += texts["gap_order"].words
        columns = {
            "source": self._source_alphabet.speller.spell(texts["source"]),
            "target": self._target_alphabet.speller.spell(target),
            "links": self._links.spell(texts["links"]),
        }
        if self.is_labelled:
            used, symbols = np.unique(texts["lhs"].words, return_inverse=True)
            f, e = self._source.labels, self._target.labels
            names = [join_labels(f[lhs // len(e)], e[lhs % len(e)]) for lhs in used.tolist()]
            lhs = Sentences(symbols.astype(np.int32), texts["lhs"].starts)
            columns["lhs"] = Speller(names).spell(lhs)
        if self._structures:
            columns["tree"] = self._structures.spell(texts["tree"])
        return {**columns, **scored.facts}

    def _matches(self, pairs: Ints, part: Bitext) -> _Matches:
        spans = span_pairs(part, self._limits.span)
        allowed, source_nodes = self._source.match(pairs, spans, SOURCE_START)
        spans = spans[allowed]
        allowed, target_nodes = self._target.match(pairs, spans, TARGET_START)
        spans = spans[allowed]
        may_be_gap = spans[:, SOURCE_END] - spans[:, SOURCE_START] >= self._limits.smallest_gap
        if not self._limits.loose_gaps:
            may_be_gap &= _has_linked_edges(part.source_reach, spans, SOURCE_START)
            may_be_gap &= _has_linked_edges(part.target_reach, spans, TARGET_START)
        return _Matches(spans, source_nodes[allowed], target_nodes, may_be_gap)

    def _take_numbers_out(self, target: Sentences, found: Ints) -> Sentences:
        """Make every gap a gap 1, as c(e) does not tell them apart. `columns` undoes it."""
        numbers = self._target_alphabet.gap_number[target.words]
        places = np.flatnonzero(numbers)
        order = numbers[places] - 1
        target.words[places] -= order
        return Sentences(order, starts_of((found[:, 1:] != NO_GAP).sum(axis=1)))


def _has_linked_edges(reach: Reach, spans: Ints, column: int) -> Flags:
    bases = reach.starts[spans[:, PAIR]]
    first, last = bases + spans[:, column], bases + spans[:, column + 1] - 1
    linked: Flags = (reach.last[first] >= 0) & (reach.last[last] >= 0)
    return linked
