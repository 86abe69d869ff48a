"""Language models: rows in `ngrams` for people, and the same numbers packed for search."""

from collections.abc import Iterator
from itertools import repeat
from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats
from smtdb.errors import ModelError
from smtdb.lm.ngrams import NGrams
from smtdb.lm.packed import PackedLM, pack
from smtdb.progress import Task
from smtdb.store import packed
from smtdb.store.database import Row, Store
from smtdb.store.failures import damaged
from smtdb.store.translation_models import MAIN

_SCALE = 10**7  # values keep seven decimal places, as in KenLM's ARPA files
_ROWS_AT_ONCE = 1 << 16
_COLUMNS = ("lm", "n", "ngram", "log10_prob", "log10_backoff")


class Entry(NamedTuple):
    """A row of `language_models`."""

    name: str
    max_n: int
    origin: str
    recipe: str


def catalogue(store: Store) -> dict[str, Entry]:
    rows = store.rows(
        "SELECT name, max_n, origin, recipe FROM language_models ORDER BY name <> ?, name", [MAIN]
    )
    if not all(isinstance(row[0], str) and isinstance(row[1], int) for row in rows):
        raise damaged(store.path, "a row of language_models is malformed")
    return {row[0]: Entry(*row) for row in rows}


def names(store: Store) -> list[str]:
    """The language models, `main` first."""
    return list(catalogue(store))


def stamp(store: Store, name: str) -> tuple[Row, ...]:
    """A value that changes with the model's contents, and is cheap to read."""
    query = "SELECT name, crc32 FROM packed_arrays WHERE name >= ? AND name < ? ORDER BY name, part"
    return tuple(store.rows(query, [_folder(name), _folder(name) + "\U0010ffff"]))


def load(store: Store, name: str) -> PackedLM:
    with store.reading():
        order = require(store, name).max_n
        vocabulary = packed.load_words(store, _folder(name) + "vocabulary")
        try:
            return PackedLM.from_arrays(
                vocabulary, order, lambda key, dtype: packed.load(store, _folder(name) + key, dtype)
            )
        except ValueError as failure:
            raise damaged(store.path, f"the language model {name}: {failure}") from failure


def require(store: Store, name: str) -> Entry:
    entries = catalogue(store)
    if name not in entries:
        cure = f"it has {', '.join(entries)}" if entries else "run `smtdb train --steps lm`"
        raise ModelError(f"{store.path} has no language model {name!r}; {cure}")
    return entries[name]


def save(store: Store, name: str, model: NGrams, origin: str, recipe: str, task: Task) -> None:
    """Replace a model, inside `store.writing`. It is quickest with n-grams in the order of text.

    The model's values are rounded in place, so that both forms hold the very same numbers.
    """
    remove(store, name)
    vocabulary = np.array(model.vocabulary, object)
    totals = np.zeros(3)
    for n, grams in enumerate(model.orders, 1):
        for start in range(0, len(grams.words), _ROWS_AT_ONCE):
            part = slice(start, start + _ROWS_AT_ONCE)
            words = grams.words[part]
            texts = map(" ".join, zip(*vocabulary[words.T].tolist(), strict=True))
            whole = [_round_in_place(v[part]) for v in (grams.log10_prob, grams.log10_backoff)]
            numbers = [(column / _SCALE).tolist() for column in whole]
            store.insert("ngrams", _COLUMNS, zip(repeat(name), repeat(n), texts, *numbers))
            totals += [len(words), whole[0].sum(), whole[1].sum()]
            task.advance(len(words))
    packed.save_words(store, _folder(name) + "vocabulary", model.vocabulary)
    for key, array in pack(model).arrays().items():
        packed.save(store, _folder(name) + key, array)
    store.execute(
        "INSERT INTO language_models VALUES (?, ?, ?, ?, ?)",
        [name, len(model.orders), origin, recipe, _checksum(totals.tolist())],
    )


def remove(store: Store, name: str) -> None:
    store.execute("DELETE FROM ngrams WHERE lm = ?", [name])
    store.execute("DELETE FROM language_models WHERE name = ?", [name])
    packed.delete(store, _folder(name))


def rename(store: Store, name: str, new_name: str) -> None:
    store.execute("UPDATE ngrams SET lm = ? WHERE lm = ?", [new_name, name])
    store.execute("UPDATE language_models SET name = ? WHERE name = ?", [new_name, name])
    store.execute(
        "UPDATE packed_arrays SET name = :new || substr(name, length(:old) + 1)"
        " WHERE substr(name, 1, length(:old)) = :old",
        {"old": _folder(name), "new": _folder(new_name)},
    )


def _round_in_place(values: Floats) -> Floats:
    """Keep seven decimal places, and give the values as whole numbers of the last place."""
    whole = np.rint(values.astype(np.float64) * _SCALE)
    values[:] = whole / _SCALE
    return whole


def _checksum(totals: list[float]) -> str:
    """Of the count of rows, and the sums of their two values. Floats hold such sums exactly."""
    return " ".join(f"{total + 0.0:.17g}" for total in totals)


def _folder(name: str) -> str:
    return f"lm/{name}/"


def sizes(store: Store, name: str) -> list[int]:
    """How many unigrams, bigrams and so on the model has."""
    query = "SELECT count(*) FROM ngrams WHERE lm = ? AND n = ?"
    return [store.value(query, [name, n + 1]) for n in range(require(store, name).max_n)]


def rows(store: Store, name: str, n: int) -> Iterator[Row]:
    """(ngram, log10_prob, log10_backoff) of each n-gram of one length."""
    query = "SELECT ngram, log10_prob, log10_backoff FROM ngrams WHERE lm = ? AND n = ? ORDER BY 1"
    for batch in store.batches(query, [name, n]):
        yield from batch


def problems(store: Store) -> Iterator[str]:
    recorded: dict[str, str] = dict(store.rows("SELECT name, checksum FROM language_models"))
    sums = store.rows(
        "SELECT lm, count(*), total(round(log10_prob * :scale)),"
        " total(round(log10_backoff * :scale)) FROM ngrams GROUP BY lm",
        {"scale": _SCALE},
    )
    found = {name: _checksum(totals) for name, *totals in sums}
    for name in sorted(found.keys() - recorded.keys(), key=str):
        yield f"ngrams has rows of {name!r}, which is not in language_models"
    for name, checksum in recorded.items():
        if found.get(name) != checksum:
            yield (
                f"the rows of {name!r} in ngrams were changed, and search does not read them;"
                " to use them, export the model as arpa and import that file"
            )
        try:
            load(store, name)
        except ModelError as failure:
            yield str(failure)
