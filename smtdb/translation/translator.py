"""Translating one sentence of tokens, with one decoder and one set of weights."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from smtdb.arrays import Floats, Sentences, starts_of
from smtdb.decode.hypergraph import NONE
from smtdb.decode.problem import OutOfBudget, Weights
from smtdb.errors import LimitError, ModelError, OptionError
from smtdb.parallel import Workers
from smtdb.store.database import Store
from smtdb.store.translation_models import ORIENTATIONS
from smtdb.translation import features
from smtdb.translation.options import DecodeOptions
from smtdb.translation.pieces import cut
from smtdb.translation.resources import Resources
from smtdb.translation.results import Explanation, Translation
from smtdb.translation.sheet import Scoring, System

DEFAULT_DISTORTION_LIMIT = 6
DEFAULT_TABLE_LIMIT = 20

# The table limit ranks rows by all their features, which SQL cannot. So SQL gives this many times
# as many, by p(e|f), to rank.
_ROWS_FOR_EACH_OPTION = 5


class Candidates(NamedTuple):
    """A sentence's n best translations, for tuning."""

    sentences: Sentences
    features: Floats


class Translator:
    def __init__(self, model: Store | Resources, options: DecodeOptions) -> None:
        self.resources = resources = model if isinstance(model, Resources) else Resources(model)
        self.options = options = _settled(options, resources)
        self.system = "chart" if options.decoder == "chart" else "phrase"
        if not resources.models[self.system]:
            step = "rules" if self.system == "chart" else "phrases"
            raise ModelError(
                f"{resources.store.path} has no {step} for the {options.decoder} decoder;"
                f" run `smtdb train {resources.store.path} --steps {step},lm`"
            )
        self.scoring = _scoring(resources, self.system, options)
        self.feature_names, self.weights = self.scoring.names, self.scoring.vector
        self.fixed_features = set(features.FIXED)
        self.vocabulary = resources.language.vocabulary
        self.decoder = self._system()

    def _system(self) -> System:
        kinds: tuple[Any, Any]
        if self.system == "chart":
            from smtdb.translation.chart_system import ChartSystem
            from smtdb.translation.rule_rows import RuleReader

            kinds = RuleReader, ChartSystem
        else:
            from smtdb.translation.phrase_system import PhraseReader, PhraseSystem

            kinds = PhraseReader, PhraseSystem
        limit = self.options.table_limit
        rows = _ROWS_FOR_EACH_OPTION * max(limit, DEFAULT_TABLE_LIMIT) if limit else None
        readers = self.resources.readers
        if (reader := readers.get((self.system, rows))) is None:
            for key in [key for key in list(readers) if key[0] == self.system]:
                readers.pop(key, None)  # one cache for each system bounds the memory
            reader = readers[self.system, rows] = kinds[0](self.resources, rows)
        system: System = kinds[1](reader, self.options, self.scoring)
        return system

    def reweighted(self, weights: Floats) -> "Translator":
        named = self.scoring.named(weights.tolist())
        return Translator(self.resources, replace(self.options, weights=named))

    @contextmanager
    def _within_budget(self, tokens: Sequence[str]) -> Iterator[None]:
        try:
            yield
        except OutOfBudget:
            exact = self.options.decoder in ("astar", "viterbi")
            cure = "raise --budget, lower" if exact else "lower --beam, --threshold,"
            raise LimitError(
                f"the {self.options.decoder} decoder ran out of its budget of hypotheses on the"
                f" {len(tokens)} words that begin {' '.join(tokens[:5])!r}; {cure} --table-limit or"
                " --distortion-limit, or use another decoder"
            ) from None

    def nbest(
        self, tokens: Sequence[str], n: int, protected: Collection[str] = (), tree: Any = None
    ) -> list[Translation]:
        sheet = self.decoder.sheet(tokens, protected, constituents=tree)
        with self._within_budget(tokens):
            forest = self.decoder.search(sheet, n)
        return self.decoder.translations(sheet, self.decoder.best(sheet, forest, n))

    def explain(
        self, tokens: Sequence[str], n: int, protected: Collection[str] = ()
    ) -> Explanation:
        sheet = self.decoder.sheet(tokens, protected)
        with self._within_budget(tokens):
            forest = self.decoder.search(sheet, n, trace=True)
        best = self.decoder.translations(sheet, self.decoder.best(sheet, forest, n))
        return self.decoder.explain(sheet, forest, best)

    def force(
        self, tokens: Sequence[str], reference: Sequence[str], protected: Collection[str] = ()
    ) -> Translation | None:
        """The best derivation of the reference, with no table limit."""
        sheet = self.decoder.sheet(tokens, protected, reference)
        with self._within_budget(tokens):
            forest = self.decoder.force(sheet, self.resources.language.encode(reference))
        if forest.goal == NONE:
            return None
        return self.decoder.translations(sheet, self.decoder.best(sheet, forest, 1))[0]

    def candidates(
        self, sentences: Iterable[Sequence[str]], n: int, workers: Workers
    ) -> Iterator[Candidates]:
        return workers.map(lambda tokens: self._candidates(tokens, n), sentences)

    def _candidates(self, tokens: Sequence[str], n: int) -> Candidates:
        pieces = cut(tokens)
        if len(pieces) == 1:
            sheet = self.decoder.sheet(tokens)
            with self._within_budget(tokens):
                steps = self.decoder.best(sheet, self.decoder.search(sheet, n), n)
            return Candidates(Sentences(*map(np.copy, steps.words)), steps.totals())
        best = [self._candidates(piece, 1) for piece in pieces]
        words = np.concatenate([np.zeros(0, np.int32), *(b.sentences.words for b in best)])
        total = sum((b.features for b in best), np.zeros((1, len(self.weights))))
        return Candidates(Sentences(words, starts_of([len(words)])), total)


