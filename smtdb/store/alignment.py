"""The links of the stored corpus, and each pair's score."""

import json
from collections.abc import Iterator

import numpy as np

from smtdb.align.results import AlignedPair
from smtdb.arrays import Corpus, Floats, Ints, Links, starts_of
from smtdb.errors import ModelError
from smtdb.limits import MAX_TOKENS
from smtdb.store import jobs, lexicon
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
_PAIRS = (
    "SELECT id, source, target, score"
    " FROM sentence_pairs LEFT JOIN alignment_scores ON sentence_id = id"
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
    """A pair that was skipped has NaN, and gets no row."""
    known = ~np.isnan(scores)
    rows = zip(ids[known].tolist(), scores[known].astype(float).round(4).tolist(), strict=True)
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


def find(store: Store, source: list[str], target: list[str]) -> AlignedPair | None:
    """The first stored pair with these tokens that has been aligned."""
    rows = store.rows(
        "SELECT id, score FROM sentence_pairs JOIN alignment_scores ON sentence_id = id"
        " WHERE source = ? AND target = ? ORDER BY id LIMIT 1",
        [" ".join(source), " ".join(target)],
    )
    return _with_links(store, rows[0][0], source, target, rows[0][1]) if rows else None


def by_id(store: Store, id: int) -> AlignedPair:
    with store.reading():
        rows = store.rows(f"{_PAIRS} WHERE id = ?", [id]) if abs(id) < 1 << 63 else []
        for _, source, target, score in rows:
            return _with_links(store, id, _split(source), _split(target), score)
    raise ModelError(f"{store.path} has no pair {id}; choose an id from sentence_pairs")


def all_pairs(store: Store) -> Iterator[AlignedPair]:
    _require_aligned(store)
    for rows in store.batches(f"{_PAIRS} ORDER BY id"):
        for id, source, target, score in rows:
            yield _with_links(store, id, _split(source), _split(target), score)


def all_lines(store: Store) -> Iterator[str]:
    """The links of every pair as text, many lines at a time."""
    _require_aligned(store)
    for rows in store.batches(
        "SELECT (SELECT group_concat(source_index || '-' || target_index, ' ')"
        " FROM alignments WHERE sentence_id = id) FROM sentence_pairs ORDER BY id"
    ):
        yield "".join([f"{links or ''}\n" for [links] in rows])


def _require_aligned(store: Store) -> None:
    stored, aligned = jobs.last_done(store, "corpus"), jobs.last_done(store, "align")
    if stored is None:
        raise ModelError(f"{store.path} holds no corpus; give `smtdb train` the files to align")
    if aligned is None or aligned.id < stored.id:
        raise ModelError(
            f"{store.path} has pairs with no links yet; run `smtdb train` on it with --steps align"
        )


def _split(text: str) -> list[str]:
    return text.split(" ") if text else []


def _with_links(
    store: Store, id: int, source: list[str], target: list[str], score: float | None
) -> AlignedPair:
    rows = store.rows(
        "SELECT source_index, target_index, posterior FROM alignments WHERE sentence_id = ?"
        " ORDER BY source_index, target_index",
        [id],
    )
    return AlignedPair(source, target, [row[:2] for row in rows], [row[2] for row in rows], score)


def problems(store: Store) -> Iterator[str]:
    """What `smtdb check` reports about links and the lexicon."""
    for id, is_stored in store.rows(
        "SELECT sentence_id, id IS NOT NULL FROM (SELECT sentence_id, max(source_index) AS i,"
        " max(target_index) AS j, min(min(source_index, target_index)) AS least"
        " FROM alignments GROUP BY sentence_id) LEFT JOIN sentence_pairs ON id = sentence_id"
        f" WHERE id IS NULL OR least < 0 OR i >= {_tokens('source')} OR j >= {_tokens('target')}"
        " LIMIT 5"
    ):
        fault = "has a link outside its sentences" if is_stored else "has links, but is not stored"
        yield f"alignments: pair {id} {fault}"
    yield from lexicon.problems(store)


def pair_lengths(store: Store) -> Iterator[tuple[int, int]]:
    """The tokens on each side of every stored pair, in order."""
    query = f"SELECT {_tokens('source')}, {_tokens('target')} FROM sentence_pairs ORDER BY id"
    for rows in store.batches(query):
        yield from rows


def _tokens(column: str) -> str:
    """SQL for the number of tokens in a column. Bytes are counted, as a NUL would end a text."""
    spaces = f"length(CAST({column} AS BLOB)) - length(CAST(replace({column}, ' ', '') AS BLOB))"
    return f"({spaces} + ({column} <> ''))"
