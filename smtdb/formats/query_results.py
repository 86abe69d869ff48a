"""A query's rows as CSV, TSV or JSON, a line at a time."""

import json
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, count
from typing import Any

Rows = Iterable[Sequence[Any]]

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]')  # some spreadsheets also split at ; and tab
_TSV_ESCAPES = str.maketrans({"\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r"})
_UNESCAPED_CONTROLS = re.compile("[\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def plain(value: Any) -> str:
    if isinstance(value, bytes):
        return value.hex()
    return "" if value is None else str(value)


def csv_lines(columns: Sequence[str], rows: Rows) -> Iterator[str]:
    """For spreadsheets: text that one would run as a formula gets an apostrophe in front."""
    for row in chain([columns], rows):
        yield ",".join(map(_csv_field, row)) or '""'


def _csv_field(value: Any) -> str:
    if not isinstance(value, str):
        return plain(value)
    text = "'" + value if _FORMULA.match(value) else value
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def tsv_lines(columns: Sequence[str], rows: Rows) -> Iterator[str]:
    """For `cut` and `awk`: always one line a row, with backslash escapes and no quotes."""
    for row in chain([columns], rows):
        yield "\t".join(plain(value).translate(_TSV_ESCAPES) for value in row)


def json_lines(columns: Sequence[str], rows: Rows) -> Iterator[str]:
    """One array of objects."""
    keys = [_json_value(name) for name in _distinct(columns)]
    held = "["
    for number, row in enumerate(rows):
        yield held + ("," if number else "")
        fields = (f"{key}: {_json_value(value)}" for key, value in zip(keys, row, strict=True))
        held = "{" + ", ".join(fields) + "}"
    yield from ["[]"] if held == "[" else [held, "]"]


def _json_value(value: Any) -> str:
    if isinstance(value, float) and math.isinf(value):
        return "1e999" if value > 0 else "-1e999"  # JSON has no word for infinity
    text = json.dumps(value.hex() if isinstance(value, bytes) else value, ensure_ascii=False)
    return _UNESCAPED_CONTROLS.sub(lambda match: f"\\u{ord(match[0]):04x}", text)


def _distinct(columns: Sequence[str]) -> list[str]:
    """Number repeated names, so that no column hides another."""
    names: list[str] = []
    for column in columns:
        numbered = (f"{column}_{n}" for n in count(2) if f"{column}_{n}" not in columns)
        names.append(next(name for name in chain([column], numbered) if name not in names))
    return names


WRITERS: dict[str, Callable[[Sequence[str], Rows], Iterator[str]]] = {
    "csv": csv_lines,
    "tsv": tsv_lines,
    "json": json_lines,
}
