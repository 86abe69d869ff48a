"""Where users' edits have put an entry that teaching is about to count."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from smtdb.grammar.symbols import PLAIN
from smtdb.store import edits
from smtdb.store.database import Store
from smtdb.store.edits import Edit
from smtdb.store.translation_models import TranslationModel


class Places(NamedTuple):
    original: int  # the edit under which `displaced_entries` has the row as it was learnt
    copies: list[int]  # the later edits that displaced an edited form of it
    pinned: set[str]  # the columns that the user has set


def log(store: Store, model: TranslationModel) -> list[Edit]:
    return [
        edit for edit in edits.history(store) if (edit.lhs is None) == (model.system == "phrase")
    ]


def places(log: Sequence[Edit], tm: str, source: str, target: str) -> Places | None:
    """None if no edit concerns the entry."""

    def is_named(edit: Edit) -> bool:
        return (edit.source, edit.target) == (source, target) and edit.lhs in (None, PLAIN)

    def puts_back(edit: Edit) -> bool:
        return edit.action != "ban" and edit.tm == tm and is_named(edit)

    def displaces(edit: Edit) -> bool:
        if edit.action == "fix":
            has_target = f" {edit.target} " in f" {target} "
            return edit.source == source or (f" {edit.source} " in f" {source} " and not has_target)
        return is_named(edit) if edit.action == "ban" else puts_back(edit)

    chain = [edit for edit in log if edit.source in source and displaces(edit)]
    if not chain:
        return None
    copies = [later.id for earlier, later in pairwise(chain) if puts_back(earlier)]
    return Places(chain[0].id, copies, {c for e in chain if puts_back(e) for c in e.scores})
