"""Translations for an unknown word, borrowed from the known words that it is built on.

It may be another form of a known word (the same stem, a different ending), or a compound of two.
"""

import math
from collections.abc import Iterator
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from smtdb.store import options as queries
from smtdb.store.options import COUNT, TARGET
from smtdb.translation.entries import Entry

if TYPE_CHECKING:
    from smtdb.translation.rows import RowReader

_SHORTEST_STEM = 5
_LONGEST_ENDING = 3
_SHORTEST_PART = 3
_LONGEST_WORD = 40
_ROWS_OF_A_FORM, _ROWS_OF_A_PART = 10, 3


def guess(reader: "RowReader", word: str) -> Entry | None:
    if len(word) > _LONGEST_WORD or not word.replace("-", "").isalpha():
        return None
    if form := _other_form(reader, word):
        return _borrowed(reader, word, [form], _ROWS_OF_A_FORM)
    # As in Koehn and Knight (2003), the best split has the commonest parts.
    parts = max(_splits(reader, word), key=lambda pair: math.prod(map(_count, pair)), default=None)
    return _borrowed(reader, word, parts, _ROWS_OF_A_PART) if parts else None


def _count(entry: Entry) -> float:
    return float(sum(row[COUNT] or 0 for row in entry.rows))


def _known(reader: "RowReader", words: list[str]) -> list[Entry]:
    found = reader.cached(words)
    return [entry for word in words for entry in found[word][:1]]


def _other_form(reader: "RowReader", word: str) -> Entry | None:
    """The commonest of the known words that share the longest stem with this one."""
    for length in range(len(word), max(len(word) - _LONGEST_ENDING, _SHORTEST_STEM) - 1, -1):
        words = queries.words_beginning(reader.store, word[:length])
        if forms := _known(reader, [w for w in words if len(w) <= length + _LONGEST_ENDING]):
            return max(forms, key=_count)
    return None


def _splits(reader: "RowReader", word: str) -> Iterator[list[Entry]]:
    for cut in range(_SHORTEST_PART, len(word) - _SHORTEST_PART + 1):
        first, last = word[:cut], word[cut:]
        heads = _known(reader, [last, last.capitalize(), last.lower()])
        head = heads[0] if heads else _other_form(reader, last)
        if head is not None:
            # A joint, such as a hyphen or German's -s-, may follow the first part.
            stems = [first[: len(first) - joint] for joint in range(3)]
            stems = [stem for stem in stems if len(stem) >= _SHORTEST_PART + (stem != first)]
            for modifier in _known(reader, [*stems, *map(str.lower, stems)])[:1]:
                yield [modifier, head]


def _borrowed(reader: "RowReader", word: str, parts: list[Entry], most: int) -> Entry:
    """Every way to put the parts' best translations in a row. Their features add up."""
    entries = []
    for choice in product(*(range(min(len(part.rows), most)) for part in parts)):
        taken = list(zip(parts, choice, strict=True))
        entry = reader.made_up(word, " ".join(filter(None, (p.rows[r][TARGET] for p, r in taken))))
        local = np.sum([part.numbers[row] for part, row in taken], axis=0)[: len(reader.names)]
        entry.numbers[0, :-1] = parts[-1].numbers[choice[-1], :-1]
        entry.numbers[0, : len(local)] = local
        entry.numbers[0, reader.names.index("guessed_words")] = 1
        entries.append(entry)
    return Entry.joined(entries)
