"""One sentence, ready for any of the phrase decoders."""

from typing import Any, NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints
from smtdb.decode.future import future_costs
from smtdb.decode.neural import ABSENT, Neural, estimate_rows
from smtdb.decode.options import Options, rank
from smtdb.decode.problem import Rows, Weights
from smtdb.lm.automaton import LanguageModels

_NO_OPENING = np.zeros((0, 3), np.int64)


class PhraseProblem(NamedTuple):
    length: int
    longest: int  # source phrase
    rows: Rows
    spans: Ints  # each row's start and end; every single word has a row
    table: Options
    future: Floats
    lms: LanguageModels
    neural: Neural
    weights: Weights
    opening: Ints = _NO_OPENING  # the option, start and end of each step that is already taken


def span_number(length: int, start: Any, words: Any) -> Any:
    """A span's set of rivals."""
    return (words - 1) * length + start


def pose(
    length: int,
    rows: Rows,
    spans: Ints,
    lms: LanguageModels,
    neural: Neural,
    weights: Weights,
    table_limit: int,
    typed_rows: int = 0,
) -> PhraseProblem:
    """The last `typed_rows` serve only an opening: search does not choose them."""
    hints, free = np.zeros(len(spans)), slice(len(spans) - typed_rows)
    if neural is not ABSENT:
        estimate_rows(neural, rows.targets.starts, hints)
    words = spans[:, 1] - spans[:, 0]
    longest, rivals = int(words.max()), span_number(length, spans[:, 0], words)
    rivals[free.stop :] = length * longest
    table = rank(rows, rivals, length * longest + 1, lms, weights, table_limit, hints)
    future = future_costs(length, spans[free], table.options["estimate"][free])
    return PhraseProblem(length, longest, rows, spans, table, future, lms, neural, weights)
