"""Links from the user's own file, checked against the corpus."""

import hashlib
from array import array
from os import PathLike
from pathlib import Path
from uuid import uuid4

import numpy as np

from smtdb.arrays import Corpus, Floats, Links, starts_of
from smtdb.errors import InputError
from smtdb.formats.lines import read_lines
from smtdb.formats.links import read_links
from smtdb.store import alignment
from smtdb.store.database import Store


def digest(path: str | PathLike[str]) -> str:
    """What tells a later run that it has the same links. A pipe can be read only once."""
    if Path(path).exists() and not Path(path).is_file():
        return uuid4().hex
    lines = hashlib.sha256()
    for line in read_lines(path):
        lines.update(f"{line}\n".encode())
    return lines.hexdigest()


def read(path: str | PathLike[str], store: Store, corpus: Corpus) -> Links:
    """A line for each stored pair. The links of a pair that training skips are left out."""
    sources, targets, sizes = array("i"), array("i"), array("q")
    lengths = list(alignment.pair_lengths(store))
    trainable = (np.diff(corpus.source.starts) > 0).tolist()
    misfit: InputError | None = None
    for line, links in enumerate(read_links(path)):
        kept = []
        if line < len(lengths):
            misfit = misfit or _misfit(path, line + 1, links, *lengths[line])
            kept = sorted(links) if trainable[line] else []
        sources.extend([i for i, _ in kept])
        targets.extend([j for _, j in kept])
        sizes.append(len(kept))
    if len(sizes) != len(lengths):  # the likelier cause of a misfit, so it is named first
        problem = f"it has {len(sizes):,} lines, and the model holds {len(lengths):,} pairs"
        raise InputError.at(path, None, f"{problem}; give a line for each pair, in order")
    if misfit:
        raise misfit
    return Links(np.array(sources, np.int32), np.array(targets, np.int32), starts_of(sizes))


def scores(corpus: Corpus, links: Links) -> Floats:
    """The share of each pair's words that have a link; NaN for a pair that training skips."""
    pairs = np.repeat(np.arange(len(corpus.ids), dtype=np.int32), np.diff(links.starts))
    linked, words = np.zeros((2, len(corpus.ids)))
    for sentences, positions in (corpus.source, links.source), (corpus.target, links.target):
        has_link = np.zeros(len(sentences.words), np.bool_)
        has_link[sentences.starts[pairs] + positions] = True
        linked += np.diff(np.searchsorted(np.flatnonzero(has_link), sentences.starts))
        words += np.diff(sentences.starts)
    shares: Floats = linked / np.where(words > 0, words, np.nan)
    return shares


def _misfit(
    path: str | PathLike[str], line: int, links: set[tuple[int, int]], sources: int, targets: int
) -> InputError | None:
    for i, j in links:
        if i >= sources or j >= targets:
            problem = (
                f"the link {i}-{j} lies outside its pair of {sources} and {targets} tokens;"
                " write source-target, count from 0, and give --tokenized if the text is"
            )
            return InputError.at(path, line, problem)
    return None
