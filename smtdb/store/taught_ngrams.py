"""The n-grams of taught targets. `ngrams` has their new values; the packed form is as trained."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from smtdb.store import settings
from smtdb.store.database import Row, Store
from smtdb.store.failures import damaged

PLACES = 7  # of a value in `ngrams`

_KEY = "taught_lm"
_COLUMNS = "context, word, count, trained_log10_prob, is_new, log10_prob"


class State(NamedTuple):
    """Which language model was taught, and how far."""

    name: str
    checksum: str  # of its rows as teaching left them
    epoch: int  # the revision at which rows last went away
    revision: int
    tokens: int


class Gram(NamedTuple):
    context: str
    word: str
    times: int
    trained_log10_prob: float
    is_new: bool
    log10_prob: float

    @property
    def text(self) -> str:
        return f"{self.context} {self.word}" if self.context else self.word

    @property
    def n(self) -> int:
        return self.text.count(" ") + 1


def _stored_state(store: Store) -> State | None:
    stored = settings.get(store, _KEY)
    try:
        return stored and State(**stored)
    except TypeError:
        raise damaged(store.path, f"the setting {_KEY} is malformed") from None


def _checksum(store: Store, name: str) -> str:
    return str(store.value("SELECT checksum FROM language_models WHERE name = ?", [name]))


def state(store: Store) -> State | None:
    """None if no model was taught, or if it has been made anew since."""
    stored = _stored_state(store)
    return stored if stored and stored.checksum == _checksum(store, stored.name) else None


def begin(store: Store, name: str) -> State:
    """Start again, with a model that has no taught rows."""
    store.execute("DELETE FROM taught_ngrams")
    earlier = _stored_state(store)
    revision = earlier.revision + 1 if earlier else 0
    fresh = State(name, _checksum(store, name), revision, revision, 0)
    settings.put(store, _KEY, fresh._asdict())
    return fresh


def find(store: Store, context: str, word: str) -> Gram | None:
    query = f"SELECT {_COLUMNS} FROM taught_ngrams WHERE context = ? AND word = ?"
    return next(map(Gram._make, store.rows(query, [context, word])), None)


def following(store: Store, context: str) -> list[Gram]:
    query = f"SELECT {_COLUMNS} FROM taught_ngrams WHERE context = ?"
    return list(map(Gram._make, store.rows(query, [context])))


def listed(store: Store, name: str, ngram: str) -> Row | None:
    """An n-gram's log10_prob and log10_backoff in `ngrams`."""
    query = "SELECT log10_prob, log10_backoff FROM ngrams WHERE lm = ? AND n = ? AND ngram = ?"
    return next(iter(store.rows(query, [name, ngram.count(" ") + 1, ngram])), None)


def since(store: Store, revision: int) -> list[Row]:
    """(context, word, log10_prob) of the n-grams that changed after a revision."""
    query = "SELECT context, word, log10_prob FROM taught_ngrams WHERE revision > ?"
    return store.rows(query, [revision])


def save(store: Store, before: State, changes: Sequence[tuple[Gram, Gram]], tokens: int) -> None:
    """Each change is an n-gram as it was and as it is. It is no longer taught at a count of 0."""
    name, revision = before.name, before.revision + 1
    taught = [new for _, new in changes if new.times]
    untaught = [new for _, new in changes if not new.times]
    _many(
        store,
        f"REPLACE INTO taught_ngrams ({_COLUMNS}, revision) VALUES (?, ?, ?, ?, ?, ?, ?)",
        ((*gram, revision) for gram in taught),
    )
    _many(
        store, "DELETE FROM taught_ngrams WHERE context = ? AND word = ?", (g[:2] for g in untaught)
    )
    _many(
        store,
        "INSERT INTO ngrams VALUES (?, ?, ?, ?, 0)"
        " ON CONFLICT DO UPDATE SET log10_prob = excluded.log10_prob",
        ((name, new.n, new.text, new.log10_prob) for _, new in changes if _is_listed(new)),
    )
    _many(
        store,
        "DELETE FROM ngrams WHERE lm = ? AND n = ? AND ngram = ?",
        ((name, gram.n, gram.text) for gram in untaught if gram.is_new),
    )
    checksum = _moved(before.checksum, changes)
    store.execute("UPDATE language_models SET checksum = ? WHERE name = ?", [checksum, name])
    after = State(name, checksum, revision if untaught else before.epoch, revision, tokens)
    settings.put(store, _KEY, after._asdict())


def _is_listed(gram: Gram) -> bool:
    return bool(gram.times or not gram.is_new)


def _moved(checksum: str, changes: Sequence[tuple[Gram, Gram]]) -> str:
    """The checksum of `store/lm.py`: the count of rows, and the sums of their two values."""
    rows, probabilities, backoffs = map(float, checksum.split(" "))
    for change in changes:
        for sign, gram in zip((-1, 1), change, strict=True):
            if _is_listed(gram):
                rows += sign
                probabilities += sign * round(gram.log10_prob * 10**PLACES)
    return " ".join(f"{total + 0.0:.17g}" for total in (rows, probabilities, backoffs))


def _many(store: Store, statement: str, rows: Iterable[Row]) -> None:
    with store.explained():
        store.connection.executemany(statement, rows)


def outdate_corpus_model(store: Store) -> None:
    """Have the next `lm` step estimate it again, although no corpus was added."""
    store.execute("UPDATE language_models SET recipe = '' WHERE origin = 'corpus'")


def problems(store: Store) -> Iterator[str]:
    if current := state(store):
        for gram in map(Gram._make, store.rows(f"SELECT {_COLUMNS} FROM taught_ngrams")):
            if (listed(store, current.name, gram.text) or [None])[0] != gram.log10_prob:
                yield f"taught_ngrams and ngrams disagree about {gram.text!r}"
