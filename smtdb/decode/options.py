"""A sentence's options: scored, ranked among their rivals, and cut to the table limit."""

from typing import NamedTuple

import numpy as np

from smtdb.arrays import Flags, Floats, Ints
from smtdb.compiled import in_place, inlined
from smtdb.decode.containers import Records, mix, records, zeroed
from smtdb.decode.problem import Rows, Weights
from smtdb.decode.reordering import NEXT
from smtdb.lm.automaton import NO_CONTEXT, LanguageModels, advance

_OPTION = np.dtype(
    [
        ("score", "f8"),  # its weighted local features
        ("estimate", "f8"),  # with the language models' scores of its words, out of context
        ("outlook", "i8"),  # a signature of its scores for what follows it
        ("first_word", "i4"),
        ("end_word", "i4"),
    ]
)
_WORD = np.dtype(
    [
        ("rest", "f8"),  # the score of the phrase's later words, out of context
        ("number", "i4"),
        ("state", "i4"),  # after this word, out of context
    ]
)
_PART = np.dtype([("first", "i4"), ("end", "i4")])


class Options(NamedTuple):
    """An option has the number of its row. Its rivals are the rows that fit the same place."""

    options: Records
    words: Records  # [word, language model]
    orientations: Floats  # weighted; the extra last row, of zeros, serves the empty hypothesis
    ranked: Ints  # each set of rivals, best first; -1 where the table limit leaves a place unused
    rivals: Records  # each set's part of `ranked`

    def usable(self) -> Flags:
        flags = np.zeros(len(self.ranked) + 1, np.bool_)
        flags[self.ranked] = True
        return flags[:-1]


def rank(
    rows: Rows,
    rivals: Ints,
    sets: int,
    lms: LanguageModels,
    weights: Weights,
    table_limit: int,
    hints: Floats | float = 0.0,
) -> Options:
    """`rivals` numbers each row's set, from 0 to `sets`. The rows of a set are neighbours.

    `hints` are added to the estimates.
    """
    count = len(rivals)
    orientations = np.zeros((count + 1, 6))
    np.multiply(rows.orientations, weights.orientation, out=orientations[:-1])
    table = Options(
        records(count, _OPTION),
        records(rows.lm_words.shape, _WORD),
        orientations,
        np.full(count, -1, np.int32),
        zeroed(sets, _PART),
    )
    table.options["estimate"] = hints
    _rank(rows, rivals, lms, weights, table_limit or count, table)
    return table


@in_place
def _rank(
    rows: Rows, rivals: Ints, lms: LanguageModels, weights: Weights, limit: int, table: Options
) -> None:
    options, ranked = table.options, table.ranked
    for row in range(rivals.shape[0]):
        _score(rows, row, lms, weights, table)
        part = table.rivals[rivals[row]]
        if part.end == 0:
            part.first = part.end = row
        place, full = part.end, part.first + limit
        while place > part.first and options[ranked[place - 1]].estimate < options[row].estimate:
            if place < full:
                ranked[place] = ranked[place - 1]
            place -= 1
        if place < full:
            ranked[place] = row
        part.end = min(part.end + 1, full)


@inlined
def _score(rows: Rows, row: int, lms: LanguageModels, weights: Weights, table: Options) -> None:
    option = table.options[row]
    option.first_word, option.end_word = rows.targets.starts[row], rows.targets.starts[row + 1]
    option.score, option.outlook = 0.0, 0
    for feature in range(weights.local.shape[0]):
        option.score += weights.local[feature] * rows.features[row, feature]
    for kind in range(3):
        option.outlook = mix(option.outlook, int(table.orientations[row, NEXT + kind] * 1e12))
    option.estimate += option.score
    for lm in range(weights.lm.shape[0]):
        state, total = NO_CONTEXT, 0.0
        for place in range(option.first_word, option.end_word):
            word = table.words[place, lm]
            word.number = rows.lm_words[place, lm]
            if rows.targets.words[place] < 0:  # a gap
                state = NO_CONTEXT
            else:
                score, state = advance(lms, lm, state, word.number)
                total += score
            word.state, word.rest = state, -total
        for place in range(option.first_word, option.end_word):
            table.words[place, lm].rest += total
        option.estimate += weights.lm[lm] * total


@inlined
def score_in_context(
    lms: LanguageModels, lm: int, state: int, table: Options, row: int
) -> tuple[float, int]:
    """An option's language model score after `state`, and the state after it.

    Once the state is the one that the words reach by themselves, the rest is already known.
    """
    option, total = table.options[row], 0.0
    for place in range(option.first_word, option.end_word):
        word = table.words[place, lm]
        score, state = advance(lms, lm, state, word.number)
        total += score
        if state == word.state:
            return total + word.rest, table.words[option.end_word - 1, lm].state
    return total, state
