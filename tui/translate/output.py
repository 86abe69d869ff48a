"""The translation, and under it which phrase or rule made each word."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import ClassVar

from rich.style import Style
from rich.text import Text
from textual import events
from textual.binding import Binding, BindingType

from smtdb.translation.results import Span, Translation

from ..text import differences, hue, joined, safe, superscript
from ..themes import MUTED
from ..widgets.sheet import Sheet, hanging
from .situation import StepChosen

_MARGIN = 6


def makers(spans: Sequence[Span], length: int) -> list[int | None]:
    """For each token, the step that made it: the innermost one whose span holds it."""
    found: list[int | None] = [None] * length
    for place in sorted(range(len(spans)), key=lambda k: spans[k][0] - spans[k][1]):
        for position in range(spans[place][0], min(spans[place][1], length)):
            found[position] = place
    return found


def reading_order(translation: Translation) -> list[int]:
    """The steps that have words of their own, as the source first shows them."""
    steps = translation.steps
    source = makers([step.span for step in steps], len(translation.source_tokens))
    target = makers([step.target_span for step in steps], len(translation.tokens))
    return [place for place in dict.fromkeys(source + target) if place is not None]


def numbered(translation: Translation) -> dict[int, int]:
    return {place: number for number, place in enumerate(reading_order(translation), 1)}


class Output(Sheet):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left,h", "step(-1)", "Phrase", tooltip="Previous phrase", key_display="←→"),
        Binding("right,l", "step(1)", show=False, tooltip="Next phrase"),
        Binding("enter", "open", "Rivals", tooltip="Open the phrase's rivals"),
        Binding("up", "app.focus_previous", show=False),
        Binding("down", "app.focus_next", show=False),
    ]

    def __init__(self) -> None:
        super().__init__(id="output")
        self.translation: Translation | None = None
        self.before: Translation | None = None  # what the same text gave before the last change
        self.place = 0

    def show_translation(
        self, translation: Translation | None, place: int, before: Translation | None
    ) -> None:
        self.translation, self.place, self.before = translation, place, before
        self.border_subtitle = f"score {translation.score:.2f}" if translation else None
        self.show(self._lines)

    def _lines(self, width: int) -> Iterator[Text]:
        if (translation := self.translation) is None:
            return
        yield safe((translation.text, "bold"))
        if self.before is not None and self.before != translation:
            yield from hanging(_label("was"), self._change(self.before, translation), width)
        steps = translation.steps
        for label, tokens, spans in (
            ("from", translation.source_tokens, [step.span for step in steps]),
            ("to", translation.tokens, [step.target_span for step in steps]),
        ):
            yield from _flowed(_label(label), self._phrases(translation, tokens, spans), width)

    @staticmethod
    def _change(before: Translation, now: Translation) -> Text:
        if before.text != now.text:
            return differences(before.text.split(" "), now.text.split(" "), "red strike")
        same = [(s.source, s.target) for s in before.steps] == [
            (s.source, s.target) for s in now.steps
        ]
        how = "the same" if same else "the same words, from other phrases"
        return safe((f"{how}, at {before.score:.2f}", MUTED))

    def _phrases(
        self, translation: Translation, tokens: list[str], spans: list[Span]
    ) -> Iterator[Text]:
        numbers = numbered(translation)
        owned = zip(makers(spans, len(tokens)), tokens, strict=True)
        for place, run in groupby(owned, lambda pair: pair[0]):
            words = " ".join(token for _, token in run)
            if place is None:
                yield safe(" ", words, " ")
                continue
            style = hue(numbers[place] - 1) + " italic" * translation.steps[place].unknown
            chosen = " bold reverse" * (place == self.place)
            mark = superscript(numbers[place]) + "?" * translation.steps[place].unknown
            phrase = safe((f"{mark}{words} ", style + chosen), " ")
            phrase.stylize(Style.from_meta({"step": place}))
            yield phrase

    def on_click(self, event: events.Click) -> None:
        if "step" in event.style.meta:
            self.post_message(StepChosen(event.style.meta["step"], opened=event.chain == 2))

    def action_step(self, step: int) -> None:
        if self.translation and (order := reading_order(self.translation)):
            at = order.index(self.place) + step if self.place in order else 0
            self.post_message(StepChosen(order[at % len(order)]))

    def action_open(self) -> None:
        if self.translation:
            self.post_message(StepChosen(self.place, opened=True))

    def action_copy(self) -> None:
        if self.translation:
            self.app.copy_to_clipboard(self.translation.text)
            self.notify("Copied the translation", timeout=1.5)


def _label(text: str) -> Text:
    return safe((text.ljust(_MARGIN), MUTED))


def _flowed(label: Text, phrases: Iterator[Text], width: int) -> Iterator[Text]:
    """Lines that break between phrases, never inside one that fits a line."""
    line, used = [label], label.cell_len
    for phrase in phrases:
        if used + phrase.cell_len > width and len(line) > 1:
            yield joined(line, "")
            line, used = [_label("")], _MARGIN
        line.append(phrase)
        used += phrase.cell_len
    yield joined(line, "")
