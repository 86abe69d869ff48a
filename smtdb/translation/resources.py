"""What translating keeps in memory between sentences, for one state of the model."""

import threading
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from smtdb.arrays import Ints, Vocabulary
from smtdb.decode.neural import Networks
from smtdb.lm.automaton import LanguageModels
from smtdb.lm.packed import PackedLM, joined
from smtdb.neural.networks import FIRST_WORD, RARE
from smtdb.store import (
    glossary,
    lm,
    networks,
    packed,
    settings,
    taught,
    translation_models,
    weights,
)
from smtdb.store.database import Store
from smtdb.store.translation_models import TranslationModel
from smtdb.translation import features
from smtdb.translation.demands import Glossary
from smtdb.translation.features import SYSTEMS
from smtdb.translation.text import load_pipeline


class Numbering:
    """Each word of a growing vocabulary, as each of some models numbers it."""

    def __init__(self, vocabulary: Vocabulary, models: Sequence[Callable[[str], int]]) -> None:
        self._vocabulary, self._models = vocabulary, models
        self._numbers, self._count = np.zeros((1, len(models)), np.int32), 0
        self._lock = threading.Lock()

    def __call__(self) -> Ints:
        """[word, model], for every word so far."""
        with self._lock:
            if new := self._vocabulary.words[self._count :]:
                first, self._count = self._count, self._count + len(new)
                if self._count > len(self._numbers):
                    self._numbers = np.resize(self._numbers, (2 * self._count, len(self._models)))
                for column, number in enumerate(self._models):
                    self._numbers[first : self._count, column] = list(map(number, new))
            return self._numbers


class TargetLanguage:
    """The language models, and the target words that have been met."""

    def __init__(self, models: dict[str, PackedLM]) -> None:
        self.packed, self.vocabulary = models, Vocabulary()
        self.numbers = Numbering(self.vocabulary, [model.number for model in models.values()])
        self._lock = threading.Lock()
        self._joined: dict[int | None, LanguageModels] = {}

    def models(self, order: int | None = None) -> LanguageModels:
        """All the models, cut to an order if one is given. Order 0 is none at all."""
        if order not in self._joined:
            used: Sequence[PackedLM] = [] if order == 0 else list(self.packed.values())
            cut = [model.truncated(order or model.order) for model in used]
            self._joined[order] = joined(cut)
        return self._joined[order]

    def encode(self, tokens: Sequence[str]) -> Ints:
        with self._lock:
            return np.fromiter(map(self.vocabulary.__getitem__, tokens), np.int32, len(tokens))

    @cached_property
    def bounds(self) -> Any:
        from smtdb.lm.bounds import bounds_of

        return bounds_of(self.models())


class LoadedNetworks:
    def __init__(self, store: Store, stamp: Any) -> None:
        trained = networks.load(store)
        self.stamp, self.networks = stamp, Networks.of(trained.joint, trained.jump)
        self._source, self._target = (
            {word: number for number, word in enumerate(words, FIRST_WORD)}
            for words in (trained.source_words, trained.target_words)
        )

    def encode_source(self, tokens: Sequence[str]) -> Ints:
        return np.array([self._source.get(token, RARE) for token in tokens], np.int32)

    def target_number(self, token: str) -> int:
        return self._target.get(token, RARE)


class Resources:
    """Made anew after each change to the model, with whatever is unchanged from the last."""

    def __init__(self, store: Store, earlier: "Resources | None" = None) -> None:
        self.store = store
        with store.reading():
            self.lm_stamps = {name: lm.stamp(store, name) for name in lm.names(store)}
            self.language: TargetLanguage = self._language(earlier)
            self.networks: LoadedNetworks | None = self._networks(earlier)
            self.models = {
                system: translation_models.of_system(store, system) for system in SYSTEMS
            }
            self.local = {s: features.all_local_features(store, s, self.models[s]) for s in SYSTEMS}
            self.weights = {system: weights.read(store, system) for system in SYSTEMS}
            self.settings = settings.everything(store)
            self.pipeline = load_pipeline(store)
            self.glossary = Glossary(glossary.terms(store), not self.pipeline.tokenized)
            self.preferences = self._preferences()
        self._suffix_arrays: dict[str, tuple[Any, Any]] = earlier._suffix_arrays if earlier else {}
        self.readers: dict[str, Any] = {}  # by system

    def suffix_array(self, model: TranslationModel) -> Any:
        from smtdb.translation import on_demand

        stamp = model, packed.stamp(self.store, f"suffix_array/{model.name}/")
        if self._suffix_arrays.get(model.name, [None])[0] != stamp:
            self._suffix_arrays[model.name] = stamp, on_demand.load(self.store, model)
        return self._suffix_arrays[model.name][1]

    def _language(self, earlier: "Resources | None") -> TargetLanguage:
        from smtdb.translation.lm_updates import updated

        kept = earlier.language.packed if earlier and earlier.lm_stamps == self.lm_stamps else {}
        return TargetLanguage(
            {
                name: updated(self.store, name, kept.get(name) or lm.load(self.store, name))
                for name in self.lm_stamps
            }
        )

    def _networks(self, earlier: "Resources | None") -> LoadedNetworks | None:
        stamp = networks.stamp(self.store)
        if earlier and earlier.networks and earlier.networks.stamp == stamp:
            return earlier.networks
        return LoadedNetworks(self.store, stamp) if stamp else None

    def _preferences(self) -> Any:
        if not taught.exist(self.store):
            return None
        from smtdb.translation.preferences import Preferences

        return Preferences(self.store)
