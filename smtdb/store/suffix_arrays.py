"""The indexed corpus of a phrase model that has no rows."""

from smtdb.phrases.indexed import IndexedCorpus
from smtdb.store import packed
from smtdb.store.database import Store
from smtdb.store.failures import damaged


def _prefix(name: str) -> str:
    return f"suffix_array/{name}/"


def delete(store: Store, name: str) -> None:
    packed.delete(store, _prefix(name))


def save(store: Store, name: str, corpus: IndexedCorpus) -> None:
    packed.save_words(store, _prefix(name) + "source_vocabulary", corpus.source.vocabulary)
    packed.save_words(store, _prefix(name) + "target_vocabulary", corpus.target.vocabulary)
    for part, array in corpus.arrays().items():
        packed.save(store, _prefix(name) + part, array)


def load(store: Store, name: str) -> IndexedCorpus:
    prefix = _prefix(name)
    with store.reading():
        source = packed.load_words(store, prefix + "source_vocabulary")
        target = packed.load_words(store, prefix + "target_vocabulary")
        try:
            return IndexedCorpus.from_arrays(
                source, target, lambda part, kind: packed.load(store, prefix + part, kind)
            )
        except ValueError as failure:
            raise damaged(store.path, f"in the suffix array {name}, {failure}") from None
