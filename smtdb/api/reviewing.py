"""Editing entries, and recording judgements."""

import getpass
from collections.abc import Mapping

from smtdb.api.base import ModelBase
from smtdb.errors import InputError, OptionError
from smtdb.grammar import symbols
from smtdb.metrics.judgements import Contest, Judgements, MeanRating, sign_test
from smtdb.store import edits, judgements
from smtdb.store.edits import Edit
from smtdb.store.translation_models import ORIENTATIONS, SCORES
from smtdb.translation.spellings import as_given, tokenised
from smtdb.validation import require_range


class Reviewing(ModelBase):
    """An entry is a phrase pair, or with `lhs` a rule. Edits survive retraining."""

    def edit(self, source: str, target: str, *, lhs: str | None = None, **scores: float) -> Edit:
        """Set columns of an entry, such as `p_target_given_source=0.9`. A new entry is added."""
        for column, value in scores.items():
            _require_score(column, value, is_rule=lhs is not None)
        columns = {column: float(value) for column, value in scores.items()}
        return edits.make(self._store, "edit", *self._sides(source, target, lhs), lhs, columns)

    def fix(self, source: str, target: str, *, lhs: str | None = None) -> Edit:
        """Make `target` the one translation of `source`, with every probability 1.

        Its rivals are removed, and so are longer entries that translate those words otherwise.
        """
        certain = dict.fromkeys(SCORES, 1.0)
        return edits.make(self._store, "fix", *self._sides(source, target, lhs), lhs, certain)

    def ban(self, source: str, target: str, *, lhs: str | None = None) -> Edit:
        """Remove one entry."""
        return edits.make(self._store, "ban", *self._sides(source, target, lhs), lhs, {})

    def undo(self, edit_id: int | None = None) -> Edit:
        """Take back an edit: the last, unless told."""
        return edits.undo(self._store, edit_id)

    def edits(self) -> list[Edit]:
        """The edits in force, oldest first."""
        return edits.history(self._store)

    def rate(
        self,
        source: str,
        output: str,
        *,
        system: str,
        adequacy: int | None = None,
        fluency: int | None = None,
        judge: str | None = None,
    ) -> None:
        """Record how much meaning a translation keeps and how well it reads, each from 1 to 5."""
        require_range("adequacy", adequacy, 1, 5)
        require_range("fluency", fluency, 1, 5)
        if adequacy is None and fluency is None:
            raise OptionError("there is nothing to record; give adequacy, fluency or both")
        judgements.rate(self._store, judge or _user(), system, source, output, adequacy, fluency)

    def vote(
        self,
        source: str,
        outputs: Mapping[str, str],
        winner: str | None,
        *,
        judge: str | None = None,
    ) -> None:
        """Record which of two systems' `outputs` is better. A `winner` of None is a tie."""
        if len(outputs) != 2 or winner not in (None, *outputs):
            raise OptionError("give the outputs of two systems, and one of them or None as winner")
        judgements.vote(self._store, judge or _user(), source, dict(outputs), winner)

    def judgements(self) -> Judgements:
        """Each system's mean ratings, and a sign test for each two that were compared."""
        with self._store.reading():
            ratings = [MeanRating(*row) for row in judgements.mean_ratings(self._store)]
            contests = [
                Contest(criterion, a, b, wins, losses, ties, sign_test(wins, losses))
                for criterion, a, b, wins, losses, ties in judgements.contests(self._store)
            ]
        return Judgements(ratings, contests)

    def _sides(self, source: str, target: str, lhs: str | None) -> tuple[str, str]:
        """Text that the table already has stays as it is; other text is tokenised."""
        sides = []
        for side, text in (("source", as_given(source)), ("target", as_given(target))):
            if not text:
                raise InputError(f"the {side} is empty; an entry needs words on both sides")
            if not edits.has_text(self._store, edits.table_of(lhs), side, text):
                text = tokenised(text, side, self._current, is_rule=lhs is not None)
            sides.append(text)
        if lhs is not None:
            _require_same_gaps(*sides)
        return sides[0], sides[1]


def _require_score(column: str, value: float, *, is_rule: bool) -> None:
    known = ("count", *SCORES, *(() if is_rule else ORIENTATIONS))
    if column not in known:
        raise OptionError(f"an entry has no score {column!r}; choose from {', '.join(known)}")
    is_number = isinstance(value, int | float)
    if column in SCORES and not (is_number and 0 < value <= 1):
        raise OptionError(f"{column} cannot be {value!r}; give a probability above 0, up to 1")
    if not (is_number and 0 <= value < 1e15):
        raise OptionError(f"{column} cannot be {value!r}; give a count of 0 or more")


def _require_same_gaps(source: str, target: str) -> None:
    source_gaps, target_gaps = (
        [part.number for part in symbols.parse(text) if not isinstance(part, str)]
        for text in (source, target)
    )
    if not source_gaps == sorted(target_gaps) == list(range(1, len(source_gaps) + 1)):
        raise InputError(
            f"the gaps of {source} → {target} do not match; number the source's from 1,"
            " and use each once in the target"
        )


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "someone"
