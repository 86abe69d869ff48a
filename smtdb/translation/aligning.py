"""Aligning text with a model: stored links for a stored pair, stored parameters for any other."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice

import numpy as np

from smtdb.align.aligner import Aligner
from smtdb.align.results import AlignedPair, Alignment
from smtdb.arrays import Corpus
from smtdb.errors import InputError
from smtdb.parallel import SERIAL, Workers
from smtdb.store import aligner, alignment
from smtdb.store.corpus import is_trainable
from smtdb.store.database import Store
from smtdb.translation.text import load_pipeline

Tokens = tuple[list[str], list[str]]

_PAIRS_AT_ONCE = 20_000


class TextAligner:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._pipeline = load_pipeline(store)
        self._method = aligner.symmetrization(store)

    @cached_property
    def _aligner(self) -> Aligner:
        with self._store.reading():
            return aligner.load(self._store)

    def align(
        self, pairs: Iterable[tuple[str, str]], workers: Workers = SERIAL
    ) -> Iterator[AlignedPair]:
        tokenized = (self._tokens(*pair) for pair in pairs)
        while batch := list(islice(tokenized, _PAIRS_AT_ONCE)):
            with self._store.reading():
                stored = [alignment.find(self._store, *pair) for pair in batch]
            new = [pair for pair, found in zip(batch, stored, strict=True) if found is None]
            aligned = self._align_new(new, workers)
            yield from (found or next(aligned) for found in stored)

    def of_text(self, source: str, target: str) -> Alignment:
        [pair] = self.align([(source, target)])
        return self._detailed(pair)

    def of_stored(self, id: int) -> Alignment:
        pair = alignment.by_id(self._store, id)
        if pair.score is None and not pair.links:  # skipped, or stored since the last alignment
            [pair] = self._align_new([(pair.source_tokens, pair.target_tokens)], SERIAL)
        return self._detailed(pair)

    def _tokens(self, source: str, target: str) -> Tokens:
        for text in (source, target):
            try:
                text.encode()
            except UnicodeEncodeError:
                raise InputError(f"{text[:40]!a} is not valid text; give it as UTF-8") from None
        return self._pipeline.source_tokens(source), self._pipeline.target_tokens(target)

    def _align_new(self, pairs: Sequence[Tokens], workers: Workers) -> Iterator[AlignedPair]:
        corpus, tokens = _corpus(pairs), iter(pairs)
        for links, posteriors, scores in self._aligner.plan(corpus).aligned(self._method, workers):
            rounded = posteriors.astype(np.float64).clip(0, 1).round(3)
            for index, score in enumerate(scores.tolist()):
                own = rounded[links.starts[index] : links.starts[index + 1]].tolist()
                known = None if np.isnan(score) else round(score, 4)
                yield AlignedPair(*next(tokens), links.pair(index), own, known)

    def _detailed(self, pair: AlignedPair) -> Alignment:
        work, [part] = self._aligner.plan(_corpus([(pair.source_tokens, pair.target_tokens)]))
        posteriors = work(part)
        grid = posteriors.grid
        forward, reverse = (
            grid.links(posteriors.chosen(way)).pair(0) for way in ("forward", "reverse")
        )
        matrix = np.zeros((len(pair.source_tokens), len(pair.target_tokens)))
        if grid.cells > 1:
            matrix[:] = posteriors.mean().reshape(grid.heights[0], -1)[1:, 1:].clip(0, 1)
        return Alignment(**vars(pair), forward=forward, reverse=reverse, posteriors=matrix.tolist())


def _corpus(pairs: Sequence[Tokens]) -> Corpus:
    """A pair that training would skip is empty on both sides, and so gets no links."""
    texts = [(" ".join(source), " ".join(target)) for source, target in pairs]
    texts = [pair if is_trainable(*pair) else ("", "") for pair in texts]
    return Corpus.of([source for source, _ in texts], [target for _, target in texts])
