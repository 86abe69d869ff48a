"""Fisher's exact test of a phrase pair (Johnson et al. 2007).

If f and e occurred independently in N sentence pairs, how often they meet would be hypergeometric:

    p = Σ over k ≥ c(f,e) of  C(c(f), k) · C(N − c(f), c(e) − k) / C(N, c(e))

A pair whose sides occur once, together, has p = 1 / N. To be significant a pair must beat that.
"""

import math
from functools import lru_cache

_NEGLIGIBLE = 1e-9


def is_significant(together: float, sources: float, targets: float, pairs: int) -> bool:
    """The counts are those of the table, which stand in for counts of sentence pairs."""
    counts = (math.ceil(count - _NEGLIGIBLE) for count in (together, sources, targets))
    return log_p_value(*counts, pairs) < -math.log(pairs) - 1e-6


@lru_cache(1 << 16)
def log_p_value(together: int, sources: int, targets: int, pairs: int) -> float:
    sources, targets = (min(max(count, together), pairs) for count in (sources, targets))
    together = min(together, pairs)
    if together * pairs <= sources * targets:  # no more than chance, so p is at least about half
        return 0.0
    first = _log_choose(sources, together) + _log_choose(pairs - sources, targets - together)
    total = term = 1.0
    for k in range(together, min(sources, targets)):
        term *= (sources - k) * (targets - k) / ((k + 1) * (pairs - sources - targets + k + 1))
        total += term
        if term < _NEGLIGIBLE:
            break
    return first - _log_choose(pairs, targets) + math.log(total)


def _log_choose(n: int, k: int) -> float:
    return math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)
