"""A file of texts to translate, which is saved with only its translations changed."""

import codecs
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal

from smtdb.formats.encodings import codec_name, decoded, marked_encoding
from smtdb.formats.languages import Languages
from smtdb.formats.output import replacing_bytes
from smtdb.formats.sources import FilePath

State = Literal["untranslated", "needs review", "translated"]


@dataclass(eq=False)
class Unit:
    """One text to translate. Inline markup is shown as short tags, such as `<g1>` and `<x2/>`."""

    line: int
    source: str
    target: str
    state: State
    context: str = ""  # what tells it from others with the same source
    is_changed: bool = False

    def translate(self, target: str, state: State = "needs review") -> None:
        self.target, self.state, self.is_changed = target, state, True


@dataclass(frozen=True)
class Storage:
    """How a text lay on disk."""

    encoding: str
    mark: str  # the byte-order mark, or nothing

    def encode(self, text: str, errors: str = "strict") -> bytes:
        return (self.mark + text).encode(self.encoding, errors)


def decode_whole(data: bytes, name: str, encoding: str | None) -> tuple[str, Storage]:
    text = "".join(decoded([data], name, encoding))
    marked = marked_encoding(data)
    if marked or encoding is None or (not data.isascii() and text.encode() == data):
        actual = marked or "utf-8"
    else:
        actual = codec_name(encoding) or "utf-8"
    has_mark = data.startswith((codecs.BOM_UTF8, codecs.BOM_LE, codecs.BOM_BE, codecs.BOM_UTF32_BE))
    return text, Storage(actual, "\ufeff" if has_mark else "")


class Document(ABC):
    languages: Languages
    units: list[Unit]

    @abstractmethod
    def to_bytes(self) -> bytes:
        """The file as it was read, but for the units that have changed."""

    def save(self, path: FilePath) -> None:
        data = self.to_bytes()
        with replacing_bytes(path) as file:
            file.write(data)
