"""Which source words a typed prefix has translated.

A beam search over the prefix's words: each is written by a row, or else was simply typed, in place
of one source word or of none. So every prefix has an explanation, whatever words it has.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from difflib import SequenceMatcher
from functools import cache
from typing import NamedTuple

from smtdb.decode.phrase_problem import PhraseProblem
from smtdb.store.options import TARGET
from smtdb.translation.sheet import Sheet

_BEAM = 8
_FARTHEST = 8  # from the last phrase, for a source word that a typed one replaces

# In units of twice the language models' weight, so that they suit any scale of weights.
_TYPED_COST = 3.0
_REPLACING_COST = 4.0
_REPLACING_GAIN = 2.0  # the most by which the source word may be harder than the typed word
_LIKENESS_GAIN = 5.0


class Move(NamedTuple):
    start: int
    end: int
    option: int | None  # None: the word was simply typed
    typed: str = ""


class _Reading(NamedTuple):
    score: float  # with the future cost
    covered: int
    moves: tuple[Move, ...]


def readings(
    sheet: Sheet,
    words: Sequence[str],
    last_is_partial: bool,
    typed_last: str,
    estimate: Callable[[str], float],
    fold: Callable[[str], str],
) -> list[tuple[Move, ...]]:
    """The best ways to write the words. The last row may write more than was typed.

    `typed_last` is the last word made whole, for when no row writes it. `estimate` gives a word's
    weighted language model score.
    """
    problem: PhraseProblem = sheet.problem
    future, estimates = problem.future.tolist(), problem.table.options["estimate"].tolist()
    unit = 2 * float(abs(problem.weights.lm).sum()) or 1.0
    matches = _matches(sheet, list(map(fold, words)), last_is_partial, fold, estimates)

    @cache
    def remaining(covered: int) -> float:
        total, start = 0.0, 0
        for position in range(problem.length + 1):
            if position == problem.length or covered >> position & 1:
                total, start = total + future[start][position], position + 1
        return total

    def moves(place: int, last_end: int) -> Iterator[tuple[Move, int, float]]:
        for move, reach in matches[place]:
            yield move, reach, estimates[move.option or 0]
        word = typed_last if place == len(words) - 1 else words[place]
        own = estimate(word)
        yield Move(last_end, last_end, None, word), place + 1, own - unit * _TYPED_COST
        for start in range(max(last_end - _FARTHEST, 0), min(last_end + _FARTHEST, problem.length)):
            spared = future[start][start + 1]
            gain = min(-spared, unit * _REPLACING_GAIN - own) + spared
            likeness = _LIKENESS_GAIN * _likeness(word, sheet.tokens[start])
            score = own + gain + unit * (likeness - _TYPED_COST - _REPLACING_COST)
            yield Move(start, start + 1, None, word), place + 1, score

    beams: list[dict[tuple[int, int, str], _Reading]] = [{} for _ in range(len(words) + 1)]
    beams[0][0, 0, ""] = _Reading(remaining(0), 0, ())
    for place in range(len(words)):
        for reading in heapq.nlargest(_BEAM, beams[place].values(), key=lambda r: r.score):
            last_end = reading.moves[-1].end if reading.moves else 0
            for move, reach, gain in moves(place, last_end):
                taken = (1 << move.end) - (1 << move.start)
                change = (
                    -float("inf") if taken & reading.covered else remaining(reading.covered | taken)
                )
                if change == -float("inf"):
                    continue
                score = reading.score + gain + change - remaining(reading.covered)
                score -= problem.weights.distortion * abs(move.start - last_end)
                key = reading.covered | taken, move.end, str(move.option) * (reach == len(words))
                if key not in beams[reach] or score > beams[reach][key].score:
                    beams[reach][key] = _Reading(score, key[0], (*reading.moves, move))
    return [r.moves for r in heapq.nlargest(_BEAM, beams[-1].values(), key=lambda r: r.score)]


def _matches(
    sheet: Sheet,
    words: list[str],
    last_is_partial: bool,
    fold: Callable[[str], str],
    estimates: list[float],
) -> list[list[tuple[Move, int]]]:
    """For each place in the prefix, the best rows that fit there, and the place after each."""
    rests = [" ".join(words[place:]) for place in range(len(words))]
    places: dict[str, list[int]] = {}
    for place, word in enumerate(words):
        places.setdefault(word[:1], []).append(place)
    matches: list[list[tuple[Move, int]]] = [[] for _ in words]
    spans = sheet.problem.spans.tolist()
    for option, row in enumerate(row for entry in sheet.entries for row in entry.rows):
        target = fold(row[TARGET])
        for place in places.get(target[:1], ()):
            goes_on = f"{target} ".startswith(rests[place] + ("" if last_is_partial else " "))
            if goes_on or rests[place].startswith(f"{target} "):
                reach = len(words) if goes_on else place + target.count(" ") + 1
                matches[place].append((Move(spans[option][0], spans[option][1], option), reach))
    return [
        heapq.nlargest(
            40,
            own,
            key=lambda m: estimates[m[0].option or 0] - sheet.problem.future[m[0].start, m[0].end],
        )
        for own in matches
    ]


def _likeness(one: str, other: str) -> float:
    """From 0, for words that share no more than chance gives, to 1."""
    if one[:1].casefold() != other[:1].casefold() or min(len(one), len(other)) < 3:
        return float(one == other)
    return max(2 * SequenceMatcher(None, one.casefold(), other.casefold()).ratio() - 1, 0)
