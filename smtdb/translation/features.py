"""The model's features: their names, their default weights, and the values that a row gives them.

A *local* feature depends on one phrase pair or rule alone. The rest need context, and are computed
in search: `decode/language.py` and `decode/reordering.py`.
"""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from smtdb.arrays import Floats
from smtdb.store import lm, networks, taught, translation_models, weights
from smtdb.store import options as columns
from smtdb.store.database import Row, Store
from smtdb.store.translation_models import MAIN, ORIENTATIONS, SCORES, TranslationModel

SYSTEMS = ("phrase", "chart")
LOG_ZERO = -100.0
COUNT_FEATURES = ("seen_once", "seen_twice")
SHARED_FEATURES = {
    "phrase": ("word_count", "phrase_count", "unknown_words"),
    "chart": ("word_count", "phrase_count", "unknown_words", "glue", "sentence_count"),
}
NEURAL_FEATURES = ("neural_words", "neural_jumps")
FIXED = frozenset({"unknown_words", "sentence_count", "taught"})  # tuning leaves these alone

# Moses's starting weights, in this model's signs. A table's other scores start at 0.2.
_PLAIN_WEIGHTS = {
    "lm": 0.5,
    "word_count": 1.0,
    "phrase_count": 0.2,
    "unknown_words": -100.0,
    "distortion": 0.3,
    "glue": 1.0,
    "taught": 1.0,
    "sentence_count": 0.0,
    **dict.fromkeys(ORIENTATIONS, 0.3),
    **dict.fromkeys(COUNT_FEATURES, 0.0),
}
# For `--preset best`, without the networks, with them, and with rules: between what tuning finds on
# the dev sets of Multi30k de-en and of Tanaka ja-en.
_BEST_WEIGHTS = {
    **dict(zip(SCORES, (0.46, 0.36, 0.05, 0.1), strict=True)),
    **dict(zip(COUNT_FEATURES, (-0.5, -0.19), strict=True)),
    **dict(zip(ORIENTATIONS, (0.1, 0.26, 0.55, 0.39, 0.0, 0.37), strict=True)),
    "word_count": 0.71,
    "phrase_count": 0.23,
    "lm": 0.49,
    "distortion": 0.12,
}
_NEURAL_WEIGHTS = {
    **dict(zip(SCORES, (0.4, 0.21, 0.09, 0.03), strict=True)),
    **dict(zip(COUNT_FEATURES, (-0.3, -0.2), strict=True)),
    **dict(zip(ORIENTATIONS, (0.04, 0.11, 0.28, 0.38, 0.05, 0.13), strict=True)),
    **dict(zip(NEURAL_FEATURES, (0.3, 0.26), strict=True)),
    "word_count": 0.6,
    "phrase_count": 0.31,
    "guessed_words": -0.4,
    "lm": 0.3,
    "distortion": 0.03,
}
_HIERARCHICAL_WEIGHTS = {
    **dict(zip(SCORES, (0.45, 0.41, 0.0, 0.1), strict=True)),
    **dict(zip(COUNT_FEATURES, (-0.37, -0.4), strict=True)),
    "word_count": 0.46,
    "phrase_count": 0.53,
    "glue": 0.0,
}
_TABLE_WEIGHT = 0.2
_FURTHER_LM_WEIGHT = 0.1


def table_features(model: TranslationModel) -> list[str]:
    names = [*model.scores, *(f"score_{len(SCORES) + 1 + k}" for k in range(model.more_scores))]
    names += COUNT_FEATURES if model.count_features else ()
    return names if model.name == MAIN else [f"{model.name}.{name}" for name in names]


