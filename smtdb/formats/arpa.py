r"""ARPA files: the text form of a back-off language model.

    \data\
    ngram 1=4
    ngram 2=2

    \1-grams:
    -0.7    the     -0.3        log10 probability, n-gram, log10 back-off weight
    ...
    \end\
"""

import math
import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TextIO

import numpy as np

from smtdb.errors import InputError, LimitError
from smtdb.formats.moses_tokens import unescape
from smtdb.formats.sources import FilePath
from smtdb.limits import MAX_LM_ORDER
from smtdb.lm.ngrams import BEGIN, END, MARKERS, UNKNOWN, Grams, NGrams, spelling
from smtdb.lm.ordering import in_text_order
from smtdb.text.tokens import split_tokens

IMPOSSIBLE = -99.0  # how the format writes the logarithm of zero
MISSING_UNKNOWN = -100.0  # KenLM's score for <unk> in a file that does not list it

_ROUNDING = 1e-3  # IRSTLM can write a logarithm just above zero
_LOWEST = -1000.0
_COUNT = re.compile(r"ngram\s+([0-9]{1,3})\s*=\s*([0-9]{1,15})")
_SPELT_MARKER = re.compile(r"(?<![^ ])\\(\\*(?:<unk>|</?s>))(?![^ ])")


def read_arpa(
    lines: Iterable[str],
    path: FilePath,
    say: Callable[[str], None],
    order: int | None = None,
    missing_unknown: float = MISSING_UNKNOWN,
    all_words: int | None = None,
) -> NGrams:
    """The n-grams of up to `order` words, in the order of their text. `say` hears of repairs.

    With `all_words`, <unk> is shared among as many of those as the file lacks, as in IRSTLM.
    """
    reader = _Reader(lines, path)
    sizes = reader.header()
    kept = min(order or len(sizes), len(sizes))
    if kept > MAX_LM_ORDER:
        problem = f"it has {kept}-grams; the limit is {MAX_LM_ORDER}, so estimate a shorter model"
        raise LimitError.at(path, None, problem)
    orders = [reader.section(n, size) for n, size in enumerate(sizes[:kept], 1)]
    if kept == len(sizes):
        reader.expect("\\end\\")
    if all_words is not None:
        share = math.log10(max(all_words - sizes[0], 1))
        for grams in orders:
            grams.log10_prob[grams.words[:, -1] == UNKNOWN] -= share
    orders[0] = _with_markers(orders[0], missing_unknown, lambda text: say(f"{path}: {text}"))
    orders[-1].log10_backoff[:] = 0
    model = in_text_order(NGrams(reader.vocabulary, orders))
    if repeats := sum(len(g.words) for g in orders) - sum(len(g.words) for g in model.orders):
        say(f"{path}: left out {repeats:,} repeats of an n-gram listed before.")
    return model


def _with_markers(unigrams: Grams, missing_unknown: float, say: Callable[[str], None]) -> Grams:
    listed = unigrams.log10_prob[unigrams.words[:, 0] == UNKNOWN]
    unknown = float(listed[0]) if len(listed) else missing_unknown
    for marker, score in {UNKNOWN: unknown, BEGIN: IMPOSSIBLE, END: unknown}.items():
        if marker not in unigrams.words:
            say(f"it has no {MARKERS[marker]}, which gets the log10 probability {score:.4g}.")
            unigrams = Grams(
                np.insert(unigrams.words, 0, marker, axis=0),
                np.insert(unigrams.log10_prob, 0, score),
                np.insert(unigrams.log10_backoff, 0, 0),
            )
    return unigrams


