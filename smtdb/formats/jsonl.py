"""JSON Lines: one object a line, flat or like Hugging Face's `{"translation": {"de": …}}`."""

import json
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

from smtdb.errors import InputError
from smtdb.formats import columns, tables
from smtdb.formats.bitext import Bitext, Entry, Request
from smtdb.formats.lines import lines_of
from smtdb.formats.sources import Source


def read(source: Source, request: Request) -> Bitext:
    records = _records(source, request)
    sample = list(islice(records, tables.SAMPLE_ROWS))
    # The order of the keys gives the direction, so a record that lacks one must not set it.
    fullest_first = sorted((record for _, record in sample), key=len, reverse=True)
    keys = list(dict.fromkeys(chain.from_iterable(fullest_first)))
    rows = [[record.get(key, "") for key in keys] for _, record in sample]
    choice = columns.choose(source.name, keys, rows, request)
    wanted = keys[choice.source], keys[choice.target]

    def entries() -> Iterator[Entry]:
        for line, record in chain(sample, records):
            problem = "" if all(key in record for key in wanted) else "untranslated"
            yield Entry(line, record.get(wanted[0], ""), record.get(wanted[1], ""), problem)

    return Bitext(source.name, "jsonl", choice.languages, entries())


def _records(source: Source, request: Request) -> Iterator[tuple[int, dict[str, str]]]:
    for number, line in enumerate(lines_of(source.chunks(), source.name, request.encoding), 1):
        if not line.strip():
            continue
        try:
            record = json.loads(line.lstrip("\ufeff"), strict=False, parse_int=str, parse_float=str)
        except (ValueError, RecursionError):
            record = None
        if not isinstance(record, dict):
            problem = "this is not a JSON object; write one whole object on each line"
            raise InputError.at(source.name, number, problem)
        yield number, _texts(record)


def _texts(record: dict[str, Any]) -> dict[str, str]:
    nested = record.get("translation")
    if isinstance(nested, dict):
        codes, texts = nested.get("language"), nested.get("translation")
        is_lists = isinstance(codes, list) and isinstance(texts, list)
        record = dict(zip(map(str, codes), texts, strict=False)) if is_lists else nested  # type: ignore[arg-type]
    return {key: text.strip(" \t\r\n") for key, text in record.items() if isinstance(text, str)}
