"""Word alignment of stored and of new pairs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, TextIO

from smtdb.align.results import AlignedPair, Alignment
from smtdb.api.base import ModelBase
from smtdb.validation import require_range

if TYPE_CHECKING:
    from smtdb.translation.aligning import TextAligner


class Aligning(ModelBase):
    """Positions count the model's tokens. A stored pair always gets its stored links."""

    def align(self, source: str, target: str) -> list[tuple[int, int]]:
        [pair] = self.align_many([(source, target)], threads=1)
        return pair.links

    def align_many(
        self, pairs: Iterable[tuple[str, str]], threads: int | None = None
    ) -> Iterator[AlignedPair]:
        """The links of each (source, target), in order."""
        from smtdb.parallel import thread_workers

        require_range("threads", threads, 1, 1024)
        with thread_workers(threads) as workers:
            yield from self._aligner().align(pairs, workers)

    def alignment(self, source: str, target: str) -> Alignment:
        """A pair's links, with each direction's, and the posterior of every possible link."""
        return self._aligner().of_text(source, target)

    def stored_alignment(self, id: int) -> Alignment:
        """The same for a row of `sentence_pairs`."""
        return self._aligner().of_stored(id)

    def stored_links(self) -> Iterator[AlignedPair]:
        """The links of every row of `sentence_pairs`, in order."""
        from smtdb.store import alignment

        return alignment.all_pairs(self._store)

    def write_links(self, file: TextIO) -> None:
        """The same as text, a line like `0-0 1-2` for each pair, and much faster."""
        from smtdb.store import alignment

        file.writelines(alignment.all_lines(self._store))

    def _aligner(self) -> TextAligner:
        from smtdb.translation.aligning import TextAligner

        return self._current(TextAligner)
