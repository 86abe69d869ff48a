"""Language models: rows in `ngrams` for people, and the same numbers packed for search."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from smtdb.arrays import Floats, Sentences
from smtdb.errors import ModelError, Superseded
from smtdb.lm.automaton import CELL
from smtdb.lm.ngrams import MARKERS, NGrams
from smtdb.lm.packed import PackedLM, are_sound
from smtdb.lm.packing import pack
from smtdb.lm.paging import PAGE
from smtdb.parallel import SERIAL, Workers
from smtdb.phrases.spelling import Speller
from smtdb.progress import Task
from smtdb.store import bulk, packed
from smtdb.store.database import Row, Store
from smtdb.store.failures import damaged
from smtdb.store.translation_models import MAIN

READ_AT_ONCE = 64 << 20  # bytes

_SCALE = 10**7  # values keep seven decimal places, as in KenLM's ARPA files
_ROWS_AT_ONCE = 1 << 16
_PAGE_BYTES = PAGE * CELL.itemsize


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
    return packed.stamp(store, _folder(name) + "v") + packed.stamp(store, _folder(name) + "sums")


def load(store: Store, name: str) -> PackedLM:
    """A small model is read at once, and a large one a page at a time as search asks."""
    with store.reading():
        order, loaded = require(store, name).max_n, stamp(store, name)
        vocabulary = packed.load_words(store, _folder(name) + "vocabulary")
        checksums = packed.load(store, _folder(name) + "sums", np.uint32)
        cells, fault = len(checksums) * PAGE, f"the language model {name} does not fit together"
        if tuple(vocabulary[:3]) != MARKERS or not len(vocabulary) + 1 < cells < 2**31:
            raise damaged(store.path, fault)

        def read(first: int, end: int) -> NDArray[Any]:
            wanted = checksums[first:end].tolist()
            data = packed.read_parts(store, _folder(name) + "cells", first, wanted)
            if data is None and stamp(store, name) != loaded:
                raise Superseded(f"{store.path} got a new language model meanwhile; try again")
            if data is None or len(data) != len(wanted) * _PAGE_BYTES:
                raise damaged(store.path, f"the language model {name} fails its checksums")
            found = np.frombuffer(data, CELL)
            if not are_sound(found, cells, end * PAGE >= cells):
                raise damaged(store.path, fault)
            return found

        model = PackedLM.paged(vocabulary, order, len(checksums), read)
        if cells * CELL.itemsize <= READ_AT_ONCE:
            model.read_whole()
    return model


def require(store: Store, name: str) -> Entry:
    entries = catalogue(store)
    if name not in entries:
        cure = f"it has {', '.join(entries)}" if entries else "run `smtdb train --steps lm`"
        raise ModelError(f"{store.path} has no language model {name!r}; {cure}")
    return entries[name]


def save(
    store: Store,
    name: str,
    model: NGrams,
    origin: str,
    recipe: str,
    task: Task,
    workers: Workers = SERIAL,
) -> None:
    """Replace a model, inside `store.writing`. It is quickest with n-grams in the order of text.

    The model's values are rounded in place, so that both forms hold the very same numbers.
    """
    remove(store, name)
    totals = np.zeros(3)
    for grams in model.orders:
        sums = (_round_in_place(v).sum() for v in (grams.log10_prob, grams.log10_backoff))
        totals += [len(grams.words), *sums]
    packing, speller = workers.start(pack, model), Speller(model.vocabulary)
    for n, grams in enumerate(model.orders, 1):
        for start in range(0, len(grams.words), _ROWS_AT_ONCE):
            part = slice(start, start + _ROWS_AT_ONCE)
            words = grams.words[part]
            texts = speller.spell(Sentences(words.ravel(), np.arange(len(words) + 1) * n))
            columns = {"ngram": texts, "log10_prob": _decimals(grams.log10_prob[part])}
            columns["log10_backoff"] = _decimals(grams.log10_backoff[part])
            bulk.insert(store, "ngrams", columns, {"lm": name, "n": n})
            task.advance(len(words))
    packed.save_words(store, _folder(name) + "vocabulary", model.vocabulary)
    checksums = packed.save(store, _folder(name) + "cells", packing().view("<i4"), _PAGE_BYTES)
    packed.save(store, _folder(name) + "sums", np.array(checksums, np.uint32))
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


def _decimals(values: Floats) -> Floats:
    return np.rint(values.astype(np.float64) * _SCALE) / _SCALE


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
            load(store, name).read_whole()
        except ModelError as failure:
            yield str(failure)
