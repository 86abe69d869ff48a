"""From sightings to counted pairs, and from those to probabilities.

Each step is a pure function of one bucket of records. Sorts are stable, so every sum is taken in
corpus order, however the work was cut up.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints
from smtdb.phrases import ragged
from smtdb.phrases.records import Records
from smtdb.phrases.smoothing import TRUSTED, Margin, Smoothing
from smtdb.phrases.sorting import Sorter

_LEXICAL_WEIGHTS = ("lex_target_given_source", "lex_source_given_target")
_TYPE_UNIT = 2**20  # types are summed as whole numbers of this fraction, which is exact


class Pruning(NamedTuple):
    """What a rule with gaps must reach to be kept. Dropped rules still count in c(f) and c(e)."""

    min_count: float = 0.0
    min_sentences: int = 1


@dataclass
class Totals:
    """Sums over all pairs."""

    pairs: int = 0
    kept: int = 0
    type_units: int = 0
    counts_of_counts: Ints = field(default_factory=lambda: np.zeros(TRUSTED + 1, np.int64))
    orientations: Floats = field(default_factory=lambda: np.zeros(6))

    def add(self, other: "Totals") -> None:
        for name, value in vars(other).items():
            setattr(self, name, getattr(self, name) + value)

    def smoothing(self, method: str) -> Smoothing:
        return Smoothing(method, self.counts_of_counts.tolist(), self.type_units / _TYPE_UNIT)


def count_pairs(sightings: Records, pruning: Pruning) -> Records:
    """Merge equal sightings into pairs, in target order. All those of a target must be here.

    A pair takes its links and its lexical weights from its commonest inner alignment.
    """
    sorter = Sorter(len(sightings))
    targets = sorter.refine(*sightings.fields("target", "lhs"))
    pair_of = sorter.refine(*sightings.fields("source", "gap_order", "tree"))
    order, firsts = sorter.order.copy(), np.flatnonzero(sorter.begins)
    weights = sightings.facts.get("count", np.ones(len(order)))
    count, seen = ragged.sums_by(pair_of, weights[order]), np.diff(firsts, append=len(order))
    margin = Margin.of(targets[firsts], count, seen)
    facts = {"count": count, "seen": seen, "c(e)": margin.total, "types(e)": margin.types}

    if "orientation" in sightings.facts:
        facts["orientations"] = _orientation_counts(sightings, order, pair_of)
    facts["kept"] = kept = np.ones(len(firsts), np.bool_)
    if pruning != Pruning():
        new_sentence = sorter.begins | (np.diff(sightings.facts["pair"][order], prepend=0) != 0)
        kept &= np.bincount(pair_of, new_sentence) >= pruning.min_sentences
        kept &= count >= pruning.min_count - 1e-9  # ten tenths add up to less than 1
        kept |= ragged.lengths_of(sightings.texts["gap_order"])[order[firsts]] == 0

    models = _commonest_alignments(sightings, sorter, pair_of, weights)
    facts |= {name: sightings.facts[name][models] for name in _LEXICAL_WEIGHTS}
    texts = {}
    for name, (words, starts) in sightings.texts.items():
        lengths = starts[models + 1] - starts[models]
        # Of a dropped rule only the source is still needed.
        texts[name] = ragged.cut(words, starts[models], lengths * (kept | (name == "source")))
    return Records(texts, facts)


def _orientation_counts(sightings: Records, order: Ints, pair_of: Ints) -> Floats | Ints:
    cells = sightings.facts["orientation"].take(order, axis=0) + pair_of[:, None] * 6
    cells[:, 1] += 3
    weights = sightings.facts["count"][order].repeat(2) if "count" in sightings.facts else None
    size = 6 * (int(pair_of.max(initial=-1)) + 1)
    return np.bincount(cells.ravel(), weights, size).reshape(-1, 6)


def _commonest_alignments(
    sightings: Records, sorter: Sorter, pair_of: Ints, weights: Floats
) -> Ints:
    """For each pair, a sighting that has its commonest links. Of equals, the first in order."""
    variant_of = sorter.refine(sightings.texts["links"])
    firsts = np.flatnonzero(sorter.begins)
    counts, owners = np.bincount(variant_of, weights[sorter.order]), pair_of[firsts]
    highest = np.zeros(len(firsts))
    np.maximum.at(highest, owners, counts)
    best = np.flatnonzero(counts == highest[owners])
    first_best = best[np.diff(owners[best], prepend=-1) != 0]
    models: Ints = sorter.order[firsts[first_best]]
    return models


def totals_of(pairs: Records) -> Totals:
    seen = pairs.facts["seen"]
    totals = Totals(
        pairs=len(pairs),
        kept=int(pairs.facts["kept"].sum()),
        type_units=int(np.ceil(pairs.facts["count"] / seen * _TYPE_UNIT).sum()),
        counts_of_counts=np.bincount(seen[seen <= TRUSTED], minlength=TRUSTED + 1),
    )
    if "orientations" in pairs.facts:
        totals.orientations += pairs.facts["orientations"].sum(axis=0)
    return totals


def score_pairs(pairs: Records, smoothing: Smoothing) -> Records:
    """The kept pairs in source order, with probabilities. All those of a source must be here."""
    sorter = Sorter(len(pairs))
    sources = sorter.refine(pairs.texts["source"])
    count, seen, kept = (pairs.facts[name][sorter.order] for name in ("count", "seen", "kept"))
    source = Margin(*(column[kept] for column in Margin.of(sources, count, seen)))
    scored = pairs.take(sorter.order[kept])
    facts = scored.facts
    target = Margin(facts.pop("c(e)"), facts.pop("types(e)"))
    count, seen = facts["count"], facts.pop("seen")
    facts["p_target_given_source"] = smoothing.probabilities(count, seen, source, target)
    facts["p_source_given_target"] = smoothing.probabilities(count, seen, target, source)
    del facts["kept"]
    return scored
