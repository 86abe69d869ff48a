"""The files that can be post-edited: PO, XLIFF, and plain text with a segment on each line."""

import re
from collections.abc import Callable
from functools import partial

from smtdb.errors import InputError
from smtdb.formats.detection import head_text, structured_kind
from smtdb.formats.documents import Document, Unit
from smtdb.formats.lines import file_chunks, lines_of
from smtdb.formats.po_document import PoDocument
from smtdb.formats.sources import FilePath, Source
from smtdb.formats.xliff_document import XliffDocument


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


_KINDS: dict[str | None, Callable[[bytes, str, str | None], Document]] = {
    "po": PoDocument,
    "xliff": XliffDocument,
    None: TextDocument,
}


def reader_of(path: FilePath, encoding: str | None) -> Callable[[], Document]:
    """Each call gives a fresh document of the file as it is now, whatever becomes of the file."""
    source = Source.at(path)
    data = b"".join(file_chunks(source))
    head = head_text(data[: 1 << 20], encoding)
    kind = structured_kind(head)
    if kind not in _KINDS or (kind is None and head.lstrip().startswith("<?xml")):
        raise InputError.at(source.name, None, "this XML is not XLIFF; give text, PO or XLIFF")
    return partial(_KINDS[kind], data, source.name, encoding)
