"""Why to trust a suggestion: its confidence, the nearest stored pairs, and its phrases' origins."""

import re
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

from rich.text import Text

from smtdb import Model
from smtdb.api.memory import Origin
from smtdb.teaching.memory import Match

from ..text import joined, meter, safe
from ..themes import MUTED
from ..widgets.sheet import hanging, notice
from .editor import shown

_DOUBTFUL = 0.5
_CONTEXT_WORDS = 4


class Trust(NamedTuple):
    confidence: list[tuple[str, float]]  # of each token of the model's own translation
    origins: list[Origin]

    @classmethod
    def of(cls, model: Model, source: str) -> "Trust":
        return cls(model.confidence(source), model.origins(model.translate(source), 1))

    @property
    def mean(self) -> float:
        return fmean([share for _, share in self.confidence] or [0.0])

    @property
    def doubted(self) -> set[str]:
        tokens = (token.lower() for token, share in self.confidence if share < _DOUBTFUL)
        return {word for token in tokens for word in re.findall(r"\w+", token)}

    def lines(self, width: int) -> Iterator[Text]:
        for origin in self.origins:
            step = origin.step
            least = min((s for _, s in self.confidence[slice(*step.target_span)]), default=1.0)
            label = safe(meter(least, 4, "yellow" if least < _DOUBTFUL else "green"), " ")
            line = safe(label, step.source, (" → ", MUTED), (step.target, "bold"), _quoted(origin))
            line.truncate(width, overflow="ellipsis")
            yield line


def _quoted(origin: Origin) -> Text:
    for example in origin.examples:
        start, end = example.target_span
        words = example.target_tokens[max(start - _CONTEXT_WORDS, 0) : end + _CONTEXT_WORDS]
        return safe((f"  #{example.id} {' '.join(words)}", MUTED))
    return safe(("  unknown word", "yellow") if origin.step.unknown else "")


def match_lines(matches: Sequence[Match], width: int) -> Iterator[Text]:
    if not matches:
        yield notice("No stored sentence is like this one.")
    for match in matches:
        label = safe((f"{match.percent:>3}% ", "bold green" if match.percent >= 75 else "bold"))
        runs = [
            safe((text, style))
            for run in match.differences
            for text, style in (
                [(run.stored, MUTED)]
                if run.stored == run.asked
                else [(run.stored, "red strike"), (run.asked, "green underline")]
            )
            if text
        ]
        yield from hanging(label, joined(runs), width)
        target = safe(shown(match.target), ("  taught" * match.taught, "magenta"))
        yield from hanging(safe(" " * label.cell_len), target, width)
