"""Translating on a cluster. Each worker gets a copy of the model as it is when the work starts."""

import tempfile
import threading
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain
from pathlib import Path

import numpy as np

from smtdb.arrays import Floats, Sentences
from smtdb.cluster import Cluster
from smtdb.errors import ClusterError
from smtdb.parallel import batches_as_ready
from smtdb.progress import Progress
from smtdb.store.database import Store
from smtdb.translation import texts
from smtdb.translation.helpers import Line
from smtdb.translation.options import DecodeOptions
from smtdb.translation.resources import Resources
from smtdb.translation.results import Translation
from smtdb.translation.translator import Candidates, Translator

_CHUNK_BYTES = 32 << 20
_SENTENCES_AT_ONCE = 32


@dataclass(frozen=True)
class RemoteModel:
    cluster: Cluster
    name: str

    def nbest(
        self, options: DecodeOptions, n: int, lines: Iterable[Line]
    ) -> Iterator[list[Translation]]:
        batches = batches_as_ready(lines, _SENTENCES_AT_ONCE)
        work = partial(_nbest, self.name, options, n)
        return chain.from_iterable(self.cluster.stream(work, batches))

    def candidates(
        self, translator: Translator, sentences: Sequence[Sequence[str]], n: int
    ) -> Iterator[Candidates]:
        firsts = range(0, len(sentences), _SENTENCES_AT_ONCE)
        batches = (sentences[first : first + _SENTENCES_AT_ONCE] for first in firsts)
        work = partial(_candidates, self.name, translator.options, n)
        for words, (places, starts), features in chain(*self.cluster.map(work, batches)):
            numbers = translator.resources.language.encode(words)
            yield Candidates(Sentences(numbers[places], starts), features)


@contextmanager
def copied(store: Store, cluster: Cluster, progress: Progress) -> Iterator[RemoteModel]:
    """A worker that joins later has no copy, and is not used."""
    name, everyone = uuid.uuid4().hex, cluster
    try:
        with (
            store.snapshot() as path,
            path.open("rb") as file,
            progress.task("Sending the model to the workers", path.stat().st_size) as task,
        ):
            while chunk := file.read(_CHUNK_BYTES):
                if not (received := cluster.on_each(_append, name, chunk)):
                    raise ClusterError(
                        f"no worker of {cluster.address} could store the model;"
                        " free some space in their TMPDIR"
                    )
                cluster = replace(cluster, only=tuple(received))
                task.advance(len(chunk))
        yield RemoteModel(cluster, name)
    finally:
        with suppress(ClusterError):
            everyone.on_each(_remove, name)


# What follows runs on the workers.


class _Copy:
    def __init__(self) -> None:
        self.folder = tempfile.TemporaryDirectory(prefix="smtdb-")
        self.path, self._lock = Path(self.folder.name) / "model.db", threading.Lock()

    @cached_property
    def resources(self) -> Resources:
        return Resources(Store(self.path))

    def translator(self, options: DecodeOptions) -> Translator:
        with self._lock:
            return Translator(self.resources, options)


_copies: dict[str, _Copy] = {}


def _append(name: str, chunk: bytes) -> None:
    if name not in _copies:
        _copies[name] = _Copy()
    with _copies[name].path.open("ab") as file:
        file.write(chunk)


def _remove(name: str) -> None:
    copy = _copies.pop(name)
    if "resources" in vars(copy):
        copy.resources.store.close()
    copy.folder.cleanup()


def _nbest(name: str, options: DecodeOptions, n: int, lines: list[Line]) -> list[list[Translation]]:
    translator = _copies[name].translator(options)
    return [texts.nbest(translator, text, n, tree) for text, tree in lines]


def _candidates(
    name: str, options: DecodeOptions, n: int, sentences: Sequence[Sequence[str]]
) -> list[tuple[list[str], Sentences, Floats]]:
    """Each process numbers words in its own way, so a list comes with its words."""
    translator, lists = _copies[name].translator(options), []
    for (words, starts), features in (translator.candidates(tokens, n) for tokens in sentences):
        used, places = np.unique(words, return_inverse=True)
        spelt = translator.vocabulary.decode(used)
        lists.append((spelt, Sentences(places.astype(np.int32), starts), features))
    return lists
