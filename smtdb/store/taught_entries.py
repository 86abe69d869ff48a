"""Adding a pair's sightings to `phrase_table` or `hiero_rules`, and taking them out again."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from smtdb.grammar.symbols import PLAIN
from smtdb.store import taught_edits
from smtdb.store.database import Store
from smtdb.store.taught_totals import NOTHING, PROBABILITY, SIDES, Totals, Trained
from smtdb.store.translation_models import ORIENTATIONS, SCORES, TranslationModel

_TABLES = {"phrase": "phrase_table", "chart": "hiero_rules"}
_MOSES_PRIOR = 0.5

Values = dict[str, Any]


class Sighted(NamedTuple):
    """A phrase pair or a rule, with what one sentence pair says of it."""

    source: str
    target: str
    weight: float
    lex_target_given_source: float
    lex_source_given_target: float
    links: str
    orientations: Sequence[float]  # the counts of ORIENTATIONS; none for a rule


def owner(model: TranslationModel) -> str:
    return f"{model.system}/{model.name}"


def is_labelled(store: Store, grammar: TranslationModel) -> bool:
    if "grammar" in grammar.details:
        return bool(grammar.details["grammar"] != "hierarchical")
    query = "SELECT lhs FROM hiero_rules WHERE tm = ? LIMIT 20"
    return (PLAIN,) not in store.rows(query, [grammar.name])


def stored_total(store: Store, model: TranslationModel, side: str, text: str) -> float:
    """c(f) or c(e). An imported row with no count was seen once."""
    query = f"SELECT total(coalesce(count, 1)) FROM {_TABLES[model.system]}"
    return float(store.value(f"{query} WHERE {side} = ? AND tm = ?", [text, model.name]))


def count(
    store: Store, model: TranslationModel, found: Sequence[Sighted], sign: int, trained: Trained
) -> None:
    """Add the sightings, or with a `sign` of −1 take them away."""
    totals = [
        Totals(
            store, owner(model), side, ((getattr(s, side), sign * s.weight) for s in found), trained
        )
        for side in SIDES
    ]
    writer, log = _Writer(store, model, sign), taught_edits.log(store, model)
    free = []
    for sighted in found:
        row = _row(model, sighted, totals)
        if places := taught_edits.places(log, model.name, sighted.source, sighted.target):
            writer.change_edited(row, places)
        else:
            free.append(row)
    writer.change(free)
    unedited = " AND (source, target) NOT IN (SELECT source, target FROM edits)" if log else ""
    for side in totals:
        side.rescale(writer.table, f"tm = ?{unedited}", model.name)


def _row(model: TranslationModel, sighted: Sighted, totals: Sequence[Totals]) -> Values:
    row = sighted._asdict()
    row["count"], seen = row.pop("weight"), row.pop("orientations")
    for side in totals:
        row[PROBABILITY[side.side]] = side.share(row[side.side], sighted.weight)
    row |= {score: None for score in SCORES if score not in model.scores}
    row["tm"] = model.name
    if model.system == "chart":
        row |= {"lhs": PLAIN, "tree": ""}
    elif model.orientation_prior is not None:
        if not _counts_orientations(model):
            seen = [(n + _MOSES_PRIOR) / (sighted.weight + 3 * _MOSES_PRIOR) for n in seen]
        row.update(zip(ORIENTATIONS, seen, strict=True))
    return row


def _counts_orientations(model: TranslationModel) -> bool:
    """An imported table has probabilities in those columns."""
    return any(model.orientation_prior or ())


class _Writer:
    def __init__(self, store: Store, model: TranslationModel, sign: int) -> None:
        self._store, self._adds, self.table = store, sign > 0, _TABLES[model.system]
        key = ["source", "target", "tm", *(("lhs", "tree") if model.system == "chart" else ())]
        self._same = " AND ".join(f"{column} = :{column}" for column in key)
        self._counts = ["count", *(ORIENTATIONS if _counts_orientations(model) else ())]

    def change(self, rows: Sequence[Values]) -> None:
        if not rows:
            return
        changes = self._changes([*self._counts, *PROBABILITY.values()])
        if self._adds:
            self._many(f"{_insert(self.table, rows[0])} ON CONFLICT DO UPDATE SET {changes}", rows)
        else:
            self._many(f"UPDATE {self.table} SET {changes} WHERE {self._same}", rows)
            self._many(f"DELETE FROM {self.table} WHERE {self._same} AND count < {NOTHING}", rows)

    def change_edited(self, row: Values, places: taught_edits.Places) -> None:
        """The counts go on under the edits, which keep the row hidden or its scores as set."""
        store, row = self._store, row | {"edit": places.original}
        displaced = f"{self._same} AND edit = :edit"
        changes = self._changes([*self._counts, *PROBABILITY.values()])
        cursor = store.execute(f"UPDATE displaced_entries SET {changes} WHERE {displaced}", row)
        if self._adds and not cursor.rowcount:
            store.execute(_insert("displaced_entries", row), row)
        store.execute(f"DELETE FROM displaced_entries WHERE {displaced} AND count < {NOTHING}", row)
        if changes := self._changes([c for c in self._counts if c not in places.pinned]):
            copies = [row | {"edit": edit} for edit in places.copies]
            self._many(f"UPDATE displaced_entries SET {changes} WHERE {displaced}", copies)
            store.execute(f"UPDATE {self.table} SET {changes} WHERE {self._same}", row)

    def _changes(self, columns: Sequence[str]) -> str:
        return ", ".join(f"{column} = {self._changed(column)}" for column in columns)

    def _changed(self, column: str) -> str:
        if self._adds:
            return f"{column} + :{column}"
        if column in self._counts:
            return f"max({column} - :{column}, 0)"
        # Retraining may have smoothed the mass below what teaching gave.
        share = "coalesce(max(1 - :count / count, 0), 1)"
        return f"iif({column} - :{column} > {NOTHING}, {column} - :{column}, {column} * {share})"

    def _many(self, statement: str, rows: Sequence[Values]) -> None:
        with self._store.explained():
            self._store.connection.executemany(statement, rows)


def _insert(table: str, row: Values) -> str:
    return f"INSERT INTO {table} ({', '.join(row)}) VALUES (:{', :'.join(row)})"
