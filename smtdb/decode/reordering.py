"""The two reordering features: the distance of a jump, and a phrase pair's own preferences."""

from smtdb.arrays import Floats, Ints
from smtdb.compiled import in_place, inlined

MONOTONE, SWAP, DISCONTINUOUS = range(3)
NEXT = 3  # where a pair's scores for what follows it begin, after those for what precedes it


@inlined
def jump(last_end: int, start: int) -> int:
    """The signed distance to a phrase from the one translated before it."""
    return start - last_end


@inlined
def orientation(last_start: int, last_end: int, start: int, end: int) -> int:
    if start == last_end:
        return MONOTONE
    return SWAP if end == last_start else DISCONTINUOUS


@in_place
def reordering_features(
    options: Ints,
    starts: Ints,
    spans: Ints,
    scores: Floats,
    final_end: int,
    jumps: Floats,
    out: Floats,
) -> None:
    """Each step's jump and orientation scores, for derivations given as options in target order.

    The last step also jumps to `final_end`, unless that is negative.
    """
    for derivation in range(starts.shape[0] - 1):
        last, last_start, last_end = -1, 0, 0
        for step in range(starts[derivation], starts[derivation + 1]):
            option = options[step]
            start, end = spans[option, 0], spans[option, 1]
            jumps[step] = abs(jump(last_end, start))
            kind = orientation(last_start, last_end, start, end)
            out[step, kind] = scores[option, kind]
            if last >= 0:
                out[step - 1, NEXT + kind] = scores[last, NEXT + kind]
            last, last_start, last_end = option, start, end
        if final_end >= 0 and last >= 0:
            jumps[starts[derivation + 1] - 1] += abs(jump(last_end, final_end))
