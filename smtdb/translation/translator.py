"""Translating one sentence of tokens, with one decoder and one set of weights."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from smtdb.arrays import Floats, Sentences, starts_of
from smtdb.decode import collins, consensus
from smtdb.decode.hypergraph import NONE
from smtdb.decode.problem import Forest, OutOfBudget, Weights
from smtdb.errors import LimitError, ModelError, OptionError
from smtdb.store import taught
from smtdb.store.database import Store
from smtdb.store.translation_models import ORIENTATIONS
from smtdb.translation import features
from smtdb.translation.demands import Demands
from smtdb.translation.options import DEFAULT_DISTORTION_LIMIT, DEFAULT_TABLE_LIMIT, DecodeOptions
from smtdb.translation.phrase_rows import PhraseReader
from smtdb.translation.phrase_system import PhraseSystem
from smtdb.translation.pieces import cut
from smtdb.translation.resources import Resources
from smtdb.translation.results import Explanation, Translation
from smtdb.translation.rows import RowReader
from smtdb.translation.sheet import Scoring, Sheet, System

Reader = TypeVar("Reader", bound=RowReader)

# The table limit ranks rows by all their features, which SQL cannot. So SQL gives this many times
# as many, by p(e|f), to rank.
_ROWS_FOR_EACH_OPTION = 5
_SPARE_TRANSLATIONS = 200  # to choose from, when the best has a banned wording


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
        if self.system == "phrase":
            return PhraseSystem(self._reader(PhraseReader), self.options, self.scoring)
        from smtdb.translation.chart_system import ChartSystem
        from smtdb.translation.rule_rows import RuleReader

        return ChartSystem(self._reader(RuleReader), self.options, self.scoring)

    def _reader(self, kind: type[Reader]) -> Reader:
        """Translators share one cache for each system, which bounds its memory."""
        limit = self.options.table_limit
        rows = _ROWS_FOR_EACH_OPTION * max(limit, DEFAULT_TABLE_LIMIT) if limit else None
        reader = self.resources.readers.get(self.system)
        if not isinstance(reader, kind) or reader.limit != rows:
            reader = self.resources.readers[self.system] = kind(self.resources, rows)
        return reader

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

    def _search(
        self, sheet: Sheet, n: int, trace: bool = False
    ) -> tuple[Forest, list[Translation]]:
        wanted = max(n, consensus.CANDIDATES) if self.options.mbr else n
        with self._within_budget(sheet.tokens):
            forest = self.decoder.search(sheet, wanted, trace)
        steps, chosen = self.decoder.best(sheet, forest, wanted), []
        if self.options.mbr and steps.options.size:
            gains = consensus.expected_log_bleu(steps.words, steps.totals() @ self.weights)
            chosen = np.argsort(-gains, kind="stable")[:n].tolist()
        return forest, self.decoder.translations(sheet, steps, chosen)

    def _decode(
        self, tokens: Sequence[str], n: int, demands: Demands, trace: bool = False
    ) -> tuple[Sheet, Forest, list[Translation]]:
        sheet = self.decoder.sheet(tokens, demands)
        forest, best = self._search(sheet, n, trace)
        if any(demands.broken_by(translation.text) for translation in best):
            forest, best = self._search(sheet, n + _SPARE_TRANSLATIONS, trace)
            best = [t for t in best if not demands.broken_by(t.text)][:n]
        if not best:
            sheet = self.decoder.sheet(tokens, demands.stricter())
            forest, best = self._search(sheet, n, trace)
        return sheet, forest, best

    def _approved(self, tokens: Sequence[str]) -> list[Translation]:
        """The translation that the user has taught for just these tokens, if there is one."""
        pair = self.resources.preferences and taught.approved(
            self.resources.store, " ".join(tokens)
        )
        return self._decode(tokens, 1, Demands.approving(tokens, *pair))[2] if pair else []

    def nbest(self, tokens: Sequence[str], n: int, demands: Demands) -> list[Translation]:
        approved = self._approved(tokens)
        return approved + (self._decode(tokens, n, demands)[2] if n > len(approved) else [])

    def explain(self, tokens: Sequence[str], n: int, demands: Demands) -> Explanation:
        sheet, forest, best = self._decode(tokens, n, demands, trace=True)
        return self.decoder.explain(sheet, forest, self._approved(tokens) + best)

    def confidences(self, tokens: Sequence[str], demands: Demands) -> list[tuple[str, float]]:
        from smtdb.translation.confidence import word_confidences

        for approved in self._approved(tokens):
            return [(token, 1.0) for token in approved.tokens]
        sheet, forest, [best] = self._decode(tokens, 1, demands)
        values = word_confidences(self.decoder, self.scoring, sheet, forest, best)
        return list(zip(best.tokens, values, strict=True))

    def force(
        self, tokens: Sequence[str], reference: Sequence[str], demands: Demands
    ) -> Translation | None:
        """The best derivation of the reference, with no table limit."""
        sheet = self.decoder.sheet(tokens, demands, reference)
        with self._within_budget(tokens):
            forest = self.decoder.force(sheet, self.resources.language.encode(reference))
        if forest.goal == NONE:
            return None
        return self.decoder.translations(sheet, self.decoder.best(sheet, forest, 1))[0]

    def candidates(self, tokens: Sequence[str], n: int) -> Candidates:
        pieces = cut(tokens)
        if len(pieces) == 1:
            sheet = self.decoder.sheet(tokens, self.resources.glossary.demands(tokens, ()))
            with self._within_budget(tokens):
                steps = self.decoder.best(sheet, self.decoder.search(sheet, n), n)
            return Candidates(Sentences(*map(np.copy, steps.words)), steps.totals())
        best = [self.candidates(piece, 1) for piece in pieces]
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
    models, is_collins = resources.models[system], options.decoder == "collins"
    local = resources.local[system]
    lms = [features.lm_feature(name) for name in resources.language.packed]
    neural = features.NEURAL_FEATURES if system == "phrase" and resources.networks else ()
    known = [*local, *lms, *features.reordering_features(system, models), *neural]
    for name in options.weights:
        if name not in known:
            raise OptionError(
                f"there is no feature {name!r} to weigh; there are {', '.join(known)}"
            )

    unused = {*ORIENTATIONS, "unknown_words", *neural} if is_collins else {*neural * options.no_lm}
    lms = [] if options.no_lm else lms
    # The order of a step's values. Phrases always have orientations, if only zeros.
    computed = [
        *local,
        *lms,
        *((*ORIENTATIONS, "distortion", *features.NEURAL_FEATURES) if system == "phrase" else ()),
    ]
    names = [name for name in computed if name in known and name not in unused]
    given = {**resources.weights[system], **options.weights}

    def vector(of: Sequence[str]) -> Floats:
        return np.array([given.get(name, 0.0) if name in names else 0.0 for name in of], np.float64)

    return Scoring(
        names,
        [computed.index(name) for name in names],
        vector(names),
        Weights(
            vector(local),
            vector(lms),
            vector(ORIENTATIONS),
            float(vector(["distortion"])[0]),
            vector(features.NEURAL_FEATURES),
        ),
        resources.language.models(0 if options.no_lm else collins.LM_ORDER if is_collins else None),
    )
