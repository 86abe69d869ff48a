"""XLIFF 1.x and 2.x, and SDLXLIFF: finding each segment's source and target."""

from collections.abc import Iterator
from typing import NamedTuple

from smtdb.formats import languages
from smtdb.formats.bitext import Bitext, Entry, OtherLanguages, Request, is_reversed
from smtdb.formats.inline import plain_text
from smtdb.formats.languages import Languages
from smtdb.formats.sources import Source
from smtdb.formats.xml_units import Element, units, without_controls, xml_text

UNIT_TAGS = ("trans-unit", "unit")
_WAITING_STATES = ("new", "needs-translation", "initial")


class Segment(NamedTuple):
    holder: Element  # the <trans-unit> or <segment>
    source: Element  # a <source>, or a <mrk> of a segmented one
    target: Element | None

    @property
    def is_translatable(self) -> bool:
        return self.holder.inherited("translate") != "no"

    @property
    def is_translated(self) -> bool:
        """Tools often copy the source into a target that is still waiting."""
        text = plain_text(self.target) if self.target else ""
        if not text or not self.target:
            return False
        return self.target.inherited("state") not in _WAITING_STATES or text != plain_text(
            self.source
        )


def segments(unit: Element) -> Iterator[Segment]:
    for holder in unit.children("segment") if unit.tag == "unit" else [unit]:
        source, target = holder.child("source"), holder.child("target")
        marks = segment_marks(holder.child("seg-source"))
        target_marks = segment_marks(target)
        if marks and (target_marks or not target or not plain_text(target)):
            yield from _paired(holder, marks, target_marks)
        elif source:
            yield Segment(holder, source, target)


def _paired(holder: Element, marks: list[Element], targets: list[Element]) -> Iterator[Segment]:
    waiting: dict[str | None, list[Element]] = {}
    for mark in reversed(targets):
        waiting.setdefault(mark.attributes.get("mid"), []).append(mark)
    for mark in marks:
        found = waiting.get(mark.attributes.get("mid"))
        yield Segment(holder, mark, found.pop() if found else None)


def segment_marks(element: Element | None) -> list[Element]:
    inside = element.descendants() if element else ()
    return [mark for mark in inside if mark.tag == "mrk" and mark.attributes.get("mtype") == "seg"]


def unit_languages(unit: Element) -> Languages:
    def declared(side: str, *attributes: str) -> str | None:
        own = unit.child(side)
        codes = [*map(unit.inherited, attributes), own and own.attributes.get("xml:lang")]
        return next((languages.normalized(code) for code in codes if code), None)

    return (
        declared("source", "source-language", "srcLang"),
        declared("target", "target-language", "trgLang"),
    )


def read(source: Source, request: Request) -> Bitext:
    def all_units() -> Iterator[Element]:
        texts = xml_text(source.chunks(), source.name, request.encoding)
        return units(without_controls(texts), source.name, UNIT_TAGS)

    found = _first_fitting(source.name, all_units(), request)
    return Bitext(source.name, "xliff", found, _entries(source.name, all_units(), found))


def _first_fitting(name: str, found: Iterator[Element], request: Request) -> Languages:
    """The languages, in the wanted order, of the first <file> that has the wanted ones."""
    refusal = None
    for unit in found:
        codes = unit_languages(unit)
        try:
            return codes[::-1] if is_reversed(name, codes, request) else codes
        except OtherLanguages as other:
            refusal = refusal or other
    if refusal:
        raise refusal
    return None, None


def _entries(name: str, found: Iterator[Element], wanted: Languages) -> Iterator[Entry]:
    request = Request(*wanted)
    for unit in found:
        try:
            swap, problem = is_reversed(name, unit_languages(unit), request), ""
        except OtherLanguages:
            swap, problem = False, "other languages"
        for segment in segments(unit):
            texts = [
                plain_text(segment.source),
                plain_text(segment.target) if segment.target else "",
            ]
            source, target = texts[::-1] if swap else texts
            yield Entry(segment.source.line, source, target, problem or _problem(segment, texts[0]))


def _problem(segment: Segment, source: str) -> str:
    if not segment.is_translatable:
        return "not for translation"
    if not source:
        return "no text"
    return "" if segment.is_translated else "untranslated"
