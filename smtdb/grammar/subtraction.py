"""Making rules by subtracting smaller span pairs from a larger one.

If `werde Ihnen die Anmerkungen aushändigen → shall be passing on to you some comments` and
`Ihnen die Anmerkungen → to you some comments` are both consistent with the links, then
`werde X aushändigen → shall be passing on X` is a rule.
"""

import numpy as np

from smtdb.arrays import Flags, Ints, starts_of
from smtdb.compiled import in_place, inlined
from smtdb.grammar.limits import RuleLimits
from smtdb.phrases.bitext import Bitext
from smtdb.phrases.sightings import NO_GAP
from smtdb.phrases.spans import MAX_YIELD, PAIR, SOURCE_END, SOURCE_START, TARGET_END, TARGET_START

# Here source positions count from the start of the bitext, and a span pair has two more columns.
_LINKS, _ROW = 5, 6
# The columns of the search's stack: a gap, and the sums of what the gaps before it cover.
_GAP, _SOURCE_COVERED, _TARGET_COVERED, _LINKS_COVERED = range(4)


def subtract(
    bitext: Bitext, spans: Ints, may_be_gap: Flags, limits: RuleLimits, room: int
) -> tuple[Ints, Ints]:
    """The first `room` sightings of rules, and how many each sentence pair has in all."""
    wholes = np.empty((len(spans), 7), np.int64)
    wholes[:, :_LINKS], wholes[:, _ROW] = spans, np.arange(len(spans))
    wholes[:, SOURCE_START : SOURCE_END + 1] += bitext.source.starts[spans[:, PAIR], None]
    link_starts = bitext.link_starts
    wholes[:, _LINKS] = link_starts[wholes[:, SOURCE_END]] - link_starts[wholes[:, SOURCE_START]]
    gaps = wholes[may_be_gap]
    gaps_from = starts_of(np.bincount(gaps[:, SOURCE_START], minlength=len(link_starts)))
    sightings = np.full((room, 1 + limits.gaps), NO_GAP, np.int32)
    counts, stack = np.zeros(bitext.size, np.int64), np.zeros((limits.gaps + 1, 4), np.int64)
    _enumerate(wholes, gaps, gaps_from, limits, stack, sightings, counts)
    return sightings, counts


@in_place
def _enumerate(
    wholes: Ints,
    gaps: Ints,
    gaps_from: Ints,  # for each source token, the first of `gaps` that starts there or later
    limits: RuleLimits,
    stack: Ints,
    sightings: Ints,
    counts: Ints,
) -> None:
    """A depth-first search that adds gaps from left to right."""
    found = 0
    for whole in range(wholes.shape[0]):
        pair, depth, free = wholes[whole, PAIR], 0, wholes[whole, SOURCE_START]
        while depth >= 0 and counts[pair] <= MAX_YIELD:
            if _is_rule(wholes, whole, stack, depth, limits):
                if found < sightings.shape[0]:
                    sightings[found, 0] = whole
                    for n in range(depth):
                        sightings[found, n + 1] = gaps[stack[n, _GAP], _ROW]
                counts[pair] += 1
                found += 1
            if depth < limits.gaps:
                stack[depth, _GAP] = gaps_from[free] - 1
            else:
                depth -= 1
            while depth >= 0 and not _next_gap(wholes, whole, gaps, stack, depth, limits):
                depth -= 1
            if depth >= 0:
                free = gaps[stack[depth, _GAP], SOURCE_END] + (0 if limits.adjacent_gaps else 1)
                depth += 1


@inlined
def _is_rule(wholes: Ints, whole: int, stack: Ints, depth: int, limits: RuleLimits) -> bool:
    """Whether the whole, less the first `depth` gaps of the stack, keeps to the limits."""
    source = wholes[whole, SOURCE_END] - wholes[whole, SOURCE_START] - stack[depth, _SOURCE_COVERED]
    target = wholes[whole, TARGET_END] - wholes[whole, TARGET_START] - stack[depth, _TARGET_COVERED]
    linked = wholes[whole, _LINKS] > stack[depth, _LINKS_COVERED]
    fits: bool = source <= min(limits.source_words, limits.source_symbols - depth)
    return (
        fits and target <= limits.target_words and (linked or (depth > 1 and not limits.needs_link))
    )


@inlined
def _next_gap(
    wholes: Ints, whole: int, gaps: Ints, stack: Ints, depth: int, limits: RuleLimits
) -> bool:
    """Move the gap at `depth` on to the next that fits beside the earlier ones, if there is one."""
    start, end = wholes[whole, SOURCE_START], wholes[whole, SOURCE_END]
    words = min(limits.source_words, limits.source_symbols - depth - 1)
    last_start = min(end - 1, start + stack[depth, _SOURCE_COVERED] + words)
    # No later gap can take up what the last one leaves over.
    least = end - start - stack[depth, _SOURCE_COVERED] - words if depth + 1 == limits.gaps else 0
    for gap in range(stack[depth, _GAP] + 1, gaps.shape[0]):
        if gaps[gap, SOURCE_START] > last_start:
            break
        size = gaps[gap, SOURCE_END] - gaps[gap, SOURCE_START]
        if size < least or gaps[gap, SOURCE_END] > end:
            continue
        first, after = gaps[gap, TARGET_START], gaps[gap, TARGET_END]
        fits = first >= wholes[whole, TARGET_START] and after <= wholes[whole, TARGET_END]
        for n in range(depth):
            other = stack[n, _GAP]
            fits &= after <= gaps[other, TARGET_START] or first >= gaps[other, TARGET_END]
        if fits:
            stack[depth, _GAP] = gap
            stack[depth + 1, _SOURCE_COVERED] = stack[depth, _SOURCE_COVERED] + size
            stack[depth + 1, _TARGET_COVERED] = stack[depth, _TARGET_COVERED] + after - first
            stack[depth + 1, _LINKS_COVERED] = stack[depth, _LINKS_COVERED] + gaps[gap, _LINKS]
            return True
    return False
