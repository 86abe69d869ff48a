"""How each table is shown."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from smtdb.store.browse_entries import Entry
from smtdb.store.translation_models import ORIENTATIONS, SCORES

from ..text import figure, probability, safe, short_name
from ..widgets.table import Cell, Column

Row = Mapping[str, Any]

_TEXT = ("source", "target", "ngram", "lhs", "lm")
_LABELS = {name: f"{name[:4]} {name[5:9]}" for name in ORIENTATIONS} | {
    "log10_prob": "log₁₀ p",
    "log10_backoff": "log₁₀ backoff",
}


class Layout(NamedTuple):
    table: str
    columns: tuple[str, ...]
    entry_table: str | None = None  # where a row's scores and examples come from

    def headers(self, sort: str | None, descending: bool) -> list[Column]:
        arrow = " ▼" if descending else " ▲"
        return [
            Column(
                safe(_LABELS.get(name, short_name(name)), (arrow * (name == sort), "yellow")),
                "left" if name in _TEXT else "right",
                least=14 if name in _TEXT else None,
            )
            for name in self.columns
        ]

    def cells(self, row: Row, searched: str) -> Sequence[Cell]:
        return [_cell(name, row[name], searched) for name in self.columns]

    def entry(self, row: Row) -> Entry | None:
        return Entry.from_row(self.entry_table, row) if self.entry_table else None


def _cell(name: str, value: Any, searched: str) -> Cell:
    if name not in _TEXT:
        return probability(value) if name in SCORES else figure(value)
    if value is None:
        return safe(("NULL", "italic dim"))
    text = safe(str(value))
    if name in ("source", "target"):
        text.highlight_regex(r"\[[^ ]+,\d+\]", "cyan")
    if searched:
        text.highlight_words([searched], "bold yellow")
    return text


LAYOUTS = {
    "Phrases": Layout("phrase_table", ("source", "target", "count", *SCORES), "phrase_table"),
    "Lexicon": Layout("lexicon", ("source", "target", *SCORES[:2]), "lexicon"),
    "Reordering": Layout("reordering", ("source", "target", *ORIENTATIONS), "phrase_table"),
    "Rules": Layout("hiero_rules", ("lhs", "source", "target", "count", *SCORES), "hiero_rules"),
    "N-grams": Layout("ngrams", ("lm", "n", "ngram", "log10_prob", "log10_backoff")),
    "Corpus": Layout("sentence_pairs", ("id", "source", "target")),
}
