"""The lines of Moses's phrase tables and rule tables.

    source ||| target ||| scores ||| links ||| counts ||| sparse scores ||| properties

The last four are optional. Scores are probabilities, and the counts are c(e), c(f) and c(f, e).
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from operator import mul
from typing import NamedTuple

from smtdb.errors import InputError
from smtdb.formats.links import Link, format_links
from smtdb.formats.moses_tokens import unescape
from smtdb.formats.sources import FilePath
from smtdb.text.tokens import split_tokens

SCORE_ORDER = (
    "p_source_given_target",
    "lex_source_given_target",
    "p_target_given_source",
    "lex_target_given_source",
)

_LINK = re.compile(r"([0-9]{1,9})-([0-9]{1,9})")
_OLD_LINKS = re.compile(r"\(([0-9]{1,9}(?:,[0-9]{1,9})*)?\)")
_LARGEST = 1e38  # Moses holds a score in 32 bits
LOWEST_LOG = -100.0  # and takes this for the logarithm of zero
_SMALLEST = math.exp(LOWEST_LOG)


class Entry(NamedTuple):
    """A phrase pair or a rule. Its text is as in smtdb's tables, its scores in Moses's order."""

    source: str
    target: str
    scores: Sequence[float]
    links: str = ""
    frequency: float | None = None
    lhs: str = ""
    tree: str = ""


def score_columns(count: int) -> tuple[str, ...]:
    """What the first of so many scores are. Moses leaves out the lexical weights if told to."""
    if count >= len(SCORE_ORDER):
        return SCORE_ORDER
    return SCORE_ORDER[::2] if count > 1 else SCORE_ORDER[2:3]


def read_phrases(
    lines: Iterable[str], path: FilePath, score_count: int | None = None
) -> Iterator[Entry]:
    for _, entry, _ in read_entries(lines, path, score_count):
        if "&#x" in entry.source or "&#x" in entry.target:
            yield entry._replace(source=unescape(entry.source), target=unescape(entry.target))
        else:
            yield entry


def read_entries(
    lines: Iterable[str], path: FilePath, score_count: int | None
) -> Iterator[tuple[int, Entry, str]]:
    """Each line's number, its entry with the text as written, and its properties."""
    for number, fields in numbered_fields(lines):
        if len(fields) < 3:
            problem = "expected `source ||| target ||| scores`; correct or remove the line"
            raise InputError.at(path, number, problem)
        if len(fields) == 5 and fields[2].lstrip().startswith("("):
            fields = [*fields[:2], fields[4], _from_old_links(fields[2])]
        source, target, scores, links, counts, _, properties, *_ = [*fields, "", "", "", ""]
        source, target = _spaced(source), _spaced(target)
        values = probabilities(scores, path, number, score_count)
        score_count = len(values)
        try:
            links, last_source, last_target = _checked_links(links)
            if last_source > source.count(" ") or last_target >= target.count(" ") + bool(target):
                raise ValueError("a link points past the end of its phrase; count from 0")
            frequency = _pair_count(counts)
        except ValueError as problem:
            raise InputError.at(path, number, str(problem)) from None
        yield number, Entry(source, target, values, links, frequency), properties


def numbered_fields(lines: Iterable[str]) -> Iterator[tuple[int, list[str]]]:
    return ((number, line.split("|||")) for number, line in enumerate(lines, 1) if line.strip())


def phrase(field: str) -> str:
    return unescape(_spaced(field))


def _spaced(field: str) -> str:
    text = field.strip(" ")
    return " ".join(split_tokens(text)) if "  " in text or "\t" in text or "\r" in text else text


def probabilities(field: str, path: FilePath, line: int, count: int | None) -> list[float]:
    words = field.split()
    try:
        values = list(map(float, words))
    except ValueError:
        values = [math.nan]
    if not values or not sum(values) < _LARGEST or min(values) < 0:  # the sum catches NaN
        raise InputError.at(
            path,
            line,
            f"expected scores such as `0.5 0.02`, but found {' '.join(words)[:60]!r};"
            " write probabilities, not their logarithms",
        )
    if count is not None and len(values) != count:
        problem = f"the number of scores is {len(values)}, not {count}; give every line {count}"
        raise InputError.at(path, line, f"{problem}, or correct moses.ini if it names this file")
    return values


@lru_cache(maxsize=1 << 14)
def parse_links(field: str) -> list[Link]:
    links = set()
    for word in field.split():
        if not (link := _LINK.fullmatch(word)):
            raise ValueError(f"{word[:40]!r} is not a link; write links like 0-0 1-2")
        links.add((int(link[1]), int(link[2])))
    return sorted(links)


@lru_cache(maxsize=1 << 14)
def _checked_links(field: str) -> tuple[str, int, int]:
    """The links in order, and the last source and target positions that they use."""
    links = parse_links(field)
    return format_links(links), links[-1][0] if links else -1, max([-1, *(j for _, j in links)])


def _from_old_links(field: str) -> str:
    """Tables from before 2009 list each source word's targets: `(0) () (1,2)`."""
    groups = [_OLD_LINKS.fullmatch(word) for word in field.split()]
    if not all(groups):
        return field  # to be reported as it was written
    targets = [group[1].split(",") if group and group[1] else [] for group in groups]
    return " ".join(f"{i}-{j}" for i, own in enumerate(targets) for j in own)


def _pair_count(field: str) -> float | None:
    counts = field.split()
    if len(counts) < 3:
        return None
    try:
        count = float(counts[2])
    except ValueError:
        count = math.nan
    if not 0 <= count < math.inf:
        raise ValueError(f"{counts[2][:40]!r} is not a count; correct it")
    return count


def weighted(scores: Sequence[float], weights: Sequence[float]) -> float:
    """Σ weight × log score. With no weights, each is 1."""
    logs = [math.log(score) if score > _SMALLEST else LOWEST_LOG for score in scores]
    return sum(map(mul, logs, weights)) if weights else sum(logs)


def format_numbers(numbers: Iterable[float]) -> str:
    return " ".join([f"{number:.9g}" for number in numbers])
