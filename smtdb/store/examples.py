"""Finding the training pairs that an entry came from.

Both sides of the entry are placed in a pair in every possible way. Two placements belong together
if their words touch the same links, and so does each gap and its partner: that is what it means
for a phrase pair or a rule to be consistent with the alignment.
"""

import json
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from smtdb.grammar import symbols
from smtdb.store.database import Row, Store

Span = tuple[int, int]
Link = tuple[int, int]
Pattern = Sequence[str | int]  # words, and gaps by their numbers

_SIDES = ("source", "target")
_SCANNED_FIRST = 3000  # pairs, in which a common entry has examples enough
_IDS_AT_ONCE = 1000
_WIDEST_GAP = 30
_MOST_PLACEMENTS = 5000  # of one side in one pair


@dataclass(frozen=True)
class Example:
    id: int  # in `sentence_pairs`
    source_tokens: list[str]
    target_tokens: list[str]
    links: list[Link]
    source_span: Span
    target_span: Span
    source_gaps: list[Span]  # of a rule, by their numbers
    target_gaps: list[Span]


class _Placement(NamedTuple):
    span: Span
    gaps: dict[int, Span]


def pattern_of(text: str, *, is_rule: bool) -> Pattern:
    if not is_rule:
        return text.split(" ")
    return [part if isinstance(part, str) else part.number for part in symbols.parse(text)]


def find(store: Store, table: str, source: str, target: str, limit: int) -> list[Example]:
    if not (source and target and limit):
        return []
    patterns = [pattern_of(side, is_rule=table == "hiero_rules") for side in (source, target)]
    with closing(_candidates(store, patterns)) as candidates:
        found = (_example(row, patterns, table == "lexicon") for row in candidates)
        return list(islice(filter(None, found), limit))


def _candidates(store: Store, patterns: Sequence[Pattern]) -> Generator[Row, None, None]:
    """Pairs that hold every run of words. Longer runs are rarer, so they are tested first."""
    runs = [(side, run) for side, p in zip(_SIDES, patterns, strict=True) for run in _runs(p)]
    runs.sort(key=lambda item: -len(item[1]))
    tests = [f"instr({side}, :run{n})" for n, (side, _) in enumerate(runs)]
    tests += [f"instr(' ' || {s} || ' ', ' ' || :run{n} || ' ')" for n, (s, _) in enumerate(runs)]
    values = {f"run{n}": run for n, (_, run) in enumerate(runs)}
    for among, ids in _places(store, {(side, w) for side, run in runs for w in run.split(" ")}):
        query = (
            "SELECT id, source, target, (SELECT group_concat(source_index || ',' || target_index)"
            " FROM alignments WHERE sentence_id = id) FROM sentence_pairs"
            f" WHERE {among} AND {' AND '.join(tests) or 'false'} ORDER BY id"
        )
        with closing(store.execute(query, values | {"ids": ids})) as rows, store.explained():
            yield from rows


def _places(store: Store, words: set[tuple[str, str]]) -> Iterator[tuple[str, object]]:
    """Where to look, in order: a condition on `id`, and the value of its parameter."""
    yield "id <= :ids", _SCANNED_FIRST
    from smtdb.store import word_index  # it needs NumPy

    last = word_index.last_id(store)
    ids = word_index.candidates(store, words) if last > _SCANNED_FIRST else None
    if ids is not None:
        ids = ids[(ids > _SCANNED_FIRST) & (ids <= last)]
        for first in range(0, len(ids), _IDS_AT_ONCE):
            batch = ids[first : first + _IDS_AT_ONCE].tolist()
            yield "id IN (SELECT value FROM json_each(:ids))", json.dumps(batch)
    yield "id > :ids", _SCANNED_FIRST if ids is None else last


def _runs(pattern: Pattern) -> list[str]:
    text = " ".join(part if isinstance(part, str) else "\n" for part in pattern)
    return [run.strip(" ") for run in text.split("\n") if run.strip(" ")]


def _example(row: Row, patterns: Sequence[Pattern], one_link: bool) -> Example | None:
    id, source, target, link_text = row
    if link_text is None:
        return None
    numbers = list(map(int, link_text.split(",")))
    links = list(zip(numbers[::2], numbers[1::2], strict=True))
    source_tokens, target_tokens = source.split(" "), target.split(" ")
    sources, targets = (
        _placements(patterns[0], source_tokens),
        _placements(patterns[1], target_tokens),
    )
    if one_link:
        linked = ((f, e) for f in sources for e in targets if (f.span[0], e.span[0]) in links)
        match = next(linked, None)
    else:
        match = _consistent(sources, targets, links)
    if match is None:
        return None
    gaps = ([span for _, span in sorted(side.gaps.items())] for side in match)
    return Example(id, source_tokens, target_tokens, links, match[0].span, match[1].span, *gaps)


def _consistent(
    sources: list[_Placement], targets: list[_Placement], links: list[Link]
) -> tuple[_Placement, _Placement] | None:
    by_links = {_touched(target, links, 1): target for target in reversed(targets)}
    for source in sources:
        touched = _touched(source, links, 0)
        if all(touched) and touched in by_links:
            return source, by_links[touched]
    return None


def _touched(place: _Placement, links: list[Link], side: int) -> tuple[tuple[Link, ...], ...]:
    """The links of the whole placement, and then those of each gap."""
    spans = [place.span, *(span for _, span in sorted(place.gaps.items()))]
    return tuple(tuple([link for link in links if a <= link[side] < b]) for a, b in spans)


def _placements(pattern: Pattern, tokens: list[str]) -> list[_Placement]:
    """The narrowest first."""
    first = pattern[0]
    found = (
        _Placement((start, end), gaps)
        for start, token in enumerate(tokens)
        if token == first or isinstance(first, int)
        for end, gaps in _match(pattern, tokens, start)
    )
    return sorted(islice(found, _MOST_PLACEMENTS), key=lambda place: place.span[1] - place.span[0])


def _match(pattern: Pattern, tokens: list[str], at: int) -> Iterator[tuple[int, dict[int, Span]]]:
    """Where the pattern can end if it begins at `at`, and what its gaps then cover."""
    for place, part in enumerate(pattern):
        if isinstance(part, int):
            for end in range(at + 1, min(at + _WIDEST_GAP, len(tokens)) + 1):
                for last, gaps in _match(pattern[place + 1 :], tokens, end):
                    yield last, {part: (at, end), **gaps}
            return
        if at == len(tokens) or tokens[at] != part:
            return
        at += 1
    yield at, {}
