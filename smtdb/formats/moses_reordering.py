"""Moses's lexicalised reordering tables, mapped onto smtdb's six orientations.

The six are monotone, swap and discontinuous towards the previous phrase (Moses's `backward`), then
the same towards the next (`forward`).
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from smtdb.errors import InputError
from smtdb.formats.moses_table import numbered_fields, phrase, probabilities
from smtdb.formats.sources import FilePath

_SCORE_OF_ORIENTATION = {"msd": (0, 1, 2), "monotonicity": (0, 1, 1)}
_DIRECTIONS = {
    "backward": (True, False),
    "unidirectional": (True, False),
    "forward": (False, True),
    "bidirectional": (True, True),
}
_OTHER_PARTS = ("wbe", "phrase", "f", "fe", "allff", "collapseff")


@dataclass(frozen=True)
class ReorderingKind:
    orientations: tuple[int, int, int]  # which of a direction's scores serves each of our three
    directions: tuple[bool, bool]
    has_target: bool
    collapsed: bool  # one weight for each direction

    @classmethod
    def parse(cls, text: str) -> "ReorderingKind | None":
        """`wbe-msd-bidirectional-fe` and the like. None if it does not fit the six columns."""
        parts = text.split("-")
        orientations = [_SCORE_OF_ORIENTATION[p] for p in parts if p in _SCORE_OF_ORIENTATION]
        directions = [_DIRECTIONS[part] for part in ["backward", *parts] if part in _DIRECTIONS]
        if not orientations or set(parts) - {*_SCORE_OF_ORIENTATION, *_DIRECTIONS, *_OTHER_PARTS}:
            return None
        return cls(orientations[-1], directions[-1], "f" not in parts, "collapseff" in parts)

    @property
    def score_count(self) -> int:
        return (self.orientations[-1] + 1) * sum(self.directions)

    @property
    def weight_count(self) -> int:
        return sum(self.directions) if self.collapsed else self.score_count

    def six_probabilities(self, scores: Sequence[float]) -> list[float]:
        return self._spread(scores, self.orientations, absent=1.0)

    def six_weights(self, weights: Sequence[float]) -> list[float]:
        return self._spread(weights, (0, 0, 0) if self.collapsed else self.orientations, absent=0.0)

    def _spread(self, values: Sequence[float], places: Sequence[int], absent: float) -> list[float]:
        six = []
        for is_present in self.directions:
            six += [values[place] if is_present else absent for place in places]
            values = values[places[-1] + 1 :] if is_present else values
        return six


def read_reordering(
    lines: Iterable[str], path: FilePath, kind: ReorderingKind
) -> Iterator[tuple[str | float, ...]]:
    """Each row's source, its target ('' if the kind has none), and six probabilities."""
    for number, fields in numbered_fields(lines):
        # A table conditioned on the source alone may still have an empty field for the target.
        target = phrase(fields[1]) if len(fields) == 3 else ""
        if len(fields) != 3 if kind.has_target else len(fields) not in (2, 3) or target:
            form = f"source ||| {'target ||| ' * kind.has_target}scores"
            problem = f"expected `{form}`; correct the line, or the type in moses.ini"
            raise InputError.at(path, number, problem)
        scores = probabilities(fields[-1], path, number, kind.score_count)
        yield phrase(fields[0]), target, *kind.six_probabilities(scores)
