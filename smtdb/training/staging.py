"""Reading corpora to the end before any is stored, so that a late fault leaves no trace."""

import hashlib
import json
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import IO

from smtdb.formats.bitext import Bitext, Entry
from smtdb.progress import Task
from smtdb.store.corpus_writer import Held

_BATCH_CHARACTERS = 1 << 20
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def has_place(entry: Entry) -> bool:
    """Whether the entry gets a row in `sentence_pairs`."""
    return entry.keeps_place or not entry.skipped


@dataclass
class Staged:
    """A corpus waiting in a temporary file."""

    bitext: Bitext
    file: IO[bytes]
    offsets: list[int] = field(default_factory=list)  # of its batches
    digest: str = ""
    pairs: int = 0
    usable: int = 0  # pairs with text on both sides
    known: int = 0  # how many of its first pairs the model already holds
    skipped: Counter[str] = field(default_factory=Counter)

    @property
    def held(self) -> Held:
        return Held(self.bitext.name, self.digest, self.pairs)

    def batches(self) -> Iterator[list[Entry]]:
        """The entries that the model lacks."""
        passed = 0
        for offset in self.offsets:
            self.file.seek(offset)
            entries = list(map(Entry._make, json.loads(self.file.readline())))
            start = 0
            while passed < self.known and start < len(entries):
                passed, start = passed + has_place(entries[start]), start + 1
            yield entries[start:]


def stage(
    bitext: Bitext, file: IO[bytes], held: Sequence[Held], compose: bool, task: Task
) -> Staged:
    """A corpus is known by its pairs. One that has grown at its end is known up to there."""
    staged, digest = Staged(bitext, file), hashlib.sha256()
    name = PurePath(bitext.name).name
    earlier = {(old.pairs, old.digest) for old in held if PurePath(old.file).name == name}
    sizes = {size for size, _ in earlier}
    for batch in _batched(_storable(entry, compose) for entry in bitext.entries):
        staged.offsets.append(file.tell())
        file.write(json.dumps(batch, ensure_ascii=False).encode() + b"\n")
        for entry in batch:
            if entry.skipped:
                staged.skipped[entry.skipped] += 1
            elif entry.source.strip(" \t") and entry.target.strip(" \t"):
                staged.usable += 1
            if has_place(entry):
                staged.pairs += 1
                digest.update(f"{entry.source}\0{entry.target}\0".encode())
                if staged.pairs in sizes and (staged.pairs, digest.hexdigest()) in earlier:
                    staged.known = staged.pairs
        task.advance(len(batch))
        task.note(f"{staged.pairs:,} pairs")
    staged.digest = digest.hexdigest()
    if any(old.digest == staged.digest for old in held):
        staged.known = staged.pairs
    return staged


def _storable(entry: Entry, compose: bool) -> Entry:
    both = entry.source + entry.target
    if both.isascii() and "\0" not in both:
        return entry
    source, target, skipped = entry.source, entry.target, entry.skipped
    if _UNSTORABLE.search(both):  # only an escape, as in JSON, can make these
        source, target = _UNSTORABLE.sub("\ufffd", source), _UNSTORABLE.sub("\ufffd", target)
        skipped = "invalid character"
    if compose:
        source, target = unicodedata.normalize("NFC", source), unicodedata.normalize("NFC", target)
    return Entry(entry.line, source, target, skipped, entry.keeps_place)


def _batched(entries: Iterable[Entry]) -> Iterator[list[Entry]]:
    batch, size = [], 0
    for entry in entries:
        batch.append(entry)
        size += len(entry.source) + len(entry.target) + 50
        if size > _BATCH_CHARACTERS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
