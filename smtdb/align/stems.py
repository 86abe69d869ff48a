"""Words cut to their first letters: a stemmer that knows no language."""

import unicodedata
from collections.abc import Sequence

import numpy as np

from smtdb.align.grid import FIRST_WORD, UNSEEN
from smtdb.arrays import Ints, Vocabulary


class Stems:
    """Numbers the stems of a training vocabulary. With `letters` 0, a word is its own stem."""

    def __init__(self, words: Sequence[str], letters: int) -> None:
        self._letters = letters
        self._stems = Vocabulary()
        self.of_training = _grid_numbers([self._stems[self._cut(word)] for word in words])
        self.size = FIRST_WORD + len(self._stems)

    def of(self, words: Sequence[str]) -> Ints:
        """The stem of each word of another vocabulary, both by grid numbers."""
        unseen = UNSEEN - FIRST_WORD
        return _grid_numbers([self._stems.get(self._cut(word), unseen) for word in words])

    def _cut(self, word: str) -> str:
        if not self._letters:
            return word
        if word.isascii():
            return word[: self._letters].lower()
        # Decomposing takes accents off, and makes a Korean syllable two or three letters.
        letters = unicodedata.normalize("NFKD", word.casefold())
        bare = "".join(letter for letter in letters if not "\u0300" <= letter <= "\u036f")
        return bare[: self._letters]


def _grid_numbers(numbers: list[int]) -> Ints:
    return np.array([*range(-FIRST_WORD, 0), *numbers], np.int32) + FIRST_WORD
