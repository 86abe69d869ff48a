"""An entry's scores, and the training pairs that it came from."""

from collections.abc import Iterator, Sequence
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.widgets import OptionList
from textual.widgets.option_list import Option

from smtdb.store.browse_entries import Entry
from smtdb.store.examples import Example, Span
from smtdb.store.translation_models import SCORES

from ..frame import app_of
from ..text import counted, figure, joined, meter, probability, safe, short_name, superscript, title
from ..themes import MUTED
from .sheet import Sheet, hanging, notice

_MOST_EXAMPLES = 12
_ORIENTATIONS = ("monotone", "swap", "discontinuous")


class EntryDetail(Sheet):
    def show_entry(self, entry: Entry | None) -> None:
        seen = entry is not None and entry.count is not None
        self.border_subtitle = title(f"count {figure(entry.count)}") if entry and seen else None
        self.show(lambda width: _detail(entry, width) if entry else ())


def _detail(entry: Entry, width: int) -> Iterator[Text]:
    lhs = f"{entry.lhs}: " if entry.lhs else ""
    source, target = entry.source or "NULL", entry.target or "NULL"
    yield safe((lhs, MUTED), (source, "bold"), (" → ", MUTED), (target, "bold"))
    bar_width = max(4, min(width - 16, 32))
    for name in SCORES:
        if (score := getattr(entry, name)) is not None:
            label = (f"{short_name(name):<9}", MUTED)
            yield safe(label, meter(score, bar_width), f" {probability(score):>6}")
    if entry.links:
        yield from hanging(safe((f"{'links':<9}", MUTED)), _inner_links(entry), width)
    if entry.orientations:
        yield from _orientations(entry.orientations, width)


def _inner_links(entry: Entry) -> Text:
    source, target = entry.source.split(" "), entry.target.split(" ")
    inside = [(i, j) for i, j in entry.links if i < len(source) and j < len(target)]
    return joined((safe(source[i], ("─", "blue"), target[j]) for i, j in inside), "  ")


def _orientations(counts: dict[str, float], width: int) -> Iterator[Text]:
    """Where the phrases before it and after it in the target came from."""
    bar_width = max(2, min((width - 22) // 2, 12))
    yield safe((f"{'order':<9}{'previous':<{bar_width + 7}}next", MUTED))
    for kind in _ORIENTATIONS:
        line = safe((f"{kind[:8] if kind == 'monotone' else kind[:7]:<9}", MUTED))
        for side in ("prev", "next"):
            count = counts.get(f"{side}_{kind}", 0.0)
            total = sum(counts.get(f"{side}_{other}", 0.0) for other in _ORIENTATIONS)
            share = count / total if total else 0.0
            line = safe(line, meter(share, bar_width, "magenta"), f" {share:>4.0%}  ")
        line.rstrip()
        yield line


class Examples(OptionList):
    """Source words are numbered, and each target word has the numbers of those linked to it."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "select", "Grid", tooltip="Open the example's alignment grid"),
        Binding("j", "cursor_down", show=False),
        Binding("k", "cursor_up", show=False),
        Binding("c", "copy", show=False, tooltip="Copy what is chosen"),
    ]

    def __init__(self) -> None:
        super().__init__(classes="box", markup=False)
        self.border_title = "Training examples"
        self.examples: list[Example] = []
        self._message = safe()
        self._lane = app_of(self).lane(self)

    def on_mount(self) -> None:
        self.app.theme_changed_signal.subscribe(self, lambda _: self._fill())

    def look_for(self, entry: Entry | None) -> None:
        if entry is None:
            self._lane.forget()
            self._show([], safe())
            return
        model, limit = app_of(self).model, min(_MOST_EXAMPLES, entry.most_examples)
        nothing = notice("No aligned training pair has it. It may have been imported or added.")
        self._lane.run(
            lambda: model.examples(entry.source, entry.target, table=entry.table, limit=limit),
            lambda examples: self._show(examples, nothing),
            lambda message: self._show([], notice(message, is_error=True)),
        )

    def _show(self, examples: list[Example], otherwise: Text) -> None:
        if examples and examples == self.examples:
            return
        self.examples, self._message = examples, otherwise
        first = "the first " * (len(examples) == _MOST_EXAMPLES)
        self.border_subtitle = first + counted(len(examples), "pair") if examples else None
        self._fill()

    def _fill(self) -> None:
        options = [part for example in self.examples for part in (Option(_quoted(example)), None)]
        self.set_options(options[:-1] or [Option(self._message, disabled=True)])
        self.highlighted = 0 if self.examples else None

    def action_cursor_up(self) -> None:
        if self.highlighted:
            super().action_cursor_up()
        else:
            self.screen.focus_previous()

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        example = self.examples[event.option_index]
        app_of(self).visit("alignments", lambda screen: screen.show_example(example))

    def action_copy(self) -> None:
        if self.highlighted is not None:
            example = self.examples[self.highlighted]
            sides = (example.source_tokens, example.target_tokens)
            self.app.copy_to_clipboard("\t".join(safe(" ".join(side)).plain for side in sides))
            self.notify("Copied", timeout=1.5)


def _quoted(example: Example) -> Text:
    linked = {i for i, _ in example.links}
    source_marks = [[i] if i in linked else [] for i in range(len(example.source_tokens))]
    target_marks = [
        [i for i, j in example.links if j == place] for place in range(len(example.target_tokens))
    ]
    source = _side(example.source_tokens, source_marks, example.source_span, example.source_gaps)
    target = _side(example.target_tokens, target_marks, example.target_span, example.target_gaps)
    return joined([source, target], "\n")


def _side(tokens: Sequence[str], marks: list[list[int]], span: Span, gaps: list[Span]) -> Text:
    words = []
    for place, token in enumerate(tokens):
        style = "bold yellow" if span[0] <= place < span[1] else ""
        if any(start <= place < end for start, end in gaps):
            style = "italic cyan"
        opening, closing = "‹" * (place == span[0]), "›" * (place == span[1] - 1)
        mark = (superscript(*marks[place]), MUTED)
        words.append(safe((opening, "yellow"), (token, style), mark, (closing, "yellow")))
    return joined(words)
