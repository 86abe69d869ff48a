"""The trained aligner: packed for aligning new text, and as rows for people and SQL."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from smtdb.align import packing
from smtdb.align.aligner import Aligner
from smtdb.align.grid import FIRST_WORD, NULL
from smtdb.align.history import History
from smtdb.align.lexicon import FLOOR
from smtdb.align.symmetrize import METHODS
from smtdb.errors import ModelError
from smtdb.store import packed, settings
from smtdb.store.database import Store
from smtdb.store.failures import damaged

_PREFIX = "aligner/"
_COLUMNS = {
    "alignment_parameters": ["name", "value"],
    "ibm2_positions": ["given_length", "emitted_index", "given_index", "p"],
    "hmm_jumps": ["word", "at_start", "jump", "p"],
    "fertilities": ["word", "fertility", "p"],
    "ibm3_positions": ["emitted_length", "given_index", "emitted_index", "p"],
    "ibm4_distortions": ["given_class", "emitted_class", "jump", "p"],
    "ibm5_vacancies": ["head", "emitted_class", "jump", "p"],
}


def save(store: Store, aligner: Aligner, method: str) -> None:
    packed.delete(store, _PREFIX)
    description, arrays = packing.pack(aligner)
    arrays["description"] = np.frombuffer(json.dumps(description).encode(), np.uint8)
    for name, array in arrays.items():
        packed.save(store, _PREFIX + name, array)
    packed.save_words(store, _PREFIX + "source_words", aligner.source_words)
    packed.save_words(store, _PREFIX + "target_words", aligner.target_words)
    settings.put(store, "symmetrize", method)
    _write_lexicon(store, aligner)
    _write_parameters(store, aligner)


def symmetrization(store: Store) -> str:
    """How the stored aligner joins its two directions."""
    method = settings.get(store, "symmetrize")
    if method is None:
        raise ModelError(f"{store.path} has no aligner; run `smtdb train` on it with --steps align")
    if method not in METHODS:
        raise damaged(store.path, f"there is no symmetrisation {method!r}")
    return str(method)


def load(store: Store) -> Aligner:
    text = packed.load(store, _PREFIX + "description", np.uint8).tobytes()
    sources = packed.load_words(store, _PREFIX + "source_words")
    targets = packed.load_words(store, _PREFIX + "target_words")
    description = settings.parse_json(store, text)
    try:
        return packing.unpack(
            description,
            sources,
            targets,
            lambda name, kind: packed.load(store, _PREFIX + name, kind),
        )
    except ValueError as failure:
        raise damaged(store.path, str(failure)) from failure


def _names(words: list[str]) -> Any:
    """The text of each grid number. NULL's is None."""
    return np.array([None] * FIRST_WORD + words, object)


def _write_lexicon(store: Store, aligner: Aligner) -> None:
    store.execute("DELETE FROM lexicon")
    columns = ["source", "target", "p_target_given_source", "p_source_given_target"]
    with store.unindexed("lexicon"):
        store.insert("lexicon", columns, _lexicon_rows(aligner))


def _lexicon_rows(aligner: Aligner) -> Iterator[tuple[Any, ...]]:
    table, forward, reverse = aligner.lexicon().significant().normalized()
    sources, targets = table.sources, table.targets
    source_names, target_names = _names(aligner.source_words), _names(aligner.target_words)
    slots = np.flatnonzero(np.maximum(forward, reverse) > np.float32(FLOOR))
    for part in np.array_split(slots, len(slots) // 100_000 + 1):
        f, e = sources[part], targets[part]
        yield from zip(
            source_names[f].tolist(),
            target_names[e].tolist(),
            np.where(e == NULL, np.nan, forward[part]).tolist(),  # SQLite stores NaN as NULL
            np.where(f == NULL, np.nan, reverse[part]).tolist(),
            strict=True,
        )


def _write_parameters(store: Store, aligner: Aligner) -> None:
    for table in (*_COLUMNS, "word_classes"):
        store.execute(f"DELETE FROM {table}")
    sides = {"source": aligner.source_words, "target": aligner.target_words}
    for direction, side, model in zip(("forward", "reverse"), sides, aligner.models, strict=True):
        for table, columns in model.readable():
            if table in (
                "hmm_jumps",
                "fertilities",
                "word_classes",
            ):  # these begin with a given word
                columns[0] = _names(sides[side])[columns[0]]
            rows = zip(*(np.asarray(column).tolist() for column in columns), strict=True)
            if table == "word_classes":
                store.insert(table, ["side", "word", "class"], ((side, *row) for row in rows))
            else:
                names = ["direction", *_COLUMNS[table]]
                store.insert(table, names, ((direction, *row) for row in rows))


def save_history(store: Store, history: History) -> None:
    store.execute("DELETE FROM alignment_iterations")
    store.execute("DELETE FROM lexicon_history")
    columns = ["step", "model", "iteration", "forward_perplexity", "reverse_perplexity"]
    steps = [(step, *iteration) for step, iteration in enumerate(history.iterations, 1)]
    store.insert("alignment_iterations", columns, steps)
    columns = ["source", "target", "step", "p_target_given_source"]
    store.insert("lexicon_history", columns, history.courses())
