"""A corpus as the algorithms see it: words are numbers, and sentences lie end to end."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.floating[Any]]
Flags = NDArray[np.bool_]


def starts_of(lengths: Sequence[int] | Ints) -> Ints:
    """Where each of some runs begins when they lie end to end, and where the last one ends."""
    starts = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=starts[1:])
    return starts


class Sentences(NamedTuple):
    """Sentence s is `words[starts[s]:starts[s + 1]]`."""

    words: Ints  # int32
    starts: Ints  # int64

    @property
    def size(self) -> int:
        return len(self.starts) - 1

    def sentence(self, index: int) -> Ints:
        return self.words[self.starts[index] : self.starts[index + 1]]

    def part(self, first: int, end: int) -> "Sentences":
        starts = self.starts[first : end + 1]
        return Sentences(self.words[starts[0] : starts[-1]], starts - starts[0])


class Links(NamedTuple):
    """The links of pair s are at `starts[s]:starts[s + 1]`, in (source, target) order."""

    source: Ints  # int32 positions in the sentence
    target: Ints  # int32
    starts: Ints  # int64

    @classmethod
    def of(cls, pairs: Iterable[Iterable[tuple[int, int]]]) -> "Links":
        ordered = [sorted(links) for links in pairs]
        flat = np.array(list(chain.from_iterable(ordered)), np.int32).reshape(-1, 2)
        return cls(flat[:, 0].copy(), flat[:, 1].copy(), starts_of([len(x) for x in ordered]))

    def pair(self, index: int) -> list[tuple[int, int]]:
        span = slice(self.starts[index], self.starts[index + 1])
        return list(zip(self.source[span].tolist(), self.target[span].tolist(), strict=True))

    def part(self, first: int, end: int) -> "Links":
        starts = self.starts[first : end + 1]
        span = slice(starts[0], starts[-1])
        return Links(self.source[span], self.target[span], starts - starts[0])


class Vocabulary(dict[str, int]):
    """Numbers words from 0. `vocabulary[word]` adds a new word; `get` does not."""

    def __init__(self, words: Iterable[str] = ()) -> None:
        self.words = list(words)
        super().__init__(zip(self.words, range(len(self.words)), strict=True))

    def __missing__(self, word: str) -> int:
        number = self[word] = len(self.words)
        self.words.append(word)
        return number

    def encode(self, lines: Sequence[str]) -> Sentences:
        """Number the tokens of lines in which single spaces join them."""
        lengths = [line.count(" ") + 1 if line else 0 for line in lines]
        text = " ".join(filter(None, lines))
        tokens = text.split(" ") if text else []
        words = np.fromiter(map(self.__getitem__, tokens), np.int32, len(tokens))
        return Sentences(words, starts_of(lengths))

    def decode(self, words: Ints) -> list[str]:
        return [self.words[word] for word in words.tolist()]


class Corpus(NamedTuple):
    """Sentence pairs. A pair that training skips is empty on both sides."""

    ids: Ints  # each pair's id in `sentence_pairs`, ascending
    source: Sentences
    target: Sentences
    source_vocabulary: Vocabulary
    target_vocabulary: Vocabulary

    @classmethod
    def of(cls, source: Sequence[str], target: Sequence[str]) -> "Corpus":
        f, e = Vocabulary(), Vocabulary()
        return cls(np.arange(1, len(source) + 1), f.encode(source), e.encode(target), f, e)
