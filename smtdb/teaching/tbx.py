"""TBX termbases, in the tags of 2008 (`termEntry`) and of 2019 (`conceptEntry`)."""

from collections.abc import Iterator
from typing import NamedTuple

from smtdb.formats import languages
from smtdb.formats.bitext import Request, choose_languages, several_match
from smtdb.formats.inline import plain_text
from smtdb.formats.sources import Source
from smtdb.formats.xml_units import Element, units, without_controls, xml_text

_FORBIDDING = ("deprecated", "superseded", "notrecommended", "obsolete", "forbidden", "rejected")


class Listed(NamedTuple):
    """A row of a file of terms."""

    line: int
    source: str
    target: str
    banned: bool


def forbids(status: str) -> bool:
    return "".join(filter(str.isalpha, status.lower())).startswith(_FORBIDDING)


def read(source: Source, request: Request) -> Iterator[Listed]:
    """Each source term of a concept with its preferred target terms, and its forbidden ones."""
    offered = dict.fromkeys(
        code for concept in _concepts(source, request) for code in _sets(concept)
    )
    if not offered:
        return
    usual = next(_concepts(source, request)).inherited("xml:lang")
    chosen = choose_languages(source.name, offered, request, usual and languages.normalized(usual))
    for concept in _concepts(source, request):
        sources, targets = (_terms(source.name, concept, code) for code in chosen)
        allowed = [term for term, status in targets if not forbids(status)]
        preferred = [term for term, status in targets if status.lower().startswith("preferred")]
        banned = [term for term, status in targets if forbids(status)]
        if not (sources and targets):
            yield Listed(concept.line, "", "", False)
        for text, _ in sources:
            yield from (Listed(concept.line, text, term, False) for term in preferred or allowed)
            yield from (Listed(concept.line, text, term, True) for term in banned)


def _concepts(source: Source, request: Request) -> Iterator[Element]:
    texts = without_controls(xml_text(source.chunks(), source.name, request.encoding))
    return units(texts, source.name, ("termEntry", "conceptEntry"))


def _sets(concept: Element) -> dict[str, list[Element]]:
    sets: dict[str, list[Element]] = {}
    for terms in concept.children("langSet", "langSec"):
        if code := terms.attributes.get("xml:lang") or terms.attributes.get("lang"):
            groups = terms.children("tig", "ntig", "termSec")
            sets.setdefault(languages.normalized(code), []).extend(groups)
    return sets


def _terms(name: str, concept: Element, code: str) -> list[tuple[str, str]]:
    sets = _sets(concept)
    found = languages.best_matches(code, list(sets))
    if len(found) > 1:
        raise several_match(name, concept.line, code, found)
    return [
        (plain_text(term), _status(group))
        for group in (sets[found[0]] if found else ())
        for term in group.descendants()
        if term.tag == "term"
    ]


def _status(group: Element) -> str:
    kinds = ("administrativeStatus", "normativeAuthorization", "usageStatus")
    notes = (n for n in group.descendants() if n.attributes.get("type", n.tag) in kinds)
    return next(map(plain_text, notes), "")