def _settled(options: DecodeOptions, resources: Resources) -> DecodeOptions:
    """The options, with the model's own choices where they leave one open."""
    usual = {
        "decoder": "chart"
        if resources.models["chart"] and not resources.models["phrase"]
        else "cube",
        "distortion_limit": resources.settings.get("distortion_limit", DEFAULT_DISTORTION_LIMIT),
        "table_limit": resources.settings.get("table_limit", DEFAULT_TABLE_LIMIT),
    }
    return replace(options, **{k: v for k, v in usual.items() if getattr(options, k) is None})


def _scoring(resources: Resources, system: str, options: DecodeOptions) -> Scoring:
    from smtdb.decode.collins import LM_ORDER

    models, is_collins = resources.models[system], options.decoder == "collins"
    local = features.local_features(system, models)
    lms = [features.lm_feature(name) for name in resources.language.packed]
    known = [*local, *lms, *features.reordering_features(system, models)]
    for name in options.weights:
        if name not in known:
            raise OptionError(
                f"there is no feature {name!r} to weigh; there are {', '.join(known)}"
            )

    unused = {*ORIENTATIONS, "unknown_words"} if is_collins else set()
    lms = [] if options.no_lm else lms
    # The order of a step's values. Phrases always have orientations, if only zeros.
    computed = [*local, *lms, *((*ORIENTATIONS, "distortion") if system == "phrase" else ())]
    names = [name for name in computed if name in known and name not in unused]
    given = {**resources.weights[system], **options.weights}

    def vector(of: Sequence[str]) -> Floats:
        return np.array([given.get(name, 0.0) if name in names else 0.0 for name in of], np.float64)

    return Scoring(
        names,
        [computed.index(name) for name in names],
        vector(names),
        Weights(vector(local), vector(lms), vector(ORIENTATIONS), float(vector(["distortion"])[0])),
        resources.language.models(0 if options.no_lm else LM_ORDER if is_collins else None),
    )
