"""Reading corpora without a model."""

from typing import NamedTuple

from smtdb.formats.bitext import Request
from smtdb.formats.corpus_files import bitexts


class Read(NamedTuple):
    pairs: list
    skipped: list  # (line, reason)
    languages: tuple
    remarks: list


def read(*paths, **options):
    told = "source_lang" in options or "target_lang" in options
    request, entries, remarks = Request(told=told, **options), [], []
    found = Request()
    for bitext in bitexts(paths, request, remarks.append):
        entries += bitext.entries
        found = found.knowing(bitext.languages)
    pairs = [(entry.source, entry.target) for entry in entries if not entry.skipped]
    skipped = [(entry.line, entry.skipped) for entry in entries if entry.skipped]
    return Read(pairs, skipped, found.languages, remarks)


def put(folder, name, content):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path
