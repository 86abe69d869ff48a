"""Users' edits of phrase pairs and rules: a log that is applied to the tables.

An edit moves every row that it replaces or removes into `displaced_entries`, so that it can be
undone. After training has made a table anew, the log is applied again.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from smtdb.errors import InputError, ModelError
from smtdb.store import translation_models
from smtdb.store.database import Store
from smtdb.store.examples import pattern_of
from smtdb.store.settings import parse_json
from smtdb.store.translation_models import ORIENTATIONS, SCORES, TranslationModel

_SAME_ENTRY = "source = :source AND target = :target"
_WORDS_IN = "instr({0}, :{0}) AND instr(' ' || {0} || ' ', ' ' || :{0} || ' ')"
# The rivals, and every longer entry that has the source's words without the target's.
_CONTRADICTS = (
    f"{_WORDS_IN.format('source')} AND (source = :source OR NOT ({_WORDS_IN.format('target')}))"
)


@dataclass(frozen=True)
class Edit:
    id: int
    action: str  # edit, fix or ban
    source: str
    target: str
    lhs: str | None  # None for a phrase pair
    tm: str
    scores: dict[str, Any]  # the columns that it sets
    made_at: str

    @property
    def table(self) -> str:
        return table_of(self.lhs)


def table_of(lhs: str | None) -> str:
    return "phrase_table" if lhs is None else "hiero_rules"


def history(store: Store) -> list[Edit]:
    rows = store.rows(
        "SELECT id, action, source, target, lhs, tm, scores, made_at FROM edits ORDER BY id"
    )
    return [
        Edit(id, action, source, target, lhs, tm, parse_json(store, scores), made_at)
        for id, action, source, target, lhs, tm, scores, made_at in rows
    ]


def make(
    store: Store, action: str, source: str, target: str, lhs: str | None, scores: dict[str, Any]
) -> Edit:
    with store.writing():
        holders = _holders(store, source, target, lhs)
        if action == "ban" and not holders:
            raise InputError(
                f"{table_of(lhs)} has no entry {source} → {target}; `smtdb lookup` lists them"
            )
        models = _editable(store, lhs)
        tm = next((name for name in models if name in holders), next(iter(models)))
        now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
        cursor = store.execute(
            "INSERT INTO edits VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)",
            [action, source, target, lhs, tm, json.dumps(scores), now],
        )
        edit = Edit(cursor.lastrowid or 0, action, source, target, lhs, tm, scores, now)
        _apply(store, edit)
    return edit


def undo(store: Store, edit_id: int | None) -> Edit:
    """Leave the tables as if that edit, or else the last, had never been made."""
    with store.writing():
        log = history(store)
        unwanted = next((edit for edit in reversed(log) if edit_id in (None, edit.id)), None)
        if unwanted is None:
            which = "" if edit_id is None else f" {edit_id}"
            raise InputError(f"there is no edit{which} to undo; the table `edits` lists them")
        later = [edit for edit in log if edit.id > unwanted.id and edit.table == unwanted.table]
        for edit in reversed([unwanted, *later]):
            _revert(store, edit)
        store.execute("DELETE FROM edits WHERE id = ?", [unwanted.id])
        for edit in later:
            _apply(store, edit)
    return unwanted


def reapply(store: Store, step: str, tm: str) -> None:
    """Edit the rows that the `phrases` or the `rules` step has just made under the name `tm`."""
    for edit in history(store):
        if (edit.lhs is None) == (step == "phrases"):
            store.execute("DELETE FROM displaced_entries WHERE edit = ? AND tm = ?", [edit.id, tm])
            _apply(store, edit, only=tm)


def problems(store: Store) -> Iterator[str]:
    if store.value("SELECT 1 FROM edits WHERE action NOT IN ('edit', 'fix', 'ban')"):
        yield "edits has an action other than edit, fix and ban"
    if store.value("SELECT 1 FROM displaced_entries WHERE edit NOT IN (SELECT id FROM edits)"):
        yield "displaced_entries has rows of an edit that is gone, so nothing can restore them"


def has_text(store: Store, table: str, side: str, text: str) -> bool:
    return bool(store.value(f"SELECT 1 FROM {table} WHERE {side} = ? LIMIT 1", [text]))


def _entry_test(lhs: str | None) -> str:
    return _SAME_ENTRY if lhs is None else f"{_SAME_ENTRY} AND lhs = :lhs"


def _holders(store: Store, source: str, target: str, lhs: str | None) -> set[str]:
    query = f"SELECT tm FROM {table_of(lhs)} WHERE {_entry_test(lhs)}"
    return {tm for (tm,) in store.rows(query, {"source": source, "target": target, "lhs": lhs})}


def _with_rows(store: Store, lhs: str | None) -> dict[str, TranslationModel]:
    models = translation_models.of_system(store, "phrase" if lhs is None else "chart")
    return {model.name: model for model in models if not model.on_demand}


def _editable(store: Store, lhs: str | None) -> dict[str, TranslationModel]:
    if models := _with_rows(store, lhs):
        return models
    step = "phrases" if lhs is None else "rules"
    raise ModelError(
        f"{store.path} stores no {step} to edit; make them with `smtdb train --steps {step}`"
    )


def _columns(store: Store, table: str) -> str:
    query = (
        "SELECT name FROM pragma_table_info(?)"
        " INTERSECT SELECT name FROM pragma_table_info('displaced_entries')"
    )
    return ", ".join(name for (name,) in store.rows(query, [table]))


def _apply(store: Store, edit: Edit, only: str | None = None) -> None:
    table, columns, entry = edit.table, _columns(store, edit.table), _entry_test(edit.lhs)
    values = vars(edit) | {"only": only}
    test = {"ban": entry, "edit": f"{entry} AND tm = :tm", "fix": _CONTRADICTS}[edit.action]
    store.execute(
        f"INSERT INTO displaced_entries (edit, {columns})"
        f" SELECT :id, {columns} FROM {table} WHERE {test} AND tm = coalesce(:only, tm)",
        values,
    )
    key = "source, target, tm" + ("" if edit.lhs is None else ", lhs")
    displaced = "FROM displaced_entries WHERE edit = :id AND tm = coalesce(:only, tm)"
    store.execute(f"DELETE FROM {table} WHERE ({key}) IN (SELECT {key} {displaced})", values)
    model = _with_rows(store, edit.lhs).get(edit.tm)
    if edit.action == "ban" or only not in (None, edit.tm) or model is None:
        return
    own = f"{entry} AND tm = :tm"
    put_back = f"INSERT INTO {table} ({columns}) SELECT {columns} {displaced} AND {own}"
    if not store.execute(put_back, values).rowcount:
        row = _new_row(edit, model)
        store.insert(table, list(row), [list(row.values())])
    for column in ("count", *SCORES, *ORIENTATIONS):
        if column in edit.scores:
            change = f"UPDATE {table} SET {column} = :score WHERE {own}"
            store.execute(change, values | {"score": edit.scores[column]})


def _new_row(edit: Edit, model: TranslationModel) -> dict[str, Any]:
    """A pair that training did not find counts as seen once, with no doubt about it."""
    row: dict[str, Any] = {"source": edit.source, "target": edit.target, "tm": edit.tm}
    row |= {"count": 1.0, "links": _guessed_links(edit)} | dict.fromkeys(model.scores, 1.0)
    if model.more_scores:
        row["more_scores"] = json.dumps([1.0] * model.more_scores)
    if edit.lhs is not None:
        return row | {"lhs": edit.lhs}
    return row if model.orientation_prior is None else row | dict.fromkeys(ORIENTATIONS, 0.0)


def _guessed_links(edit: Edit) -> str:
    """Each gap to its partner, and the words along the diagonal."""
    sides = [pattern_of(text, is_rule=edit.lhs is not None) for text in (edit.source, edit.target)]
    links = {(i, sides[1].index(part)) for i, part in enumerate(sides[0]) if isinstance(part, int)}
    source_words, target_words = (
        [place for place, part in enumerate(side) if isinstance(part, str)] for side in sides
    )
    m, n = len(source_words), len(target_words)
    if m and n:
        steps = max(m, n)
        links |= {
            (source_words[k * m // steps], target_words[k * n // steps]) for k in range(steps)
        }
    return " ".join(f"{i}-{j}" for i, j in sorted(links))


def _revert(store: Store, edit: Edit) -> None:
    table, columns = edit.table, _columns(store, edit.table)
    if edit.action != "ban":
        store.execute(f"DELETE FROM {table} WHERE {_entry_test(edit.lhs)} AND tm = :tm", vars(edit))
    store.execute(
        f"INSERT OR REPLACE INTO {table} ({columns})"
        f" SELECT {columns} FROM displaced_entries WHERE edit = ?",
        [edit.id],
    )
    store.execute("DELETE FROM displaced_entries WHERE edit = ?", [edit.id])
