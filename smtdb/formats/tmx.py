"""TMX 1.1 to 1.4: translation memories, in any number of languages."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import TextIO
from xml.sax.saxutils import escape, quoteattr

from smtdb.formats import languages
from smtdb.formats.bitext import Bitext, Entry, Request, choose_languages, several_match
from smtdb.formats.inline import plain_text
from smtdb.formats.sources import Source
from smtdb.formats.xml_units import Element, units, without_controls, xml_text

_SAMPLE_UNITS = 2000
_normalized = lru_cache(maxsize=1024)(languages.normalized)
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def read(source: Source, request: Request) -> Bitext:
    chosen = _choose(source, request)
    if chosen is None:
        return Bitext(source.name, "tmx", (None, None), iter(()))
    return Bitext(source.name, "tmx", chosen, _entries(source, request, *chosen))


def _units(source: Source, request: Request, *tags: str) -> Iterator[Element]:
    texts = xml_text(source.chunks(), source.name, request.encoding)
    return units(without_controls(texts), source.name, tags)


def _variants(unit: Element) -> dict[str, Element]:
    """The segment in each language. Of two in one language, the first counts."""
    variants: dict[str, Element] = {}
    for variant in unit.children("tuv"):
        code = variant.attributes.get("xml:lang") or variant.attributes.get("lang")
        if code and (segment := variant.child("seg")):
            variants.setdefault(_normalized(code), segment)
    return variants


def _choose(source: Source, request: Request) -> tuple[str, str] | None:
    """Look through the first units, and further until the wanted languages have turned up."""
    offered: dict[str, None] = {}
    together: set[str] = set()  # languages that have two regions in one unit
    usual = None
    wanted = [code for code in request.languages if code]
    for count, unit in enumerate(_units(source, request, "header", "tu"), 1):
        declared = _normalized(unit.attributes.get("srclang", "*all*"))
        usual = usual or (None if declared == "*all*" else declared)
        codes = list(_variants(unit))
        offered |= dict.fromkeys(codes)
        bases = [languages.base(code) for code in codes]
        if len(set(bases)) < len(bases):
            together.update(bases)
        is_enough = count % _SAMPLE_UNITS == 0 and len(offered) > 1
        if is_enough and all(languages.best_matches(code, offered) for code in wanted):
            break
    if not offered:
        return None
    choices = _merged(list(offered), together, request)
    chosen = choose_languages(source.name, choices, request, usual)
    # A request for `en` goes on matching every region, should more turn up later.
    return _wider(request.source_lang, chosen[0]), _wider(request.target_lang, chosen[1])


def _wider(wanted: str | None, chosen: str) -> str:
    return wanted if wanted and len(wanted) < len(chosen) else chosen


def _merged(offered: list[str], together: set[str], request: Request) -> list[str]:
    """`en` for a memory that has `en-US` in some units and `en-GB` in others."""
    bases = [languages.base(code) for code in offered]
    regional = {languages.base(code) for code in request.languages if code and "-" in code}
    apart = together | regional | {base for base in bases if bases.count(base) == 1}
    merged = (code if base in apart else base for code, base in zip(offered, bases, strict=True))
    return list(dict.fromkeys(merged))


def _entries(source: Source, request: Request, *wanted: str) -> Iterator[Entry]:
    for unit in _units(source, request, "tu"):
        variants = _variants(unit)
        texts = []
        for code, other in (wanted, wanted[::-1]):
            found = languages.best_matches(code, [c for c in variants if c != other])
            if len(found) > 1:
                raise several_match(source.name, unit.line, code, found)
            texts.append(plain_text(variants[found[0]]) if found else "")
        yield Entry(unit.line, texts[0], texts[1], "" if all(texts) else "untranslated")


def write(file: TextIO, codes: tuple[str, str], pairs: Iterable[tuple[str, str]]) -> None:
    from importlib.metadata import version

    source, target = map(quoteattr, codes)
    file.write(
        '<?xml version="1.0" encoding="UTF-8"?>\n<tmx version="1.4">\n'
        f'<header creationtool="smtdb" creationtoolversion="{version("smtdb")}"'
        f' segtype="sentence" o-tmf="smtdb" adminlang="en" srclang={source}'
        ' datatype="plaintext"/>\n<body>\n'
    )
    for source_text, target_text in pairs:
        file.write(
            f"<tu>\n <tuv xml:lang={source}>{_segment(source_text)}</tuv>\n"
            f" <tuv xml:lang={target}>{_segment(target_text)}</tuv>\n</tu>\n"
        )
    file.write("</body>\n</tmx>\n")


def _segment(text: str) -> str:
    start = '<seg xml:space="preserve">' if "\n" in text else "<seg>"
    return f"{start}{xml_escaped(text)}</seg>"


def xml_escaped(text: str) -> str:
    return escape(_NOT_IN_XML.sub(" ", text), {"\r": "&#13;"})
