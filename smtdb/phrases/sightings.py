"""Writing out each place where a phrase pair or a rule was seen.

A sighting is a row of indexes into a table of span pairs: first the whole, then its gaps in source
order, and `NO_GAP` for the rest of the row. A phrase pair is a sighting with no gaps.
"""

from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints, Sentences
from smtdb.compiled import in_place, inlined
from smtdb.phrases.bitext import Bitext
from smtdb.phrases.lexical import WordTable
from smtdb.phrases.records import Records
from smtdb.phrases.spans import PAIR, SOURCE_END, SOURCE_START, TARGET_END, TARGET_START

NO_GAP = -1
MAX_SYMBOLS = 32  # on a side; the link i-j is the symbol i·MAX_SYMBOLS + j
LINK_TEXTS = [f"{i}-{j}" for i in range(MAX_SYMBOLS) for j in range(MAX_SYMBOLS)]


class Symbols(NamedTuple):
    """What one side is written with."""

    of_word: Ints  # int32
    of_span: Ints  # int32: the symbol of each span pair as gap 1. Gap 2 is the next, and so on.


def write_out(
    bitext: Bitext,
    table: WordTable,
    spans: Ints,
    sightings: Ints,
    source_symbols: Symbols,
    target_symbols: Symbols,
) -> Records:
    """The source, the target, the links and the lexical weights of each sighting."""
    source_factors, target_factors = table.factors(bitext)
    f, lex_f = _side(bitext.source, source_factors, source_symbols, spans, SOURCE_START, sightings)
    e, lex_e = _side(bitext.target, target_factors, target_symbols, spans, TARGET_START, sightings)
    return Records(
        {"source": f, "target": e, "links": _links(bitext, spans, sightings)},
        {"lex_target_given_source": lex_e, "lex_source_given_target": lex_f},
    )


def with_gaps(
    tokens: Ints, factors: Floats, firsts: Ints, ends: Ints, gap_symbols: Ints, sightings: Ints
) -> tuple[Sentences, Floats]:
    """Each sighting's tokens with a symbol for each gap, and the product of their factors."""
    out, weights = _room(ends - firsts, sightings), np.empty(len(sightings))
    _write_side(tokens, factors, firsts, ends, gap_symbols, sightings, *out, weights)
    return Sentences(out.words[: out.starts[-1]], out.starts), weights


def _room(widths: Ints, sightings: Ints) -> Sentences:
    """Enough for every sighting to fill its whole span. Pages left untouched cost nothing."""
    words = np.empty(widths[sightings[:, 0]].sum(), np.int32)
    return Sentences(words, np.zeros(len(sightings) + 1, np.int64))


def _side(
    side: Sentences, factors: Floats, symbols: Symbols, spans: Ints, column: int, sightings: Ints
) -> tuple[Sentences, Floats]:
    bases = side.starts[spans[:, PAIR]]
    firsts, ends = bases + spans[:, column], bases + spans[:, column + 1]
    return with_gaps(symbols.of_word[side.words], factors, firsts, ends, symbols.of_span, sightings)


def _links(bitext: Bitext, spans: Ints, sightings: Ints) -> Sentences:
    bases, link_starts = bitext.source.starts[spans[:, PAIR]], bitext.link_starts
    widths = link_starts[bases + spans[:, SOURCE_END]] - link_starts[bases + spans[:, SOURCE_START]]
    out = _room(widths, sightings)
    _write_links(bases, link_starts, bitext.links.target, spans, sightings, *out)
    return Sentences(out.words[: out.starts[-1]], out.starts)


@in_place
def _write_side(
    tokens: Ints,
    factors: Floats,
    firsts: Ints,
    ends: Ints,
    gap_symbols: Ints,
    sightings: Ints,
    words: Ints,
    starts: Ints,
    weights: Floats,
) -> None:
    size = 0
    for k in range(sightings.shape[0]):
        token, weight = firsts[sightings[k, 0]], 1.0
        while token < ends[sightings[k, 0]]:
            number = 0
            for n in range(1, sightings.shape[1]):
                if sightings[k, n] != NO_GAP and firsts[sightings[k, n]] == token:
                    number = n
            if number:
                words[size] = gap_symbols[sightings[k, number]] + number - 1
                token = ends[sightings[k, number]]
            else:
                words[size] = tokens[token]
                weight *= factors[token]
                token += 1
            size += 1
        starts[k + 1], weights[k] = size, weight


@in_place
def _write_links(
    bases: Ints,
    link_starts: Ints,
    link_ends: Ints,
    spans: Ints,
    sightings: Ints,
    words: Ints,
    starts: Ints,
) -> None:
    size = 0
    for k in range(sightings.shape[0]):
        whole = sightings[k, 0]
        position, row, number = spans[whole, SOURCE_START], 0, 1
        while position < spans[whole, SOURCE_END]:
            gap = sightings[k, number] if number < sightings.shape[1] else NO_GAP
            if gap != NO_GAP and spans[gap, SOURCE_START] == position:
                words[size] = row + _target_place(spans, sightings, k, spans[gap, TARGET_START])
                position, number, size = spans[gap, SOURCE_END], number + 1, size + 1
            else:
                token = bases[whole] + position
                for link in range(link_starts[token], link_starts[token + 1]):
                    words[size] = row + _target_place(spans, sightings, k, link_ends[link])
                    size += 1
                position += 1
            row += MAX_SYMBOLS
        starts[k + 1] = size


@inlined
def _target_place(spans: Ints, sightings: Ints, k: int, position: int) -> int:
    """Where a target position falls in the rule, in which each gap is one symbol."""
    place: int = position - spans[sightings[k, 0], TARGET_START]
    for n in range(1, sightings.shape[1]):
        gap = sightings[k, n]
        if gap != NO_GAP and spans[gap, TARGET_END] <= position:
            place -= spans[gap, TARGET_END] - spans[gap, TARGET_START] - 1
    return place
