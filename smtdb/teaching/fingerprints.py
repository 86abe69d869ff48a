"""Sentences as 16-bit hashes of their tokens, to bound their likeness to a query in one pass.

An edit distance is at least the longer length less the tokens in common, so

    likeness = 1 − distance / longer  ≤  common / longer.

Two words that share a hash only loosen the bound.
"""

from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints
from smtdb.compiled import in_place

_SPACE, _LINE_END = b" \n"
_HASHES = 1 << 16


class Fingerprints(NamedTuple):
    hashes: Ints  # uint16
    ends: Ints  # of each sentence

    @classmethod
    def of(cls, lines: bytes) -> "Fingerprints":
        """Line feeds part the sentences, and spaces their tokens."""
        sentences = lines.count(b"\n") + 1
        found = cls(
            np.empty(sentences + lines.count(b" "), np.uint16), np.empty(sentences, np.int64)
        )
        _hash(np.frombuffer(bytearray(lines + b"\n"), np.uint8), *found)
        return found

    def bounds(self, query: "Fingerprints") -> Floats:
        """For each sentence, a likeness to the query that it cannot exceed."""
        wanted = np.bincount(query.hashes, minlength=_HASHES).astype(np.int32)
        bounds = np.empty(len(self.ends))
        _bound(*self, wanted, len(query.hashes), bounds)
        return bounds


@in_place
def _hash(text: Ints, hashes: Ints, ends: Ints) -> None:
    value = tokens = sentences = 0
    for place in range(text.shape[0]):
        byte: int = text[place]
        if byte != _SPACE and byte != _LINE_END:
            value = (value * 16777619 ^ byte) & 0xFFFFFFFF
            continue
        hashes[tokens] = (value ^ value >> 16) & (_HASHES - 1)
        value, tokens = 0, tokens + 1
        if byte == _LINE_END:
            ends[sentences] = tokens
            sentences += 1


@in_place
def _bound(hashes: Ints, ends: Ints, wanted: Ints, length: int, bounds: Floats) -> None:
    """A token of the query is matched at most once: `wanted` counts down, and then up again."""
    start = 0
    for sentence in range(ends.shape[0]):
        end, common = ends[sentence], 0
        for place in range(start, end):
            common += wanted[hashes[place]] > 0
            wanted[hashes[place]] -= 1
        for place in range(start, end):
            wanted[hashes[place]] += 1
        bounds[sentence] = common / max(end - start, length)
        start = end
