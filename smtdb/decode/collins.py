"""Collins's model and beam decoder.

A derivation p1 … pL is valid if it translates each word once, and no jump |t(pk) + 1 - s(pk+1)|,
the first included, is longer than d. Its score is

    h(e(y)) + Σ g(pk) + Σ η |t(pk) + 1 - s(pk+1)|

where h is a trigram model's score. A state is (e1, e2, bits, r, α): the last two words, the
translated positions, the end of the last phrase, and the score. States that agree but for α are
recombined, and those within β of their stack's best α are expanded. There is no future cost, no
lexicalised reordering, and no end-of-sentence word.
"""

from collections.abc import Sequence

import numpy as np

from smtdb.decode import stack
from smtdb.decode.hypergraph import NONE
from smtdb.decode.hypotheses import LAST_TWO_WORDS, Rules
from smtdb.decode.phrase_problem import PhraseProblem
from smtdb.decode.problem import Forest

LM_ORDER = 3
DEFAULT_BETA = 4.0


def validity(rules: Rules) -> Rules:
    return rules._replace(keep_gap_in_reach=False, score_sentence_end=False, history=LAST_TWO_WORDS)


def search(problem: PhraseProblem, rules: Rules) -> Forest:
    problem, rules = problem._replace(future=np.zeros_like(problem.future)), validity(rules)
    forest = stack.search(problem, rules)
    if forest.goal != NONE:
        return forest
    # The beam held only states that had left a word out of reach. Try again without those.
    return stack.search(problem, rules._replace(keep_gap_in_reach=True))


def fault(
    spans: Sequence[tuple[int, int]], length: int, distortion_limit: int, keep_gap_in_reach: bool
) -> str | None:
    """Why phrases over these half-open spans, in this order, are not a valid derivation."""
    translated: set[int] = set()
    last_end = 0
    for start, end in spans:
        if not 0 <= start < end <= length:
            return f"the span {start}-{end} is not inside a sentence of {length} words"
        if twice := translated.intersection(range(start, end)):
            return f"word {min(twice)} is translated twice"
        if (distance := abs(start - last_end)) > distortion_limit:
            return (
                f"the jump to the span {start}-{end} is {distance} words,"
                f" past the distortion limit of {distortion_limit}"
            )
        gap = min(set(range(length)) - translated)
        if keep_gap_in_reach and gap < start and end - gap > distortion_limit:
            return f"the span {start}-{end} leaves word {gap} beyond the distortion limit"
        translated.update(range(start, end))
        last_end = end
    missing = set(range(length)) - translated
    return f"word {min(missing)} is not translated" if missing else None
