"""One sentence, ready for any of the phrase decoders."""

from typing import Any, NamedTuple

from smtdb.arrays import Floats, Ints
from smtdb.decode.future import future_costs
from smtdb.decode.language import LanguageModels
from smtdb.decode.options import Options, rank
from smtdb.decode.problem import Rows, Weights


class PhraseProblem(NamedTuple):
    length: int
    longest: int  # source phrase
    rows: Rows
    spans: Ints  # each row's start and end; every single word has a row
    table: Options
    future: Floats
    lms: LanguageModels
    weights: Weights


def span_number(length: int, start: Any, words: Any) -> Any:
    """A span's set of rivals."""
    return (words - 1) * length + start


def pose(
    length: int, rows: Rows, spans: Ints, lms: LanguageModels, weights: Weights, table_limit: int
) -> PhraseProblem:
    words = spans[:, 1] - spans[:, 0]
    longest, rivals = int(words.max()), span_number(length, spans[:, 0], words)
    table = rank(rows, rivals, length * longest, lms, weights, table_limit)
    future = future_costs(length, spans, table.options["estimate"])
    return PhraseProblem(length, longest, rows, spans, table, future, lms, weights)
