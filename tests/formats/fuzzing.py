"""Damage small files at random, and report any failure that is not an `smtdb.Error`.

`python tests/formats/fuzzing.py SECONDS [PARSER...]` gives each parser that much CPU time.
"""

import bz2
import gzip
import io
import lzma
import random
import sys
import tarfile
import tempfile
import time
import traceback
import zipfile
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import openpyxl

from smtdb.errors import Error
from smtdb.formats.bitext import Request
from smtdb.formats.corpus_files import bitexts
from smtdb.formats.lines import read_lines
from smtdb.text import writing
from smtdb.text.protected import is_protected
from smtdb.text.segments import raw_segments
from smtdb.text.truecaser import Truecaser
from smtdb.translation.filling import open_document

_TMX = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE tmx SYSTEM "tmx14.dtd"><tmx version="1.4"><header srclang="de"/><body>
<tu><tuv xml:lang="de"><seg>Tür <bpt i="1">&lt;b></bpt>zu<ept i="1"/></seg></tuv>
<tuv lang="en-US"><seg><hi>door</hi><ph>\\n<sub>x</sub></ph>&#33;</seg></tuv></tu>
<tu><tuv xml:lang="de"><seg>ja</seg></tuv><tuv xml:lang="en"><seg>yes</seg></tuv></tu>
</body></tmx>"""
_XLIFF_1 = """<xliff version="1.2"><file source-language="de" target-language="en"><body>
<trans-unit id="1" approved="yes"><source>Tür <g id="1">zu</g><x id="2"/></source></trans-unit>
<trans-unit><source>a b</source><seg-source><mrk mtype="seg" mid="1">a</mrk> <mrk mtype="seg"
mid="2">b</mrk></seg-source><target state="new"><mrk mtype="seg" mid="1">c</mrk><mrk mtype="seg"
mid="2"/></target><sdl:seg-defs><sdl:seg id="2"/></sdl:seg-defs>
</trans-unit></body></file></xliff>"""
_XLIFF_2 = """<xliff version="2.0" srcLang="de"><file><unit><segment state="initial">
<source><pc id="1">a</pc><cp hex="0007"/></source><target/></segment>
<segment><source>b</source><target>c</target></segment></unit></file></xliff>"""
_PO = r"""msgid ""
msgstr "Language: de\nContent-Type: text/plain; charset=UTF-8\n"
"Plural-Forms: nplurals=2; plural=n%10==1 ? 0 : 1;\n"

#, fuzzy, c-format
#| msgid "old"
msgctxt "c"
msgid "a \"%s\"\n"
msgstr "\303\244 ö"

msgid "one"
msgid_plural "%d"
msgstr[0] ""
msgstr[1] "x"

