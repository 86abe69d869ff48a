"""The pairs of spans that are consistent with the links.

A source span and a target span are consistent if a link lies inside both, and no link has one end
inside and the other outside. So a pair may take in the unlinked words at its edges.
"""

import numpy as np

from smtdb.arrays import Ints
from smtdb.compiled import in_place, inlined
from smtdb.limits import MAX_TOKENS
from smtdb.phrases import ragged
from smtdb.phrases.bitext import Bitext, Reach

# The columns of a table of span pairs. Spans are half-open, and count from their sentence's start.
PAIR, SOURCE_START, SOURCE_END, TARGET_START, TARGET_END = range(5)

# Sparse links and wide limits can make one sentence pair yield billions. Such a pair is skipped.
MAX_YIELD = 2_000_000


def count_span_pairs(bitext: Bitext, longest: int) -> Ints:
    """How many each sentence pair has. Counting stops soon after `MAX_YIELD`."""
    counts = np.zeros(bitext.size, np.int64)
    seeds, nowhere = _every_start(bitext, longest), np.empty((0, 5), np.int32)
    _find(bitext.source_reach, bitext.target_reach, seeds, longest, nowhere, counts)
    return counts


def span_pairs(bitext: Bitext, longest: int) -> Ints:
    """All that have at most `longest` words a side, in the order of their columns."""
    seeds = _every_start(bitext, longest)
    return span_pairs_from(bitext.source_reach, bitext.target_reach, seeds, longest)


def span_pairs_from(source: Reach, target: Reach, seeds: Ints, longest: int) -> Ints:
    """Those that grow from seeds: rows of sentence pair, source start, least and most words."""
    room = 8 * len(seeds)
    while True:
        spans = np.empty((room, 5), np.int32)
        counts = np.zeros(len(source.starts) - 1, np.int64)
        found = _find(source, target, seeds, longest, spans, counts)
        if found <= room:
            return spans[:found]
        room = found


def span_keys(pairs: Ints, starts: Ints, ends: Ints) -> Ints:
    """One number for each span, which sorts by sentence pair, start and end."""
    return (pairs.astype(np.int64) * (MAX_TOKENS + 1) + starts) * (MAX_TOKENS + 1) + ends


def _every_start(bitext: Bitext, longest: int) -> Ints:
    pairs = ragged.owners_of(bitext.source.starts)
    seeds = np.empty((len(pairs), 4), np.int64)
    seeds[:, 0], seeds[:, 1] = pairs, np.arange(len(pairs)) - bitext.source.starts[pairs]
    seeds[:, 2:] = 1, longest
    return seeds


@in_place
def _find(
    source: Reach, target: Reach, seeds: Ints, longest: int, spans: Ints, counts: Ints
) -> int:
    """Write as many as `spans` has room for, and count them all."""
    found = 0
    for seed in range(seeds.shape[0]):
        pair, start = seeds[seed, 0], seeds[seed, 1]
        base, last_end = source.starts[pair], source.starts[pair + 1] - source.starts[pair]
        first, last = MAX_TOKENS, -1  # the target positions that the source span is linked to
        for end in range(start + 1, min(start + seeds[seed, 3], last_end) + 1):
            first = min(first, int(source.first[base + end - 1]))
            last = max(last, int(source.last[base + end - 1]))
            if last - first >= longest or counts[pair] > MAX_YIELD:
                break
            if last < 0 or end - start < seeds[seed, 2]:
                continue
            if _links_stay_inside(target, pair, first, last, start, end):
                more = _add_widenings(target, pair, start, end, first, last, longest, spans, found)
                counts[pair] += more
                found += more
    return found


@inlined
def _links_stay_inside(
    target: Reach, pair: int, first: int, last: int, start: int, end: int
) -> bool:
    for token in range(target.starts[pair] + first, target.starts[pair] + last + 1):
        if target.first[token] < start or target.last[token] >= end:
            return False
    return True


@inlined
def _add_widenings(
    target: Reach,
    pair: int,
    start: int,
    end: int,
    first: int,
    last: int,
    longest: int,
    spans: Ints,
    found: int,
) -> int:
    """Add the target span from `first` to `last`, and each that unlinked words widen it to."""
    base, length = target.starts[pair], target.starts[pair + 1] - target.starts[pair]
    lowest, highest, row = first, last, found
    while lowest > 0 and last - lowest + 1 < longest and target.last[base + lowest - 1] < 0:
        lowest -= 1
    while highest + 1 < min(length, first + longest) and target.last[base + highest + 1] < 0:
        highest += 1
    for target_start in range(lowest, first + 1):
        for target_end in range(last + 1, min(highest + 1, target_start + longest) + 1):
            if row < spans.shape[0]:
                spans[row, PAIR] = pair
                spans[row, SOURCE_START], spans[row, SOURCE_END] = start, end
                spans[row, TARGET_START], spans[row, TARGET_END] = target_start, target_end
            row += 1
    return row - found
