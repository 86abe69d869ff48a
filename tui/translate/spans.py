"""What the search had to choose from: the options for every span, and the future costs."""

from collections.abc import Sequence

from textual.app import ComposeResult

from smtdb.store.browse_entries import Entry
from smtdb.translation.results import Explanation, Option, Span

from ..text import safe, short_name, title
from ..themes import MUTED
from ..widgets.table import Cell, Column, Table, numbers
from .comparison import shares
from .situation import SearchPane, entry_of


def span_label(span: Span) -> str:
    """The first and the last position."""
    return str(span[0]) if span[1] - span[0] == 1 else f"{span[0]}–{span[1] - 1}"


def words_of(explanation: Explanation, span: Span) -> str:
    return " ".join(explanation.source_tokens[span[0] : span[1]])


def _used(explanation: Explanation) -> dict[Span, set[tuple[str, str]]]:
    used: dict[Span, set[tuple[str, str]]] = {}
    for step in explanation.translations[0].steps:
        used.setdefault(step.span, set()).add((step.source, step.target))
    return used


class OptionsPane(SearchPane):
    SHOWS_ENTRIES = True

    def __init__(self) -> None:
        super().__init__()
        self.spans: Table[Span] = Table("Spans", id="spans")
        self.options: Table[Option] = Table("Options", id="span-options")

    def compose(self) -> ComposeResult:
        yield self.spans
        yield self.options

    def explain(self, explanation: Explanation) -> None:
        used = _used(explanation)

        def cells(span: Span) -> Sequence[Cell]:
            words = (words_of(explanation, span), "bold" if span in used else "")
            return [
                safe((span_label(span), MUTED)),
                safe(words, (" ✓" * (span in used), "green")),
                str(len(explanation.options[span])),
            ]

        columns = [Column("at"), Column("source", least=8), *numbers("n")]
        empty = "No row of the model matches any of these words."
        self.spans.show(columns, sorted(explanation.options), cells, empty=empty)

    def on_table_highlighted(self, event: Table.Highlighted) -> None:
        explanation, span = self.explanation, self.spans.current
        if event.table is not self.spans or explanation is None or span is None:
            return
        options, used = explanation.options[span], _used(explanation).get(span, set())
        parts = [shares(option.features, explanation.weights) for option in options]
        features = list(dict.fromkeys(name for part in parts for name in part if part[name]))
        are_rules = any(option.lhs for option in options)

        def cells(option: Option) -> Sequence[Cell]:
            is_used = (option.source, option.target) in used
            part = shares(option.features, explanation.weights)
            return [
                safe(
                    (f"{option.source} → " * are_rules, MUTED),
                    (option.target, "bold" * is_used),
                    (" ✓" * is_used, "green"),
                ),
                safe((f"{option.score:.2f}", "bold")),
                *(f"{part.get(name, 0.0):.2f}" for name in features),
            ]

        self.options.border_title = title(f"Options for “{words_of(explanation, span)}”")
        columns = [Column("target", least=36), *numbers("score", *map(short_name, features))]
        self.options.show(columns, options, cells)

    def on_table_selected(self) -> None:
        self.options.focus()

    def chosen_entry(self) -> Entry | None:
        option = self.options.current
        return entry_of(option.source, option.target, option.lhs) if option else None


class _Triangle(Table[int]):
    FROZEN = 1
    BY_CELL = True


class FuturePane(SearchPane):
    def __init__(self) -> None:
        super().__init__()
        self.table = _Triangle("The best score that each span could have, alone", id="future")

    def compose(self) -> ComposeResult:
        yield self.table

    def explain(self, explanation: Explanation) -> None:
        costs, tokens = explanation.future_costs, explanation.source_tokens
        longest = max((end - start for start, end in costs), default=0)

        def cell(span: Span) -> Cell:
            style = "bold blue" if span in explanation.options else ""
            return safe((f"{costs[span]:.1f}", style)) if span in costs else ""

        def cells(start: int) -> Sequence[Cell]:
            return [tokens[start], *(cell((start, start + n)) for n in range(1, longest + 1))]

        lengths = [f"{n} words" if n > 1 else "1 word" for n in range(1, min(longest, 2) + 1)]
        lengths += map(str, range(3, longest + 1))
        self.table.show(
            [Column("first word"), *numbers(*lengths)],
            range(len(tokens) if costs else 0),
            cells,
            empty=f"The {explanation.decoder} decoder uses no future costs.",
        )

    def on_table_highlighted(self) -> None:
        table, explanation = self.table, self.explanation
        span = table.row, table.row + table.column
        table.border_subtitle = None
        if explanation is not None and span in explanation.future_costs:
            how = "has options of its own" if span in explanation.options else "only in pieces"
            table.border_subtitle = title(f"{words_of(explanation, span)}: {how}")
