"""An XLIFF file to fill in. All but the changed targets and their states stays byte for byte."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, groupby

from smtdb.formats import inline, xliff
from smtdb.formats.documents import Document, State, Unit, decode_whole
from smtdb.formats.tmx import xml_escaped
from smtdb.formats.xml_editing import Edit, Markup
from smtdb.formats.xml_units import Element, declared_encoding, units

_OPENING, _CLOSING = ("bpt", "bx", "sc", "sm"), ("ept", "ex", "ec", "em")
_NEEDS_REVIEW = "smtdb:needs-review"  # XLIFF 2 has no such state, so it is a subState


class _StandIns:
    """A segment's inline elements as short tags, which a model can move and a person can type."""

    def __init__(self, markup: Markup, segment: xliff.Segment) -> None:
        self._markup = markup
        self._xml: dict[str, str] = {}
        self._numbers: dict[str, int] = {}
        both = " ".join(inline.plain_text(side) for side in segment[1:] if side)
        self._spare = (n for n in count(1) if not re.search(rf"</?[gx]{n}/?>", both))

    def text(self, element: Element) -> str:
        return inline.unindented("".join(self._pieces(element)), element)

    def xml(self, text: str) -> str:
        pieces = re.split(r"(</?[gx]\d+/?>)", text)
        return "".join(self._xml.get(piece) or xml_escaped(piece) for piece in pieces)

    def _pieces(self, element: Element) -> Iterator[str]:
        for part in element.content:
            if isinstance(part, str):
                yield part
            elif self._is_opaque(part):
                form = "<g{}>" if part.tag in _OPENING else "</g{}>"
                form = form if part.tag in _OPENING + _CLOSING else "<x{}/>"
                yield self._stand_in(form, self._markup.whole(part), self._markup.whole(part))
            else:
                start = self._markup.start_tag(part)
                yield self._stand_in("<g{}>", start, start)
                yield from self._pieces(part)
                yield self._stand_in("</g{}>", start, f"</{self._markup.name(part)}>")

    def _is_opaque(self, element: Element) -> bool:
        attributes = element.attributes
        is_protected = attributes.get("translate") == "no" or attributes.get("mtype") == "protected"
        is_code = inline.is_code(element) or inline.is_deleted(element)
        return is_protected or is_code or not element.content

    def _stand_in(self, form: str, identity: str, xml: str) -> str:
        if identity not in self._numbers:
            self._numbers[identity] = next(self._spare)
        tag = form.format(self._numbers[identity])
        self._xml[tag] = xml
        return tag


@dataclass
class _Place:
    segment: xliff.Segment
    stand_ins: _StandIns
    unit: Unit

    @property
    def xml(self) -> str:
        return self.stand_ins.xml(self.unit.target)


