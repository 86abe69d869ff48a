"""The rules that one sentence can use, gathered from the rule table level by level."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

import numpy as np

from smtdb.arrays import Flags, Ints, Vocabulary, starts_of
from smtdb.decode.chart.structures import GAPS, LHS, Grammar
from smtdb.grammar.symbols import PLAIN, Gap, escape, split_labels
from smtdb.grammar.trees import Tree
from smtdb.translation.demands import Demands
from smtdb.translation.entries import Entry
from smtdb.translation.rows import Accept
from smtdb.translation.rule_rows import RuleReader
from smtdb.translation.shortlists import Shortlists


@dataclass(slots=True)
class _Prefix:
    """A start of some source sides that matches the sentence somewhere."""

    text: str
    symbol: str | Gap
    ends: int  # a bit for each position at which a match may end
    parent: int
    entries: list[Entry] = field(default_factory=list)


def gather(
    reader: RuleReader,
    lists: Shortlists,
    tokens: Sequence[str],
    demands: Demands,
    accept: Accept | None,
) -> tuple[Grammar, list[Entry], list[str], Ints]:
    """The grammar, its entries, its labels' names, and each bundle's number of rows."""
    words = [escape(token) for token in tokens]
    with reader.store.reading():
        prefixes = _prefix_tree(reader, lists, words, demands, accept)
    entries = [reader.begin, reader.glue, *(e for prefix in prefixes for e in prefix.entries)]
    listed = [bundle for entry in entries for bundle in entry.bundles]
    width = max(map(len, listed))
    table = np.array([bundle + (0,) * (width - len(bundle)) for bundle in listed])
    sizes, bundles = table[:, 0], np.ascontiguousarray(table[:, 1:])

    label_columns = [LHS, *range(GAPS, width - 1)]
    in_use = np.unique(bundles[:, label_columns])
    bundles[:, label_columns] = np.searchsorted(in_use, bundles[:, label_columns])
    names = reader.labels.decode(in_use)
    sources, numbers = Vocabulary([PLAIN]), Vocabulary()
    source_labels = np.array([sources[split_labels(name)[0]] for name in names])
    sentence = np.array([numbers[word] for word in words])
    symbols = [
        -1 - sources[p.symbol.label] if isinstance(p.symbol, Gap) else numbers[p.symbol]
        for p in prefixes[1:]
    ]

    # A prefix's children are neighbours, with its gaps first, and come in their parents' order.
    first_branch = starts_of(np.bincount([p.parent for p in prefixes[1:]], minlength=len(prefixes)))
    counts = [sum(len(entry.bundles) for entry in prefix.entries) for prefix in prefixes]
    edges = starts_of(counts) + 2  # after `begin` and `glue`
    unary = [
        bundle
        for node, prefix in enumerate(prefixes)
        if prefix.parent == 0 and isinstance(prefix.symbol, Gap)
        for bundle in range(edges[node], edges[node + 1])
    ]
    unary, levels = _without_cycles(unary, bundles, len(names))
    grammar = Grammar(
        sentence,
        first_branch,
        np.array(symbols),
        np.arange(1, len(prefixes)),
        np.column_stack([edges[:-1], edges[1:]]),
        bundles,
        np.array(unary, np.int64),
        levels,
        int(levels.max()),
        source_labels,
        _allowed(
            len(words),
            min(max(reader.longest, demands.longest_term()), len(words)),
            sources,
            demands,
        ),
    )
    return grammar, entries, names, sizes


def _prefix_tree(
    reader: RuleReader, lists: Shortlists, words: list[str], demands: Demands, accept: Accept | None
) -> list[_Prefix]:
    places: dict[str, int] = {}
    for position, word in enumerate(words):
        places[word] = places.get(word, 0) | 1 << position
    terms = [reader.spelt(term.source) for term in demands.terms]
    prefixes = [_Prefix("", "", (1 << len(words)) - 1, -1)]
    open_ones = {0: reader.first_gaps}
    while open_ones:
        level = [
            child
            for node, gaps in open_ones.items()
            for child in _children(prefixes[node], node, gaps, places, len(words), reader.longest)
        ]
        texts = [child.text for child in level]
        found, longer = lists.entries(texts, demands, accept), reader.continuations(texts)
        open_ones = {}
        for child in level:
            child.entries = found.get(child.text, [])
            if child.parent == 0 and child.text in places and not child.entries:
                is_known = accept is not None and child.text in found
                child.entries = [reader.stand_in(child.text, is_known, demands)]
            gaps = longer[child.text]
            if gaps is None and any(term.startswith(f"{child.text} ") for term in terms):
                gaps = []
            if gaps is not None:
                open_ones[len(prefixes)] = gaps
            if gaps is not None or child.entries:
                prefixes.append(child)
    return prefixes


def _children(
    prefix: _Prefix, node: int, gaps: list[Gap], places: dict[str, int], length: int, longest: int
) -> Iterator[_Prefix]:
    text = prefix.text and f"{prefix.text} "
    if gaps:
        ends, reach = prefix.ends << 1, 1
        while reach < longest:
            ends, reach = ends | ends << reach, 2 * reach
        if ends := ends & ((2 << length) - 1):
            yield from (_Prefix(f"{text}{gap}", gap, ends, node) for gap in gaps)
    for word, positions in places.items():
        if starts := prefix.ends & positions:
            yield _Prefix(text + word, word, starts << 1, node)


def _without_cycles(unary: list[int], bundles: Ints, labels: int) -> tuple[list[int], Ints]:
    """Leave out each unary bundle that would close a cycle, and give the labels their levels."""
    below: dict[int, set[int]] = {}
    kept = []
    for bundle in unary:
        lhs, gap = int(bundles[bundle, LHS]), int(bundles[bundle, GAPS])
        trial = below | {lhs: below.get(lhs, set()) | {gap}}
        try:
            TopologicalSorter(trial).prepare()
        except CycleError:
            continue
        below = trial
        kept.append(bundle)
    levels = np.zeros(labels, np.int64)
    for label in TopologicalSorter(below).static_order():
        levels[label] = max((levels[gap] + 1 for gap in below.get(label, ())), default=0)
    return kept, levels


def _allowed(length: int, longest: int, sources: Vocabulary, demands: Demands) -> Flags:
    """With the input's tree, a source label fits only its constituents, or a single word."""
    allowed = np.ones((length + 1, longest + 1, len(sources)), np.bool_)
    tree: Tree | None = demands.tree
    if tree is not None and tree.nodes:
        allowed[:, 2:, 1:] = False
        for label, start, end in tree.nodes:
            if label in sources and end - start <= longest:
                allowed[end, end - start, sources[label]] = True
    for place in demands.inside_terms:
        widths = np.arange(1, min(longest, length - place) + 1)
        allowed[place, 1:] = allowed[place + widths, widths] = False
    return allowed