def table_values(model: TranslationModel, rows: Sequence[Row]) -> Floats:
    """Each row's values of `table_features`. A NULL score counts as a probability of 1.

    Rows are laid out as in `store/options.py`. ValueError or TypeError if a score is no number.
    """
    numbers = np.array([row[columns.COUNT : columns.LINKS] for row in rows], np.float64)
    count, scores = numbers[:, :1], numbers[:, [1 + SCORES.index(name) for name in model.scores]]
    if model.more_scores:
        absent = json.dumps([None] * model.more_scores)
        more = np.array(
            [json.loads(row[columns.MORE_SCORES] or absent) for row in rows], np.float64
        )
        scores = np.hstack([scores, more.reshape(len(rows), model.more_scores)])
    values = floored_log(scores)
    if model.count_features:
        return np.hstack([values, count <= 1, (count > 1) & (count <= 2)])
    return values


def orientation_values(model: TranslationModel, rows: Sequence[Row]) -> Floats:
    """log p(o | pair) = log (prior(o) + count(o)) / Σ (prior + count), for each direction.

    With a prior of zeros, the columns are the probabilities themselves.
    """
    if model.orientation_prior is None:
        return np.zeros((len(rows), len(ORIENTATIONS)))
    counts = np.array([row[columns.FIRST_ORIENTATION :] for row in rows], np.float64)
    if not any(model.orientation_prior):
        return floored_log(counts)
    smoothed = (np.maximum(counts, 0) + model.orientation_prior).reshape(-1, 2, 3)
    return floored_log(smoothed / smoothed.sum(axis=2, keepdims=True)).reshape(len(rows), -1)


def floored_log(probabilities: Floats) -> Floats:
    logs = np.log(np.minimum(np.maximum(probabilities, np.exp(LOG_ZERO)), np.exp(-LOG_ZERO)))
    logs[np.isnan(logs)] = 0.0
    return logs


def lm_feature(name: str) -> str:
    return "lm" if name == MAIN else f"lm.{name}"


def local_features(system: str, models: Sequence[TranslationModel]) -> list[str]:
    return [*(name for model in models for name in table_features(model)), *SHARED_FEATURES[system]]


def all_local_features(store: Store, system: str, models: Sequence[TranslationModel]) -> list[str]:
    """With those that no other toolkit has. Guesses need as much text as the networks do."""
    guesses = system == "phrase" and networks.stamp(store)
    own = ["guessed_words"] * bool(guesses) + ["taught"] * taught.exist(store)
    return [*local_features(system, models), *own]


def reordering_features(system: str, models: Sequence[TranslationModel]) -> list[str]:
    if system != "phrase":
        return []
    lexicalised = any(model.orientation_prior is not None for model in models)
    return [*(ORIENTATIONS if lexicalised else ()), "distortion"]


def default_weights(store: Store, system: str) -> dict[str, float]:
    """Every feature of a system. It has none until it has a table."""
    models = translation_models.of_system(store, system)
    if not models:
        return {}
    names = [*all_local_features(store, system, models), *reordering_features(system, models)]
    usual = _PLAIN_WEIGHTS
    if system == "phrase" and networks.stamp(store):
        names, usual = [*names, *NEURAL_FEATURES], usual | _NEURAL_WEIGHTS
    elif system == "phrase" and models[0].count_features:
        usual = usual | _BEST_WEIGHTS
    elif models[0].count_features and models[0].details.get("grammar") == "hierarchical":
        usual = usual | _HIERARCHICAL_WEIGHTS
    defaults = {name: usual.get(name.rpartition(".")[2], _TABLE_WEIGHT) for name in names}
    for place, name in enumerate(lm.names(store)):
        defaults[lm_feature(name)] = _FURTHER_LM_WEIGHT if place else usual["lm"]
    return defaults


def add_default_weights(store: Store) -> None:
    """Give each feature that has no weight its default, and drop the weights of those now gone."""
    for system in SYSTEMS:
        stored = weights.read(store, system)
        defaults = default_weights(store, system)
        weights.write(store, system, {k: stored.get(k, weight) for k, weight in defaults.items()})


@contextmanager
def fitting_weights(store: Store) -> Iterator[None]:
    """Round a job that may change the features. Weights that nobody has set follow the defaults."""
    untouched = [s for s in SYSTEMS if weights.read(store, s) == default_weights(store, s)]
    yield
    for system in untouched:
        weights.write(store, system, {})
    add_default_weights(store)
