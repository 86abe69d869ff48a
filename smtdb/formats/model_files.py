"""Telling from its first lines which kind of file `import` was given."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from enum import StrEnum
from itertools import chain, islice
from pathlib import Path

from smtdb.errors import InputError
from smtdb.formats.lines import read_lines
from smtdb.formats.moses_rules import is_label
from smtdb.formats.plain_grammar import looks_like_a_rule
from smtdb.formats.sources import FilePath
from smtdb.text.tokens import split_tokens

_SAMPLE_LINES = 200
_HEADING = re.compile(r"\[ *[A-Za-z][\w-]* *\]\s*(#.*)?")
_BINARY_MODELS = {
    b"mmap lm ": "KenLM",
    b"blmt ": "IRSTLM",
    b"Qblmt ": "IRSTLM",
    b"SRILM_BINARY": "SRILM",
}


class Kind(StrEnum):
    INI = "moses.ini"
    ARPA = "ARPA file"
    PHRASES = "phrase table"
    RULES = "rule table"
    GRAMMAR = "grammar"


def text_lines(path: FilePath, encoding: str | None) -> Iterator[str]:
    """`read_lines`, with a plainer message for a language model in a binary form."""
    start = b""
    with suppress(OSError, ValueError):  # `read_lines` reports these
        if Path(path).is_file():
            with Path(path).open("rb") as file:
                start = file.read(16)
    for magic, toolkit in _BINARY_MODELS.items():
        if start.startswith(magic):
            problem = f"this is {toolkit}'s binary form; give the ARPA file that it was made from"
            raise InputError.at(path, None, problem)
    return read_lines(path, encoding)


def recognize(path: FilePath, encoding: str | None) -> tuple[Kind, Iterator[str]]:
    """The kind of file, and all its lines."""
    lines = text_lines(path, encoding)
    sample = list(islice(lines, _SAMPLE_LINES))
    return _kind([line.strip() for line in sample if line.strip()], path), chain(sample, lines)


def _kind(sample: list[str], path: FilePath) -> Kind:
    if not sample:
        raise InputError.at(path, None, "it is empty; give a file that holds part of a model")
    sample = [line for line in sample if not line.startswith("#")] or sample

    def most(are: Callable[[str], bool]) -> bool:  # a faulty line must not change the kind
        return 2 * sum(map(are, sample)) >= len(sample)

    if "\\data\\" in sample:
        return Kind.ARPA
    if _HEADING.fullmatch(sample[0]):
        return Kind.INI
    if most(_is_moses_rule):
        return Kind.RULES
    if most(looks_like_a_rule) and not all(map(_has_scores, sample)):
        return Kind.GRAMMAR
    if all(map(_is_reordering_row, sample)):
        problem = (
            "this is a reordering table; import a moses.ini that names it with its phrase table"
        )
        raise InputError.at(path, None, problem)
    if most(lambda line: line.count("|||") >= 2):
        return Kind.PHRASES
    raise InputError.at(
        path,
        None,
        "this is not a moses.ini, a phrase table, a rule table, a grammar or an ARPA file;"
        " if it is a corpus, give it to `smtdb train`",
    )


def _is_moses_rule(line: str) -> bool:
    source, target, *_ = [*map(split_tokens, line.split("|||")), []]
    return len(source) > 1 and bool(target) and is_label(source[-1]) and is_label(target[-1])


def _scores(line: str) -> list[float]:
    try:
        return [float(word) for word in line.split("|||")[2].split()]
    except (IndexError, ValueError):
        return []


def _has_scores(line: str) -> bool:
    return bool(_scores(line))


def _is_reordering_row(line: str) -> bool:
    scores = _scores(line)
    return len(scores) == 6 and all(abs(sum(half) - 1) < 1e-3 for half in (scores[:3], scores[3:]))
