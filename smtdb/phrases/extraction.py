"""Phrase extraction: every consistent pair of spans is one sighting of a phrase pair."""

from collections.abc import Sequence

import numpy as np

from smtdb.arrays import Ints
from smtdb.phrases.bitext import Bitext
from smtdb.phrases.engine import Columns
from smtdb.phrases.lexical import WordTable
from smtdb.phrases.orientation import orientations
from smtdb.phrases.records import Records
from smtdb.phrases.sightings import LINK_TEXTS, Symbols, write_out
from smtdb.phrases.spans import count_span_pairs, span_pairs
from smtdb.phrases.spelling import Speller, ranks_of


class PhraseExtractor:
    noun = "phrase pairs"

    def __init__(
        self,
        bitext: Bitext,
        source_words: Sequence[str],
        target_words: Sequence[str],
        table: WordTable,
        longest: int,
        *,
        oriented: bool = True,
    ) -> None:
        self.bitext, self.table, self.longest, self.oriented = bitext, table, longest, oriented
        self.symbols = max(len(source_words), len(target_words))
        no_gaps = np.empty(0, np.int32)
        self.source_symbols = Symbols(ranks_of(source_words), no_gaps)
        self.target_symbols = Symbols(ranks_of(target_words), no_gaps)
        self._spellers = {
            "source": Speller(source_words, self.source_symbols.of_word),
            "target": Speller(target_words, self.target_symbols.of_word),
            "links": Speller(LINK_TEXTS),
        }

    def sizes(self, pairs: Ints) -> Ints:
        return count_span_pairs(self.bitext.select(pairs), self.longest)

    def sightings(self, pairs: Ints, size: int) -> Records:
        part = self.bitext.select(pairs)
        return self.sightings_at(part, span_pairs(part, self.longest))

    def sightings_at(self, part: Bitext, spans: Ints) -> Records:
        wholes = np.arange(len(spans), dtype=np.int32).reshape(-1, 1)
        found = write_out(part, self.table, spans, wholes, self.source_symbols, self.target_symbols)
        if self.oriented:
            found.facts["orientation"] = orientations(part, spans)
        return found

    def columns(self, scored: Records) -> Columns:
        texts = {name: self._spellers[name].spell(text) for name, text in scored.texts.items()}
        return {**texts, **scored.facts}
