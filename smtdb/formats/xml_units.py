"""Streaming XML, one translation unit at a time, with no entity ever expanded or fetched."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from xml.parsers import expat

from smtdb.errors import InputError, LimitError
from smtdb.formats.encodings import codec_name, decoded
from smtdb.formats.lines import too_long
from smtdb.limits import MAX_LINE_BYTES, MAX_NESTING

_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,200}?encoding\s*=\s*[\"']([\w.:-]{1,40})[\"']")
_CONTROL = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f]|&#(?:x0{0,3}(?:[0-8BCEFbcef]|1[0-9A-Fa-f])|0{0,3}"
    r"(?:[0-8]|1[124-9]|2\d|3[01]));"
)


@dataclass(slots=True, eq=False)
class Element:
    tag: str  # without its namespace's prefix
    attributes: dict[str, str]
    parent: "Element | None"
    line: int
    start: int  # where its start tag begins, in the UTF-8 of the document
    content: "list[str | Element]"
    end: int = 0  # where its end tag begins, or where an empty element's only tag ends

    def children(self, *tags: str) -> "list[Element]":
        return [part for part in self.content if isinstance(part, Element) and part.tag in tags]

    def child(self, tag: str) -> "Element | None":
        for part in self.content:
            if isinstance(part, Element) and part.tag == tag:
                return part
        return None

    def descendants(self) -> "Iterator[Element]":
        for part in self.content:
            if isinstance(part, Element):
                yield part
                yield from part.descendants()

    def inherited(self, attribute: str) -> str | None:
        element: Element | None = self
        while element is not None and attribute not in element.attributes:
            element = element.parent
        return element.attributes[attribute] if element else None


def declared_encoding(head: bytes, name: str) -> str | None:
    match = _DECLARED.match(head)
    if match is None:
        return None
    label = match[1].decode()
    encoding = codec_name(label)
    if encoding is None:
        raise InputError.at(name, 1, f"the encoding {label} is unknown; name it with --encoding")
    # Had it really been UTF-16, the declaration would not have been readable as ASCII.
    return None if encoding.startswith(("utf-16", "utf-32")) else encoding


def xml_text(chunks: Iterable[bytes], name: str, encoding: str | None) -> Iterator[str]:
    chunks = iter(chunks)
    head = next(chunks, b"")
    return decoded(chain([head], chunks), name, encoding or declared_encoding(head, name))


def without_controls(texts: Iterable[str]) -> Iterator[str]:
    """XML forbids control characters, yet tools copy them from Word: they become spaces."""
    held = ""
    for text in texts:
        text = held + text
        cut = text.find("&", max(0, len(text) - 8))
        text, held = (text, "") if cut < 0 else (text[:cut], text[cut:])
        yield _CONTROL.sub(_replacement, text) if _may_hold_control(text) else text
    yield _CONTROL.sub(_replacement, held)


def _may_hold_control(text: str) -> bool:
    return "&#" in text or any(chr(code) in text for code in range(32) if code not in (9, 10, 13))


def _replacement(control: re.Match[str]) -> str:
    if re.fullmatch(r"\x1e|&#(x0*1[Ee]|0*30);", control[0]):
        return "-"  # Word's non-breaking hyphen
    return "" if re.fullmatch(r"\x1f|&#(x0*1[Ff]|0*31);", control[0]) else " "  # optional hyphen


def units(texts: Iterable[str], name: str, tags: Collection[str]) -> Iterator[Element]:
    """Each outermost element with one of these tags. Its ancestors have no content."""
    builder = _Builder(name, tags)
    for text in texts:
        builder.feed(text.encode(errors="replace"))
        yield from builder.take()
    builder.feed(b"", is_last=True)
    yield from builder.take()


class _Builder:
    def __init__(self, name: str, tags: Collection[str]) -> None:
        self._name, self._tags = name, tags
        self._open: Element | None = None
        self._unit: Element | None = None
        self._depth = self._fed = self._blank_lines = self._blank_bytes = 0
        self._finished: list[Element] = []
        parser = self._parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.specified_attributes = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        parser.EntityDeclHandler = self._declared_entity
        parser.SkippedEntityHandler = self._skipped_entity

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._blank_lines

    def feed(self, data: bytes, is_last: bool = False) -> None:
        if not self._fed:  # blank lines before the declaration are wrong, but harmless
            blank = data[: len(data) - len(data.lstrip())]
            self._blank_lines += blank.count(b"\n")
            self._blank_bytes += len(blank)
            data = data[len(blank) :]
        self._fed += len(data)
        try:
            self._parser.Parse(data, is_last)
        except expat.ExpatError as failure:
            cause = "it ends too early" if is_last else expat.ErrorString(failure.code)
            problem = f"this is not well-formed XML ({cause}); mend it, or export it again"
            raise InputError.at(self._name, failure.lineno + self._blank_lines, problem) from None
        if self._unit and self._fed - self._unit.start > MAX_LINE_BYTES:
            raise too_long(self._name, self._unit.line, "translation unit")
        if self._fed - self._parser.CurrentByteIndex > MAX_LINE_BYTES:
            raise too_long(self._name, self._line, "tag or comment")

    def take(self) -> list[Element]:
        finished, self._finished = self._finished, []
        return finished

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > MAX_NESTING:
            problem = f"elements nest deeper than the limit of {MAX_NESTING}; export it again"
            raise LimitError.at(self._name, self._line, problem)
        parent, start = self._open, self._parser.CurrentByteIndex + self._blank_bytes
        element = Element(tag.rpartition(":")[2], attributes, parent, self._line, start, [])
        if self._unit and parent:
            parent.content.append(element)
        elif element.tag in self._tags:
            self._unit = element
        self._open = element

    def _end(self, tag: str) -> None:
        element = self._open
        assert element is not None
        element.end = self._parser.CurrentByteIndex + self._blank_bytes
        self._depth -= 1
        self._open = element.parent
        if element is self._unit:
            self._finished.append(element)
            self._unit = None

    def _text(self, text: str) -> None:
        if self._unit and self._open:
            self._open.content.append(text)

    def _declared_entity(self, entity: str, is_parameter: bool, *_: object) -> None:
        if not is_parameter:  # those only serve the DTD, and the parser leaves them alone
            raise self._refusal(f"it declares the entity &{entity};")

    def _skipped_entity(self, entity: str, is_parameter: bool) -> None:
        if not is_parameter:
            raise self._refusal(f"it uses the entity &{entity};")

    def _refusal(self, cause: str) -> InputError:
        problem = f"{cause} and XML entities are never expanded; write the text in its place"
        return InputError.at(self._name, self._line, problem)
