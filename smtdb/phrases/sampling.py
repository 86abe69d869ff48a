"""Phrase pairs on demand: find a source phrase in the corpus, and extract and score just its pairs.

c(f) comes from the occurrences of the source, and c(e) from those of each target. Of a frequent
phrase only a sample is read, and its counts are scaled up to the whole corpus.
"""

import numpy as np

from smtdb.arrays import Flags, Floats, Ints, Sentences, Vocabulary
from smtdb.phrases import ragged
from smtdb.phrases.bitext import Reach
from smtdb.phrases.counting import Pruning, count_pairs, score_pairs
from smtdb.phrases.engine import Columns
from smtdb.phrases.extraction import PhraseExtractor
from smtdb.phrases.indexed import IndexedCorpus
from smtdb.phrases.records import Records
from smtdb.phrases.smoothing import Margin, Smoothing
from smtdb.phrases.sorting import Sorter
from smtdb.phrases.spans import (
    PAIR,
    SOURCE_END,
    SOURCE_START,
    TARGET_END,
    TARGET_START,
    span_keys,
    span_pairs_from,
)
from smtdb.phrases.suffixes import Occurrences, SuffixArray


class PhraseSampler:
    def __init__(
        self, corpus: IndexedCorpus, longest: int, smoothing: Smoothing, sample_size: int
    ) -> None:
        bitext, source, target, table = corpus
        self._bitext, self._smoothing, self._sample_size = bitext, smoothing, sample_size
        self._longest, self._source_words = longest, Vocabulary(source.vocabulary)
        self._sources = SuffixArray(bitext.source, source.suffixes)
        self._targets = SuffixArray(bitext.target, target.suffixes)
        self._extractor = PhraseExtractor(
            bitext, source.vocabulary, target.vocabulary, table, longest
        )
        self._target_of_symbol = np.argsort(self._extractor.target_symbols.of_word).astype(np.int32)

    def columns(self, tokens: list[str]) -> Columns | None:
        """The rows that `phrase_table` would have for this source, or None if it has none."""
        words = [self._source_words.get(token, -1) for token in tokens]
        if not 0 < len(words) <= self._longest or -1 in words:
            return None
        source = Sentences(np.array(words, np.int32), np.array([0, len(words)], np.int64))
        firsts, sizes = self._sources.ranges(source)
        if not sizes[0]:
            return None
        found, bitext = self._sources.sample(firsts, sizes, self._sample_size), self._bitext
        spans = self._span_pairs(found, source, bitext.source_reach, bitext.target_reach)
        if not len(spans):
            return None
        sentences, spans[:, PAIR] = np.unique(spans[:, PAIR], return_inverse=True)
        pairs = count_pairs(
            self._extractor.sightings_at(bitext.select(sentences), spans), Pruning()
        )
        self._count_targets(pairs, source, found.shares[0])
        return self._extractor.columns(score_pairs(pairs, self._smoothing))

    def _span_pairs(self, found: Occurrences, phrases: Sentences, own: Reach, other: Reach) -> Ints:
        lengths = ragged.lengths_of(phrases)[found.phrase]
        seeds = np.column_stack([found.sentence, found.position, lengths, lengths])
        return span_pairs_from(own, other, seeds, self._longest)

    def _count_targets(self, pairs: Records, source: Sentences, source_share: float) -> None:
        """Put in c(e), and take each c(f,e) from the side whose sample is the fuller."""
        symbols, starts = pairs.texts["target"]
        targets = Sentences(self._target_of_symbol[symbols], starts)
        owner, seen, is_ours, shares = self._sources_of(targets, source)
        facts = pairs.facts
        facts["count"] /= source_share
        fuller = is_ours & (seen > 0) & (shares[owner] > source_share)
        facts["seen"][owner[fuller]] = seen[fuller]
        facts["count"][owner[fuller]] = seen[fuller] / shares[owner[fuller]]

        count = seen / shares[owner]
        count[is_ours] = facts["count"][owner[is_ours]]
        seen[is_ours] = facts["seen"][owner[is_ours]]
        margin = Margin.of(owner, count, seen)
        facts["c(e)"], facts["types(e)"] = margin.total[is_ours], margin.types[is_ours]

    def _sources_of(
        self, targets: Sentences, source: Sentences
    ) -> tuple[Ints, Ints, Flags, Floats]:
        """The pairs of each target, in target order, always including the one with `source`.

        For each pair: its target's index, the times that it was seen, and whether it has `source`.
        Last, each target's sampled share.
        """
        bitext = self._bitext
        found = self._targets.sample(*self._targets.ranges(targets), self._sample_size)
        mirrored = self._span_pairs(found, targets, bitext.target_reach, bitext.source_reach)
        lengths = ragged.lengths_of(targets)[found.phrase]
        asked = span_keys(found.sentence, found.position, found.position + lengths)
        answered = span_keys(*mirrored[:, [PAIR, SOURCE_START, SOURCE_END]].T)
        order = np.argsort(asked)
        owners = found.phrase[order[np.searchsorted(asked[order], answered)]]
        firsts = bitext.source.starts[mirrored[:, PAIR]] + mirrored[:, TARGET_START]
        sizes = mirrored[:, TARGET_END] - mirrored[:, TARGET_START]

        # Each target first gets a record with `source` that stands for no sighting.
        blanks = ragged.take(source, np.zeros(targets.size, np.int64))
        sources = ragged.join([blanks, ragged.cut(bitext.source.words, firsts, sizes)])
        owners = np.append(np.arange(targets.size), owners).astype(np.int32)
        sorter = Sorter(len(owners))
        seen = np.bincount(sorter.refine(Sentences(owners, np.arange(len(owners) + 1)), sources))
        leaders = sorter.order[sorter.begins]
        is_ours = leaders < targets.size
        return owners[leaders], seen - is_ours, is_ours, found.shares
