"""What the Translate screen is showing, and the panes that explain it."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

from textual.containers import Container
from textual.message import Message

from smtdb.store.browse_entries import Entry
from smtdb.translation.results import Explanation, Step, Translation

from ..widgets.sheet import Sheet
from ..widgets.table import Table

WAITING = "Type a sentence above."


@dataclass(frozen=True)
class Situation:
    text: str = ""
    options: dict[str, Any] = field(default_factory=dict)  # the keywords of `translate`
    translation: Translation | None = None
    place: int = 0  # of the chosen step
    explanation: Explanation | None = None

    @property
    def step(self) -> Step | None:
        steps = self.translation.steps if self.translation else []
        return steps[self.place] if self.place < len(steps) else None


@dataclass
class StepChosen(Message):
    place: int
    opened: bool = False  # the user asked for its rivals


@dataclass
class CandidateChosen(Message):
    translation: Translation


@dataclass
class OptionsChanged(Message):
    options: dict[str, Any]


class Pane(Container):
    """Only the pane in view is kept up to date."""

    NEEDS_EXPLANATION: ClassVar[bool] = False  # which costs a second, fuller search
    SHOWS_ENTRIES: ClassVar[bool] = False

    def show(self, situation: Situation) -> None:
        raise NotImplementedError

    def chosen_entry(self) -> Entry | None:
        return None

    def fail(self, message: str) -> None:
        first, *others = (w for w in self.walk_children() if isinstance(w, Table | Sheet))
        first.fail(message)
        for other in others:
            other.say("")


class SearchPane(Pane):
    """A pane that shows the explanation."""

    NEEDS_EXPLANATION = True
    explanation: Explanation | None = None

    def explain(self, explanation: Explanation) -> None:
        raise NotImplementedError

    def show(self, situation: Situation) -> None:
        if situation.translation is None:
            self.explanation = None
            first, *others = (w for w in self.walk_children() if isinstance(w, Table | Sheet))
            first.say(WAITING)
            for other in others:
                other.say("")
        elif situation.explanation is not None and situation.explanation is not self.explanation:
            self.explanation = situation.explanation
            self.explain(situation.explanation)


def entry_of(source: str, target: str, lhs: str | None) -> Entry:
    return Entry("phrase_table" if lhs is None else "hiero_rules", source, target, lhs=lhs)
