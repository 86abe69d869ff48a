"""For a large corpus, the pairs that each word is in, so that examples are found without a scan."""

import json
import zlib
from collections.abc import Iterable, Iterator

import numpy as np

from smtdb.arrays import Corpus, Ints, Sentences
from smtdb.store import settings
from smtdb.store.database import Store
from smtdb.store.failures import damaged

LEAST_PAIRS = 50_000  # a smaller corpus is scanned quickly enough

_LAST_ID = "word_index_last_id"
_COMMON = 1 / 10  # a word in more of the pairs narrows little, and gets no list
_FEW = 100  # candidates, which are quicker to read than another list


def clear(store: Store) -> None:
    store.execute("DELETE FROM word_index")
    store.execute("DELETE FROM settings WHERE key = ?", [_LAST_ID])


def last_id(store: Store) -> int:
    """Of the pairs that it covers."""
    last = settings.get(store, _LAST_ID, 0)
    return last if isinstance(last, int) else 0


def build(store: Store, corpus: Corpus) -> None:
    if len(corpus.ids) < LEAST_PAIRS or last_id(store):
        return
    for side, sentences, words in (
        ("source", corpus.source, corpus.source_vocabulary.words),
        ("target", corpus.target, corpus.target_vocabulary.words),
    ):
        lists = zip(words, _lists(sentences, corpus.ids, len(words)), strict=True)
        common = _COMMON * len(corpus.ids)
        rows = ((side, w, len(ids), _packed(ids, common)) for w, ids in lists)
        store.insert("word_index", ["side", "word", "pairs", "ids"], rows)
    # Taught pairs come and go, so they are left to the scan.
    settings.put(store, _LAST_ID, store.value("SELECT coalesce(max(last_id), 0) FROM corpora"))


def _lists(sentences: Sentences, ids: Ints, words: int) -> Iterator[Ints]:
    keys = sentences.words.astype(np.int64) << 32
    keys |= ids.repeat(np.diff(sentences.starts))
    keys.sort()
    keys = keys[np.append(True, keys[1:] != keys[:-1])[: len(keys)]]
    edges = np.searchsorted(keys, np.arange(words + 1) << 32).tolist()
    return (keys[edges[word] : edges[word + 1]] & 0xFFFFFFFF for word in range(words))


def _packed(ids: Ints, common: float) -> bytes | None:
    if len(ids) > common:
        return None
    return zlib.compress(np.diff(ids, prepend=0).astype("<u4").tobytes(), 1)


def candidates(store: Store, words: Iterable[tuple[str, str]]) -> Ints | None:
    """Ascending ids, among which are all the covered pairs that hold each (side, word).

    None if the words are too common to tell.
    """
    rows = store.rows(
        "SELECT word_index.rowid, pairs, typeof(ids) <> 'null' FROM json_each(?)"
        " LEFT JOIN word_index ON side = json_extract(value, '$[0]')"
        " AND word = json_extract(value, '$[1]') ORDER BY pairs",
        [json.dumps(list(words), ensure_ascii=False)],
    )
    found: Ints | None = None
    for row, pairs, is_listed in rows:
        if row is None:
            return np.zeros(0, np.int64)
        if is_listed and (found is None or len(found) > _FEW):
            ids = _unpacked(store, row, pairs)
            found = ids if found is None else np.intersect1d(found, ids, assume_unique=True)
    return found


def _unpacked(store: Store, row: int, pairs: int) -> Ints:
    data = store.value("SELECT ids FROM word_index WHERE rowid = ?", [row])
    try:
        steps = np.frombuffer(zlib.decompressobj().decompress(data, 4 * max(pairs, 1)), "<u4")
    except (OverflowError, TypeError, ValueError, zlib.error) as failure:
        raise damaged(store.path, "a row of word_index is malformed") from failure
    return steps.cumsum(dtype=np.int64)
