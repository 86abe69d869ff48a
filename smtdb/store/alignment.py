"""The links of the stored corpus, and each pair's score."""

import json
from collections.abc import Iterator

import numpy as np

from smtdb.arrays import Corpus, Floats, Ints, Links, starts_of
from smtdb.errors import ModelError
from smtdb.limits import MAX_TOKENS
from smtdb.store.database import Store

_PAIRS_AT_ONCE = 20_000
_BITS = (MAX_TOKENS - 1).bit_length()  # of a position, and enough for a posterior's thousandths
_MASK = (1 << _BITS) - 1

# Links cross between NumPy and SQLite as one text of packed numbers, several times as fast as rows.
_INSERT = (
    "INSERT INTO alignments (sentence_id, source_index, target_index, thousandths)"
    f" SELECT :first + (value >> {3 * _BITS}), (value >> {2 * _BITS}) & {_MASK},"
    f" (value >> {_BITS}) & {_MASK}, nullif(value & {_MASK}, {_MASK}) FROM json_each(:links)"
)
_SELECT = (
    f"SELECT group_concat(iif((source_index | target_index) >> {_BITS} = 0,"
    f" (sentence_id - :first) << {2 * _BITS} | (source_index << {_BITS}) | target_index,"
    f" (sentence_id - :first) << {2 * _BITS} | {1 << 62}))"
    " FROM alignments WHERE sentence_id BETWEEN :first AND :last"
)


def clear(store: Store) -> None:
    store.execute("DELETE FROM alignments")
    store.execute("DELETE FROM alignment_scores")


def add_links(store: Store, ids: Ints, links: Links, posteriors: Floats | None = None) -> None:
    """Store the links of the pairs with these ids."""
    for first in range(0, len(ids), _PAIRS_AT_ONCE):
        end = min(first + _PAIRS_AT_ONCE, len(ids))
        part = links.part(first, end)
        packed = np.repeat(ids[first:end] - ids[first], np.diff(part.starts)).astype(np.int64)
        packed = ((packed << _BITS | part.source) << _BITS | part.target) << _BITS
        if posteriors is None:
            packed |= _MASK
        else:
            own = posteriors[links.starts[first] : links.starts[end]]
            packed |= np.rint(own.clip(0, 1) * 1000).astype(np.int64)
        store.execute(_INSERT, {"first": int(ids[first]), "links": json.dumps(packed.tolist())})


def add_scores(store: Store, ids: Ints, scores: Floats) -> None:
    rows = zip(ids.tolist(), scores.astype(np.float64).round(4).tolist(), strict=True)
    store.insert("alignment_scores", ["sentence_id", "score"], rows)


def load_links(store: Store, corpus: Corpus) -> Links:
    """The links of each pair of the corpus. A pair that training skips has none."""
    heights, widths = np.diff(corpus.source.starts), np.diff(corpus.target.starts)
    sizes = np.zeros(len(corpus.ids), np.int64)
    sources, targets = [np.empty(0, np.int32)], [np.empty(0, np.int32)]
    for first in range(0, len(corpus.ids), _PAIRS_AT_ONCE):
        ids = corpus.ids[first : first + _PAIRS_AT_ONCE]
        text = store.value(_SELECT, {"first": int(ids[0]), "last": int(ids[-1])})
        packed = np.sort(np.fromstring(text or "", np.int64, sep=","))
        owners = ids[0] + ((packed & ~(1 << 62)) >> 2 * _BITS)
        places = np.searchsorted(ids, owners)
        known = ids[places] == owners
        packed, places, owners = packed[known], places[known], owners[known]
        i, j = (packed >> _BITS) & _MASK, packed & _MASK
        outside = (
            (packed >= 1 << 62) | (i >= heights[first + places]) | (j >= widths[first + places])
        )
        if outside.any():
            raise ModelError(
                f"{store.path}: a link of pair {owners[outside][0]} lies outside its sentences;"
                " DELETE it from alignments, or align again"
            )
        sizes[first : first + len(ids)] = np.bincount(places, minlength=len(ids))
        sources.append(i.astype(np.int32))
        targets.append(j.astype(np.int32))
    return Links(np.concatenate(sources), np.concatenate(targets), starts_of(sizes))


def pair_lengths(store: Store) -> Iterator[tuple[int, int]]:
    """The tokens on each side of every stored pair, in order."""
    query = f"SELECT {_tokens('source')}, {_tokens('target')} FROM sentence_pairs ORDER BY id"
    for rows in store.batches(query):
        yield from rows


def _tokens(column: str) -> str:
    """SQL for the number of tokens in a column. Bytes are counted, as a NUL would end a text."""
    spaces = f"length(CAST({column} AS BLOB)) - length(CAST(replace({column}, ' ', '') AS BLOB))"
    return f"({spaces} + ({column} <> ''))"
