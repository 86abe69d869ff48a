"""What translating keeps in memory between sentences, for one state of the model."""

import threading
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from smtdb.arrays import Ints, Vocabulary
from smtdb.decode.language import LanguageModels
from smtdb.lm.packed import PackedLM
from smtdb.store import lm, settings, translation_models, weights
from smtdb.store.database import Store
from smtdb.translation.features import SYSTEMS
from smtdb.translation.text import load_pipeline


class TargetLanguage:
    """The language models, and the numbers of target words in them. It outlives edits to rows."""

    def __init__(self, store: Store, stamps: dict[str, Any]) -> None:
        self.stamps = stamps
        self.packed = {name: lm.load(store, name) for name in stamps}
        self.vocabulary = Vocabulary()
        self._numbers = np.zeros((1, len(stamps)), np.int32)
        self._numbered = 0
        self._lock = threading.Lock()
        self._joined: dict[int | None, LanguageModels] = {}

    def models(self, order: int | None = None) -> LanguageModels:
        """All the models, cut to an order if one is given. Order 0 is none at all."""
        if order not in self._joined:
            packed: Sequence[PackedLM] = [] if order == 0 else list(self.packed.values())
            cut = [model.truncated(order or model.order) for model in packed]
            self._joined[order] = LanguageModels.of(cut)
        return self._joined[order]

    def encode(self, tokens: Sequence[str]) -> Ints:
        with self._lock:
            return np.fromiter(map(self.vocabulary.__getitem__, tokens), np.int32, len(tokens))

    def numbers(self) -> Ints:
        """[word, language model], for every word encoded so far."""
        with self._lock:
            new = self.vocabulary.words[self._numbered :]
            end = self._numbered + len(new)
            if end > len(self._numbers):
                self._numbers = np.resize(self._numbers, (2 * end, len(self.packed)))
            for column, model in enumerate(self.packed.values() if new else ()):
                self._numbers[self._numbered : end, column] = [model.number(word) for word in new]
            self._numbered = end
            return self._numbers

    @cached_property
    def bounds(self) -> Any:
        from smtdb.decode.astar import bounds_of

        return bounds_of(self.models())


class Resources:
    def __init__(self, store: Store, earlier: "Resources | None" = None) -> None:
        self.store = store
        with store.reading():
            stamps = {name: lm.stamp(store, name) for name in lm.names(store)}
            unchanged = earlier is not None and earlier.language.stamps == stamps
            self.language: TargetLanguage = (
                earlier.language if earlier and unchanged else TargetLanguage(store, stamps)
            )
            self.models = {
                system: translation_models.of_system(store, system) for system in SYSTEMS
            }
            self.weights = {system: weights.read(store, system) for system in SYSTEMS}
            self.settings = settings.everything(store)
            self.pipeline = load_pipeline(store)
        self.readers: dict[tuple[str, int | None], Any] = {}  # by system and rows a source
