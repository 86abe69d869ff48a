"""Future cost: an estimate of the score of the words that a hypothesis has yet to translate.

It lets a hypothesis that began with the hard words compete with one that began with the easy ones.
"""

import numpy as np

from smtdb.arrays import Floats, Ints
from smtdb.compiled import in_place, inlined


def future_costs(length: int, spans: Ints, estimates: Floats) -> Floats:
    """The estimate of each span's best cover by options side by side:

    future[i, k] = max(its best option, max over j of future[i, j] + future[j, k])
    """
    future = np.full((length + 1, length + 1), -np.inf)
    np.maximum.at(future.reshape(-1), spans[:, 0] * (length + 1) + spans[:, 1], estimates)
    _combine_spans(future)
    return future


@in_place
def _combine_spans(future: Floats) -> None:
    for end in range(future.shape[0]):
        future[end, end] = 0.0
        for start in range(end - 2, -1, -1):
            for middle in range(start + 1, end):
                both = future[start, middle] + future[middle, end]
                future[start, end] = max(future[start, end], both)


@inlined
def change_in_future(future: Floats, gap_start: int, start: int, end: int, gap_end: int) -> float:
    """What translating start..end, inside a run of untranslated words, does to the estimate."""
    return float(future[gap_start, start] + future[end, gap_end] - future[gap_start, gap_end])
