"""What kind of file this is, from its content. A name only settles what the content leaves open."""

import codecs
import json
import re
from pathlib import PurePath
from typing import NamedTuple

from smtdb.errors import InputError
from smtdb.formats import delimited
from smtdb.formats.bitext import Request
from smtdb.formats.encodings import codec_name, marked_encoding
from smtdb.formats.line_pairs import BARS
from smtdb.formats.sources import Source

TABLE_SUFFIXES = (".csv", ".tsv", ".tab")
_SAMPLE_LINES = 200
_XML_ROOT = re.compile(
    r"\s*+(?:(?:<\?[^<>]*+>|<!--.*?-->)\s*+)*+<(?:!DOCTYPE\s++)?(?:\w++:)?([\w.-]++)", re.DOTALL
)
_PO_START = re.compile(r'(?:[ \t]*+(?:#[^\r\n]*+)?[\r\n])*+[ \t]*+(?:msgid|msgctxt|domain)\s*+"')
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file; save it as .xlsx or CSV",
    b"\xde\x12\x04\x95": "a compiled .mo file; give its .po file, or make one with msgunfmt",
    b"SQLite format 3\0": "an SQLite database; name the model first, and export a memory as TMX",
    b"PAR1\x15": "a Parquet file; write it as JSON Lines",
    b"%PDF-": "a PDF file; give its text, with one sentence on each line",
    b"(\xb5/\xfd": "packed with zstd; unpack it",
    b"7z\xbc\xaf": "packed with 7-Zip; unpack it",
    b"Rar!\x1a": "packed with RAR; unpack it",
}


class Kind(NamedTuple):
    name: str  # tmx, xliff, po, jsonl, bars, table or text
    separator: str = ""
    is_clear: bool = False  # that it holds both sides, and is not text that happens to look so


TEXT = Kind("text")


def head_text(head: bytes, encoding: str | None) -> str:
    """Good enough to tell the format by. The readers decode with care."""
    shown = marked_encoding(head) or codec_name(encoding or "utf-8") or "utf-8"
    shown = {"utf-16": "utf-16-le", "utf-32": "utf-32-le"}.get(shown, shown)
    return codecs.decode(head, shown, "replace").lstrip("\ufeff")


def structured_kind(text: str) -> str | None:
    if (root := _XML_ROOT.match(text)) and root[1].lower() in ("tmx", "xliff"):
        return root[1].lower()
    return "po" if _PO_START.match(text) else None


def detect(source: Source, request: Request, is_one_side: bool = False) -> Kind:
    """`is_one_side`: its name says that it is half of a corpus, so tabs and bars are just text."""
    head = source.head()
    for signature, problem in _UNREADABLE.items():
        if head.startswith(signature):
            raise InputError.at(source.name, None, f"this is {problem}")
    text = head_text(head, request.encoding)
    if kind := structured_kind(text):
        return Kind(kind)
    if is_one_side or "\0" in text:
        return TEXT
    if text.lstrip().startswith("<?xml"):
        problem = "this XML is neither TMX nor XLIFF; export it as one of those, or as a table"
        raise InputError.at(source.name, None, problem)
    lines = re.split("\r?\n" if "\n" in text else "\r", text, maxsplit=_SAMPLE_LINES)
    return _line_kind(lines[:_SAMPLE_LINES], PurePath(source.plain_name).suffix.lower(), request)


def _line_kind(lines: list[str], suffix: str, request: Request) -> Kind:
    filled = [line for line in lines if line.strip()]
    if not filled:
        return TEXT
    if suffix in (".jsonl", ".ndjson", ".json") or _is_record(filled[0]):
        return Kind("jsonl")
    is_named_table = suffix in TABLE_SUFFIXES
    barred = sum(BARS in line for line in filled)
    separator = delimited.separator(lines, request, is_named_table or bool(request.columns))
    tabbed = sum("\t" in line for line in filled) if separator == "\t" else 0
    if barred >= max(len(filled) / 2, tabbed) and not (is_named_table and separator):
        return Kind("bars", is_clear=barred >= 0.9 * len(filled))
    return Kind("table", separator, tabbed >= 0.8 * len(filled)) if separator else TEXT


def _is_record(line: str) -> bool:
    try:
        return isinstance(json.loads(line, strict=False), dict) and '"' in line
    except (ValueError, RecursionError):
        return False
