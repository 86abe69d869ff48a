"""The relations that can be browsed, and the filters that users type for them."""

import re
from dataclasses import dataclass
from typing import Any

from smtdb.errors import ModelError, OptionError
from smtdb.store.database import Store
from smtdb.store.translation_models import ORIENTATIONS, SCORES
from smtdb.validation import require_choice

Key = tuple[str, ...]


@dataclass(frozen=True)
class Relation:
    name: str
    columns: tuple[str, ...]
    key: Key  # tells its rows apart, and gives their order when nothing is searched for
    indexes: dict[str, Key]  # for each side, the columns of the index that begins with its text
    step: str  # of `smtdb train`, which fills it

    @property
    def cure(self) -> str:
        return f"fill it with `smtdb train MODEL --steps {self.step}`"


def _pairs(name: str, columns: tuple[str, ...], rest_of_key: Key, step: str) -> Relation:
    by_source, by_target = ("source", "target", *rest_of_key), ("target", "source", *rest_of_key)
    indexes = {"source": by_source, "target": by_target}
    return Relation(name, ("source", "target", *columns), by_source, indexes, step)


_SCORED = ("count", *SCORES, "links")
RELATIONS = {
    relation.name: relation
    for relation in (
        _pairs("phrase_table", (*_SCORED, *ORIENTATIONS, "tm"), ("tm",), "phrases"),
        _pairs("reordering", (*ORIENTATIONS, "tm"), ("tm",), "phrases"),
        _pairs("hiero_rules", ("lhs", *_SCORED, "tm", "tree"), ("lhs", "tm", "tree"), "rules"),
        Relation(
            "lexicon",
            ("source", "target", *SCORES[:2]),
            ("rowid",),
            {"source": ("source", "rowid"), "target": ("target", "rowid")},
            "align",
        ),
        Relation(
            "ngrams",
            ("lm", "n", "ngram", "log10_prob", "log10_backoff"),
            ("lm", "n", "ngram"),
            {"source": ("ngram",), "target": ("ngram",)},  # within one `lm` and `n`
            "lm",
        ),
        Relation(
            "sentence_pairs",
            ("id", "source", "target"),
            ("id",),
            {"source": ("source", "id"), "target": ("target", "id")},
            "corpus",
        ),
    )
}
SHORT_NAMES = dict(zip(("p(e|f)", "p(f|e)", "lex(e|f)", "lex(f|e)"), SCORES, strict=True))

_COMPARISON = re.compile(
    r"""\s*(?P<column>[\w(|)]+)\s*(?P<operator><=|>=|<>|!=|=|<|>)\s*
    (?:'(?P<quoted>(?:[^']|'')*)'|(?P<bare>[^\s,'<>=]+))\s*(?:,|and\b|$)""",
    re.VERBOSE | re.IGNORECASE,
)


def find(store: Store, name: str) -> Relation:
    require_choice("table", name, RELATIONS)
    if not store.value("SELECT 1 FROM sqlite_schema WHERE name = ?", [name]):
        raise ModelError(
            f"{store.path} has lost the table {name}; restore a copy, or make a new model with"
            " `smtdb train`"
        )
    return RELATIONS[name]


def column_of(relation: Relation, name: str) -> str:
    column = SHORT_NAMES.get(name, name)
    if column not in relation.columns:
        raise OptionError(
            f"{relation.name} has no column {name}; choose from {', '.join(relation.columns)}"
        )
    return column


def parse_filter(relation: Relation, text: str) -> tuple[list[str], dict[str, Any]]:
    """SQL conditions and their parameters, from text such as `count >= 5, tm = 'main'`."""
    conditions: list[str] = []
    values: dict[str, Any] = {}
    while text.strip():
        match = _COMPARISON.match(text)
        if match is None:
            raise OptionError(f"cannot read the filter {text.strip()!r}; write it like count >= 5")
        column, name = column_of(relation, match["column"]), f"filter{len(values)}"
        value = match["bare"] or match["quoted"].replace("''", "'")
        is_text = column in ("source", "target", "ngram", "links", "lhs", "tm", "tree", "lm")
        values[name] = value if is_text else _number(column, value)
        conditions.append(f"{column} {match['operator']} :{name}")
        text = text[match.end() :]
    return conditions, values


def _number(column: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise OptionError(f"{column} holds numbers, so compare it with one, not {text!r}") from None