class XliffDocument(Document):
    def __init__(self, data: bytes, name: str, encoding: str | None = None) -> None:
        text, self._storage = decode_whole(data, name, encoding or declared_encoding(data, name))
        self._markup = Markup(text.encode())
        found = list(units([text], name, xliff.UNIT_TAGS))
        self.languages = xliff.unit_languages(found[0]) if found else (None, None)
        self._places = [
            self._place(segment)
            for unit in found
            for segment in xliff.segments(unit)
            if segment.is_translatable and inline.plain_text(segment.source)
            if _trados_attributes(segment).get("locked") != "true"
        ]
        self.units = [place.unit for place in self._places]

    def _place(self, segment: xliff.Segment) -> _Place:
        stand_ins = _StandIns(self._markup, segment)
        source = stand_ins.text(segment.source)
        target = stand_ins.text(segment.target) if segment.target else ""
        context = segment.holder.inherited("resname") or segment.holder.inherited("id") or ""
        unit = Unit(segment.source.line, source, target, _state(segment), context)
        return _Place(segment, stand_ins, unit)

    def to_bytes(self) -> bytes:
        edits: list[Edit] = []
        for holder, group in groupby(self._places, lambda place: place.segment.holder):
            places = list(group)
            if changed := [place for place in places if place.unit.is_changed]:
                needs_review = any(place.unit.state == "needs review" for place in places)
                edits += self._target_edits(holder, changed, needs_review)
                edits += self._state_edits(holder, changed, needs_review)
        if edits:
            edits += self._language_edits(self._places[0].segment.holder)
        return self._storage.encode(self._markup.edited(edits), "xmlcharrefreplace")

    def _target_edits(self, holder: Element, changed: list[_Place], review: bool) -> list[Edit]:
        markup, target = self._markup, holder.child("target")
        state = {"state": "needs-review-translation" if review else "translated"}
        state = {} if holder.tag == "segment" else state
        content = self._content(holder, changed)
        if target:
            return [markup.replacing(target, markup.wrapped(target, content, state))]
        [*_, last] = holder.children("source", "seg-source")
        name = markup.name(last).removesuffix(last.tag) + "target"
        attributes = state | {k: v for k, v in last.attributes.items() if k == "xml:space"}
        start = name + "".join(f' {key}="{xml_escaped(v)}"' for key, v in attributes.items())
        end = markup.end(last)
        return [(end, end, f"{markup.indentation(last)}<{start}>{content}</{name}>")]

    def _content(self, holder: Element, changed: list[_Place]) -> str:
        """What goes inside <target>. A segmented one keeps the marks of its source."""
        markup, target, frame = self._markup, holder.child("target"), holder.child("seg-source")
        if changed[0].segment.source.tag == "source" or frame is None:
            return changed[0].xml
        new = {place.segment.source: place.xml for place in changed}
        is_whole = target is not None and all(place.segment.target for place in changed)
        edits = []
        for _, source, own in xliff.segments(holder):
            if source in new:
                text = markup.wrapped(own or source, new[source], {})
            else:
                text = markup.whole(own) if own else markup.wrapped(source, "", {})
            if place := own if is_whole else source:
                edits.append(markup.replacing(place, text))
        return markup.edited(edits, markup.inside(target if target and is_whole else frame))

    def _state_edits(self, holder: Element, changed: list[_Place], review: bool) -> Iterator[Edit]:
        if holder.tag == "segment":
            state = {"state": "translated", "subState": _NEEDS_REVIEW if review else None}
            yield self._markup.setting(holder, state)
        elif review and holder.attributes.get("approved") == "yes":
            yield self._markup.setting(holder, {"approved": "no"})
        for place in changed:
            if definition := _trados_definition(place.segment):
                draft = {"conf": "Draft", "origin": "mt", "origin-system": "smtdb"}
                is_draft = place.unit.state == "needs review"
                yield self._markup.setting(
                    definition, draft if is_draft else {"conf": "Translated"}
                )

    def _language_edits(self, holder: Element) -> Iterator[Edit]:
        """XLIFF 2 demands a target language as soon as there is a target."""
        root = holder
        while root.parent:
            root = root.parent
        if holder.tag == "segment" and "trgLang" not in root.attributes and self.languages[1]:
            yield self._markup.setting(root, {"trgLang": self.languages[1]})


def _state(segment: xliff.Segment) -> State:
    if not segment.is_translated or segment.target is None:
        return "untranslated"
    marks = [segment.target.inherited(key) or "" for key in ("state", "subState")]
    is_draft = _trados_attributes(segment).get("conf") == "Draft"
    return "needs review" if is_draft or "needs-" in "".join(marks) else "translated"


def _trados_definition(segment: xliff.Segment) -> Element | None:
    """The <sdl:seg> in which Trados Studio keeps a segment's status."""
    definitions = segment.holder.child("seg-defs")
    wanted = segment.source.attributes.get("mid", "").replace("_x0020_", " ")
    found = definitions.children("seg") if definitions else []
    return next((each for each in found if each.attributes.get("id") == wanted), None)


def _trados_attributes(segment: xliff.Segment) -> dict[str, str]:
    definition = _trados_definition(segment)
    return definition.attributes if definition else {}
