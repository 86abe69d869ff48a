"""A plain text file to post-edit: a line in, a line out."""

import re

from smtdb.errors import InputError
from smtdb.formats.detection import head_text, structured_kind
from smtdb.formats.documents import Document, Unit
from smtdb.formats.lines import file_chunks, lines_of
from smtdb.formats.sources import FilePath, Source
from smtdb.translation import filling


class TextDocument(Document):
    def __init__(self, data: bytes, name: str, encoding: str | None) -> None:
        self.languages = None, None
        self._newline = "\r\n" if b"\r\n" in data or b"\r\0\n" in data else "\n"
        lines = enumerate(lines_of([data], name, encoding), 1)
        self._lines = [Unit(number, line, "", "untranslated") for number, line in lines]
        self.units = [unit for unit in self._lines if unit.source.strip()]

    def to_bytes(self) -> bytes:
        """In UTF-8, as the source's code page may lack the target's letters."""
        lines = (re.sub(r"[\r\n]+", " ", unit.target) for unit in self._lines)
        return "".join(line + self._newline for line in lines).encode()


def open_document(path: FilePath, encoding: str | None) -> Document:
    source = Source.at(path)
    data = b"".join(file_chunks(source))
    head = head_text(data[: 1 << 20], encoding)
    kind = structured_kind(head)
    if kind in ("po", "xliff"):
        return filling.open_document(path, encoding)
    if kind or head.lstrip().startswith("<?xml"):
        raise InputError.at(source.name, None, "this XML is not XLIFF; give text, PO or XLIFF")
    return TextDocument(data, source.name, encoding)