class _Reader:
    def __init__(self, lines: Iterable[str], path: FilePath) -> None:
        self.vocabulary = list(MARKERS)
        self._numbers = {"<UNK>": UNKNOWN} | {word: k for k, word in enumerate(MARKERS)}
        self._by_spelling: dict[str, int] = {}
        self._path = path
        self._lines: Iterator[tuple[int, str]] = enumerate(lines, 1)
        self._number = 0
        self._heading: str | None = None  # the line that ended the last part

    def header(self) -> list[int]:
        for number, line in self._lines:
            self._number = number
            if line.strip() in ("iARPA", "qARPA"):
                raise self._error("this is IRSTLM's own form; convert it with `compile-lm --text`")
            if line.strip() == "\\data\\":
                break
        else:
            raise InputError.at(self._path, None, "there is no \\data\\ line; give an ARPA file")
        sizes: list[int] = []
        for fields in self._part():
            count = _COUNT.fullmatch(" ".join(fields))
            if count is None or int(count[1]) != len(sizes) + 1:
                raise self._error(f"expected `ngram {len(sizes) + 1}=COUNT`; correct the header")
            sizes.append(int(count[2]))
        if not sizes:
            raise self._error("the header lists no n-grams; add `ngram 1=COUNT` after \\data\\")
        return sizes

    def section(self, n: int, size: int) -> Grams:
        self.expect(f"\\{n}-grams:")
        words, probabilities, backoffs = array("i"), array("f"), array("f")
        number_of = self._add_word if n == 1 else self._numbers.__getitem__
        for fields in self._part():
            try:
                if not n < len(fields) <= n + 2:
                    raise ValueError
                probability = float(fields[0])
                backoff = float(fields[-1]) if len(fields) == n + 2 else 0.0
                words.extend(map(number_of, fields[1 : n + 1]))
            except ValueError:
                form = f"a log10 probability, {n} word{'s' * (n > 1)} and perhaps a back-off weight"
                raise self._error(f"expected {form}; correct the line") from None
            except KeyError as word:
                raise self._error(f"{word} is not among the 1-grams; add it there") from None
            if not (_LOWEST <= probability <= 0 and _LOWEST <= backoff <= -_LOWEST):
                probability = min(self._in_range(probability, _ROUNDING), 0)
                backoff = self._in_range(backoff, -_LOWEST)
            probabilities.append(probability)
            backoffs.append(backoff)
        if len(probabilities) != size:
            raise self._error(
                f"the header promises {size:,} {n}-grams, but there are {len(probabilities):,};"
                " get a whole copy of the file, or correct the header"
            )
        return Grams(np.array(words).reshape(-1, n), np.array(probabilities), np.array(backoffs))

    def expect(self, heading: str) -> None:
        if self._heading != heading:
            found = "the file ends" if self._heading is None else "found another heading"
            raise self._error(f"expected {heading}, but {found}; get a whole copy of the file")

    def _part(self) -> Iterator[list[str]]:
        """The fields of each line up to the next heading."""
        self._heading = None
        for number, line in self._lines:
            self._number = number
            if fields := split_tokens(line):
                if fields[0].startswith("\\"):
                    self._heading = fields[0]
                    return
                yield fields

    def _add_word(self, written: str) -> int:
        if written not in self._numbers:
            word = spelling(unescape(written))
            if word not in self._by_spelling:
                self._by_spelling[word] = len(self.vocabulary)
                self.vocabulary.append(word)
            self._numbers[written] = self._by_spelling[word]
        return self._numbers[written]

    def _in_range(self, value: float, most: float) -> float:
        if math.isnan(value) or value > most:
            raise self._error(f"{value} cannot be the logarithm of a probability; correct it")
        return IMPOSSIBLE if value < _LOWEST else value

    def _error(self, problem: str) -> InputError:
        return InputError.at(self._path, self._number, problem)


def write_arpa(
    file: TextIO,
    sizes: Sequence[int],
    rows: Callable[[int], Iterable[tuple[str, float, float]]],
    escape: Callable[[str], str],
) -> None:
    """`rows(n)` gives the n-grams as in the `ngrams` relation. `escape` respells a token."""
    sizes = [*sizes, 0] if len(sizes) == 1 else sizes  # KenLM reads nothing below bigrams
    file.write("\\data\\\n")
    file.writelines(f"ngram {n}={size}\n" for n, size in enumerate(sizes, 1))
    written = {word: _written(word, escape) for word, _, _ in rows(1)}
    changed = {word: form for word, form in written.items() if form != word}
    for n in range(1, len(sizes) + 1):
        file.write(f"\n\\{n}-grams:\n")
        for ngram, probability, backoff in rows(n):
            if changed:
                ngram = " ".join([changed.get(word, word) for word in ngram.split(" ")])
            ending = f"\t{backoff}\n" if n < len(sizes) else "\n"
            file.write(f"{probability}\t{ngram}{ending}")
    file.write("\n\\end\\\n")


def _written(word: str, escape: Callable[[str], str]) -> str:
    return word if word in MARKERS else escape(_SPELT_MARKER.sub(r"\1", word))
