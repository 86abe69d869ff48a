"""From words to symbols that sort as their text does, and from symbols back to text in bulk."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from smtdb.arrays import Ints, Sentences, starts_of
from smtdb.compiled import in_place


def ranks_of(words: Sequence[str] | Sequence[tuple[str, int]]) -> Ints:
    """Each word's place in sorted order. Rows in this order are in SQLite's key order."""
    ranks = np.empty(len(words), np.int32)
    ranks[sorted(range(len(words)), key=words.__getitem__)] = np.arange(len(words))
    return ranks


@dataclass
class Texts:
    """A column of strings, kept as bytes until they are wanted. Each ends with `separator`."""

    data: Ints  # uint8
    starts: Ints
    separator: str

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, rows: slice) -> "Texts":
        return Texts(self.data, self.starts[rows.start : rows.stop + 1], self.separator)

    def tolist(self) -> list[str]:
        text = str(self.data[self.starts[0] : self.starts[-1]].data, "utf-8")
        return text.split(self.separator)[:-1]


class Speller:
    """Writes sequences of symbols as words joined by spaces."""

    def __init__(self, words: Sequence[str], symbols: Ints | None = None) -> None:
        """Word k is the symbol `symbols[k]`, or else k."""
        ordered = words if symbols is None else [words[k] for k in np.argsort(symbols).tolist()]
        encoded = [f"{word} ".encode() for word in ordered]
        everything = b"".join(encoded)
        self._data = np.frombuffer(bytearray(everything), np.uint8)
        self._starts = starts_of([len(word) for word in encoded])
        self._sizes = np.diff(self._starts)
        used = set(everything.decode())
        self._separator = next(chr(code) for code in count() if chr(code) not in used)

    def spell(self, sequences: Sentences) -> Texts:
        ending = np.frombuffer(bytearray(self._separator.encode()), np.uint8)
        room = int(self._sizes[sequences.words].sum()) + sequences.size * len(ending)
        data, starts = np.empty(room, np.uint8), np.zeros(sequences.size + 1, np.int64)
        _spell(self._data, self._starts, ending, *sequences, data, starts)
        return Texts(data, starts, self._separator)


@in_place
def _spell(
    letters: Ints,
    word_starts: Ints,
    ending: Ints,
    words: Ints,
    starts: Ints,
    data: Ints,
    data_starts: Ints,
) -> None:
    size = 0
    for k in range(starts.shape[0] - 1):
        for place in range(starts[k], starts[k + 1]):
            for letter in range(word_starts[words[place]], word_starts[words[place] + 1]):
                data[size] = letters[letter]
                size += 1
        if starts[k + 1] > starts[k]:
            size -= 1  # the last word's space
        for letter in range(ending.shape[0]):
            data[size] = ending[letter]
            size += 1
        data_starts[k + 1] = size
