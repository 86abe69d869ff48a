"""Changing parts of an XML document while every other byte stays."""

import re
from collections.abc import Iterable, Mapping
from xml.sax.saxutils import quoteattr

from smtdb.formats.xml_units import Element

Edit = tuple[int, int, str]  # put this text in place of the bytes from start to end

_TAG = re.compile(rb"""<(?:[^>"']++|"[^"]*+"|'[^']*+')*+>""")
_ATTRIBUTE = re.compile(r"""\s++([^\s=/>]++)\s*+=\s*+(?:"[^"]*+"|'[^']*+')""")


class Markup:
    """The UTF-8 of a document, in which `Element`s know their places."""

    def __init__(self, data: bytes) -> None:
        self._data = data

    def _tag_end(self, start: int) -> int:
        match = _TAG.match(self._data, start)
        assert match is not None
        return match.end()

    def is_empty_tag(self, element: Element) -> bool:
        return self._data.endswith(b"/>", 0, self._tag_end(element.start))

    def inside(self, element: Element) -> tuple[int, int]:
        start = self._tag_end(element.start)
        return start, start if self.is_empty_tag(element) else element.end

    def end(self, element: Element) -> int:
        return self._tag_end(element.start if self.is_empty_tag(element) else element.end)

    def whole(self, element: Element) -> str:
        return self._data[element.start : self.end(element)].decode()

    def start_tag(self, element: Element) -> str:
        return self._data[element.start : self._tag_end(element.start)].decode()

    def name(self, element: Element) -> str:
        """With its namespace's prefix."""
        return re.split(r"[\s/>]", self.start_tag(element)[1:], maxsplit=1)[0]

    def indentation(self, element: Element) -> str:
        before = self._data[max(0, element.start - 200) : element.start]
        match = re.search(rb"\r?\n[ \t]*\Z", before)
        return match[0].decode() if match else ""

    def wrapped(self, element: Element, content: str, attributes: Mapping[str, str | None]) -> str:
        """The element with other content."""
        start = re.sub(r"/>\Z", ">", with_attributes(self.start_tag(element), attributes))
        return f"{start}{content}</{self.name(element)}>"

    def setting(self, element: Element, attributes: Mapping[str, str | None]) -> Edit:
        tag = with_attributes(self.start_tag(element), attributes)
        return element.start, self._tag_end(element.start), tag

    def replacing(self, element: Element, text: str) -> Edit:
        return element.start, self.end(element), text

    def edited(self, edits: Iterable[Edit], span: tuple[int, int] | None = None) -> str:
        position, end = span or (0, len(self._data))
        parts = []
        for start, stop, text in sorted(edits):
            if start >= position:  # a change inside one already made has no place left
                parts += [self._data[position:start].decode(), text]
                position = stop
        return "".join(parts) + self._data[position:end].decode()


def with_attributes(tag: str, attributes: Mapping[str, str | None]) -> str:
    """None takes an attribute away."""
    waiting = dict(attributes)

    def written(name: str) -> str:
        value = waiting.pop(name)
        return "" if value is None else f" {name}={quoteattr(value)}"

    tag = _ATTRIBUTE.sub(lambda old: written(old[1]) if old[1] in waiting else old[0], tag)
    cut = len(tag.removesuffix(">").removesuffix("/").rstrip())
    return tag[:cut] + "".join(map(written, list(waiting))) + tag[cut:]
