"""The search itself: its stacks or chart cells, and what became of their hypotheses."""

from collections.abc import Sequence

from rich.text import Text
from textual.app import ComposeResult

from smtdb.translation.results import Explanation, Hypothesis, Stack

from ..text import counted, safe, title
from ..themes import MUTED
from ..widgets.table import Cell, Column, Table, numbers
from .situation import SearchPane
from .spans import span_label, words_of

_FATES = {"kept": ("✓ kept", "green"), "recombined": ("⇉ merged", "yellow")}
_PRUNED = ("✗ pruned", "red")


def _stack_cells(stack: Stack) -> Sequence[Cell]:
    counts = stack.counts
    label = "".join(f"{best.lhs} " for best in stack.hypotheses[:1])
    return [
        safe((label, MUTED), span_label(stack.span)) if stack.span else str(stack.words),
        f"{counts.made:,}",
        safe((f"{counts.recombined:,}", "yellow")),
        safe((f"{counts.pruned:,}", "red")),
    ]


def _coverage(hypothesis: Hypothesis, length: int) -> Text:
    covered = set(hypothesis.covered)
    return safe(*(("■", "blue") if i in covered else ("·", MUTED) for i in range(length)))


class StacksPane(SearchPane):
    def __init__(self) -> None:
        super().__init__()
        self.stacks: Table[Stack] = Table("Stacks", id="stacks")
        self.hypotheses: Table[Hypothesis] = Table("Hypotheses", id="hypotheses")

    def compose(self) -> ComposeResult:
        yield self.stacks
        yield self.hypotheses

    def explain(self, explanation: Explanation) -> None:
        is_chart = any(stack.span for stack in explanation.stacks)
        self.stacks.border_title = "Chart cells" if is_chart else "Stacks"
        self.stacks.border_subtitle = counted(explanation.counts.made, "hypothesis", "hypotheses")
        self.hypotheses.say("")
        self.stacks.show(
            numbers("span" if is_chart else "words", "made", "merged", "pruned"),
            explanation.stacks,
            _stack_cells,
            row=self.stacks.row,
            empty=f"The {explanation.decoder} decoder keeps no stacks.",
        )

    def on_table_highlighted(self, event: Table.Highlighted) -> None:
        explanation, stack = self.explanation, self.stacks.current
        if event.table is not self.stacks or explanation is None or stack is None:
            return

        def cells(hypothesis: Hypothesis) -> Sequence[Cell]:
            return [
                safe(_FATES.get(hypothesis.status, _PRUNED)),
                f"{hypothesis.score:.2f}",
                hypothesis.text,
                f"{hypothesis.estimate:.2f}",
                hypothesis.lhs or _coverage(hypothesis, len(explanation.source_tokens)),
            ]

        covering = f"“{words_of(explanation, stack.span)}”" if stack.span else None
        self.hypotheses.border_title = title(
            f"The best for {covering or counted(stack.words, 'word')}"
        )
        self.hypotheses.border_subtitle = "merged: recombined with a better one"
        columns = [
            Column("fate"),
            *numbers("score"),
            Column("so far", least=22),
            *numbers("future"),
        ]
        columns.append(Column("label" if stack.span else "covers"))
        self.hypotheses.show(columns, stack.hypotheses, cells, empty="Nothing reached it.")

    def on_table_selected(self) -> None:
        self.hypotheses.focus()
