"""The phrase pairs and the rules of one lesson, found by the code that training uses."""

from typing import Any

import numpy as np

from smtdb.arrays import Corpus, Links
from smtdb.grammar.extraction import RuleExtractor, Side
from smtdb.grammar.limits import RuleLimits
from smtdb.parallel import SERIAL
from smtdb.phrases.bitext import Bitext
from smtdb.phrases.counting import Pruning, count_pairs
from smtdb.phrases.engine import Extractor
from smtdb.phrases.extraction import PhraseExtractor
from smtdb.phrases.lexical import WordTable
from smtdb.phrases.spans import MAX_YIELD
from smtdb.store.taught import Lesson
from smtdb.store.taught_entries import Sighted
from smtdb.store.taught_lexicon import Translations

_RAREST = 1e-4  # for two words that the lexicon does not list together
_COLUMNS = ("source", "target", "count", *Sighted._fields[3:6])


class Sightings:
    def __init__(self, lesson: Lesson, lexicon: Translations) -> None:
        pair = Corpus.of([" ".join(lesson.source_tokens)], [" ".join(lesson.target_tokens)])
        self._words = pair.source_vocabulary.words, pair.target_vocabulary.words
        self._bitext = Bitext(pair.source, pair.target, Links.of([lesson.links]))
        keys = WordTable.of(self._bitext, SERIAL).keys
        sources, targets = ([None, *words] for words in self._words)
        linked = [(sources[key >> 32], targets[key & 0xFFFFFFFF]) for key in keys.tolist()]
        values = np.array([lexicon.get(words, (0.0, 0.0)) for words in linked]).clip(_RAREST, 1)
        self._table = WordTable(keys, *values.T)

    def phrases(self, longest: int) -> list[Sighted]:
        return _counted(PhraseExtractor(self._bitext, *self._words, self._table, longest))

    def rules(self, limits: RuleLimits) -> list[Sighted]:
        source, target = map(Side, self._words)
        return _counted(RuleExtractor(self._bitext, source, target, self._table, limits))


def _counted(extractor: Extractor) -> list[Sighted]:
    only = np.zeros(1, np.int64)
    [size] = extractor.sizes(only).tolist()
    if not 0 < size <= MAX_YIELD:
        return []
    columns: Any = extractor.columns(count_pairs(extractor.sightings(only, size), Pruning()))
    values = [columns[name].tolist() for name in _COLUMNS]
    oriented = "orientations" in columns
    values.append(columns["orientations"].tolist() if oriented else [()] * len(values[0]))
    return list(map(Sighted._make, zip(*values, strict=True)))