#~ msgid "gone"
#~ msgstr "weg"
"""
_TABLE = 'Title\n\nid,de,English (US)\n1,"Tür, ""zu""\nja",door\n2,a,b\n'
_TEXT = "Dr. Müller's <a href=\"x\">%(n)s</a> {a:{b}} 1 000,5 www.a.org/(b). „犬です。“ l'eau!\n"
_PIECES = [
    *(bytes([byte]) for byte in b"\0\r\n\t\"'\\,;|<>&{}[]#%\xff\xc3"),
    *(b"\xef\xbb\xbf", b"\xff\xfe", b"|||", b"9" * 30, b"&#0;", b"\\ud800", b"<![CDATA[", b"de"),
    *(b"msgstr ", b"sep=;\n", b"utf-16", b"idna", b"\xcc\x81", b"\xc2\xb2", b"<x/>", b"/0"),
]


def _zipped(parts: dict[str, bytes]) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def _archives() -> list[bytes]:
    text, tar = _TABLE.encode(), io.BytesIO()
    with tarfile.open(fileobj=tar, mode="w") as archive:
        entry = tarfile.TarInfo("tür.csv")
        entry.size = len(text)
        archive.addfile(entry, io.BytesIO(text))
    packed = [gzip.compress(text, mtime=0), bz2.compress(text), lzma.compress(text, preset=0)]
    return [*packed, _zipped({"ä.csv": text}), tar.getvalue()[:2560]]


@cache
def _workbook_parts() -> dict[str, bytes]:
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in (["de", "en"], ["Tür", "door"], [1.5, True]):
        book.active.append(row)
    book.save(data)
    with zipfile.ZipFile(data) as archive:
        return {name: archive.read(name) for name in archive.namelist() if "docProps" not in name}


def damaged(data: bytes, chance: random.Random) -> bytes:
    for _ in range(chance.choice([1, 1, 1, 2, 3, 8])):
        start = chance.randrange(len(data) + 1)
        end = start + chance.choice([0, 0, 1, 1, 2, 10, 60])
        other = chance.randrange(len(data) + 1)
        tags = data[other:].partition(b"<")[2].partition(b">")[0]
        copies = [data[other : other + chance.randrange(80)], b"<" + tags + b">"]
        same_size = chance.randbytes(end - start)
        piece = chance.choice([b"", same_size, chance.choice(_PIECES), *copies])
        data = data[:start] + piece + data[end:]
    return data


def _from(*seeds: str) -> Callable[[random.Random], bytes]:
    def make(chance: random.Random) -> bytes:
        encoding = chance.choice(["utf-8"] * 9 + ["utf-16"])
        return damaged(chance.choice(seeds).encode(encoding), chance)

    return make


def _workbook(chance: random.Random) -> bytes:
    parts = _workbook_parts()
    name = chance.choice([*parts, *["xl/worksheets/sheet1.xml"] * 8])
    return _zipped(parts | {name: damaged(parts[name], chance)})


def _read_corpus(path: Path, chance: random.Random) -> None:
    unusual = [Request("de", "en"), Request(columns=["2", "en"]), Request(encoding="cp932")]
    for bitext in bitexts([path], chance.choice([Request()] * 3 + unusual), lambda _: None):
        list(bitext.entries)


def _fill(path: Path, _: random.Random) -> None:
    document = open_document(path)
    for unit in document.units:
        unit.translate(f"犬 {unit.source}")
    document.save(path)
    try:
        again = open_document(path)
    except Error as refusal:
        raise AssertionError(f"we wrote what we cannot read: {refusal}") from refusal
    assert all(unit.target.startswith("犬") for unit in again.units)


def _rewrite(path: Path, chance: random.Random) -> None:
    text = path.read_bytes().decode(errors="replace")
    for segment in raw_segments(text, Truecaser(lambda _: ())):
        order = chance.sample(range(len(segment.tokens)), len(segment.tokens))
        tokens, links = [segment.tokens[i] for i in order], [(i, j) for j, i in enumerate(order)]
        written = writing.write(tokens, links, segment, writing.Style("tr", True, {}))
        kept = [segment.written[i] for i, token in enumerate(segment.tokens) if is_protected(token)]
        assert all(piece in written for piece in kept)


PARSERS = {
    "tmx": (_from(_TMX), _read_corpus),
    "xliff": (_from(_XLIFF_1, _XLIFF_2), _read_corpus),
    "po": (_from(_PO), _read_corpus),
    "tables": (_from(_TABLE, _TABLE.replace(",", "\t"), "a ||| b\nc|||d\n"), _read_corpus),
    "jsonl": (_from('{"translation": {"de": "ä\\n", "en": "b"}, "id": 1}\n' * 2), _read_corpus),
    "xlsx": (_workbook, _read_corpus),
    "archives": (lambda chance: damaged(chance.choice(_archives()), chance), _read_corpus),
    "lines": (_from(_TEXT * 2), lambda path, _: list(read_lines(path))),
    "filling": (_from(_PO, _XLIFF_1, _XLIFF_2), _fill),
    "text": (_from(_TEXT), _rewrite),
}


@dataclass
class Outcomes:
    read: int = 0
    refused: int = 0
    crashes: Counter[str] = field(default_factory=Counter)
    examples: dict[str, bytes] = field(default_factory=dict)


def fuzz(
    parser: str, chance: random.Random, folder: Path, rounds: int = 10**9, seconds: float = 1e9
) -> Outcomes:
    make, use = PARSERS[parser]
    outcomes, path, deadline = Outcomes(), folder / "input", time.process_time() + seconds
    for _ in range(rounds):
        if time.process_time() > deadline:
            break
        path.write_bytes(data := make(chance))
        try:
            use(path, chance)
            outcomes.read += 1
        except Error:
            outcomes.refused += 1
        except Exception as failure:
            frame = traceback.extract_tb(failure.__traceback__)[-1]
            place = f"{type(failure).__name__} at {Path(frame.filename).name}:{frame.lineno}"
            outcomes.crashes[place] += 1
            outcomes.examples.setdefault(place, data)
    return outcomes


def main(seconds: str = "120", *parsers: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for parser in parsers or PARSERS:
            found = fuzz(parser, random.Random(seconds), Path(folder), seconds=float(seconds))
            print(f"{parser}: read {found.read:,}, refused {found.refused:,}", flush=True)
            for place, data in found.examples.items():
                print(f"  {found.crashes[place]} times {place}: {data!r}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
