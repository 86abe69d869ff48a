"""The decoders' queries: which source sides exist, and the best rows of each."""

import json
from collections.abc import Collection, Sequence

from smtdb.store.database import Row, Store
from smtdb.store.translation_models import ORIENTATIONS, SCORES, TranslationModel

# The places in a row. A rule has its `lhs` and `tree` in place of the orientations.
TARGET, COUNT, FIRST_SCORE, LINKS, MORE_SCORES, FIRST_ORIENTATION = 0, 1, 2, 6, 7, 8
LHS, TREE = 8, 9

_TABLES = {"phrase": "phrase_table", "chart": "hiero_rules"}
_COLUMNS = {"phrase": ", ".join(ORIENTATIONS), "chart": "lhs, tree"}
_BEST_ROWS = {
    system: f"SELECT target, count, {', '.join(SCORES)}, links, more_scores, {_COLUMNS[system]}"
    f" FROM {table} WHERE source = ? AND tm = ?"
    " ORDER BY p_target_given_source DESC, lex_target_given_source DESC LIMIT ?"
    for system, table in _TABLES.items()
}
_BRACKETED = "FROM hiero_rules WHERE source >= value || ' [' AND source < value || ' \\'"
_CONTINUED = (
    f"SELECT key, (SELECT min(source) {_BRACKETED}), (SELECT max(source) {_BRACKETED})"
    " FROM json_each(?) WHERE EXISTS"
    " (SELECT 1 FROM hiero_rules WHERE source > value || ' ' AND source < value || '!')"
)


def best_rows(store: Store, model: TranslationModel, source: str, limit: int | None) -> list[Row]:
    return store.rows(_BEST_ROWS[model.system], (source, model.name, limit or -1))


def existing(store: Store, system: str, sources: Collection[str]) -> list[str]:
    """Those of the source sides that have a row."""
    listed = list(sources)
    query = (
        "SELECT json_group_array(key) FROM json_each(?)"
        f" WHERE EXISTS (SELECT 1 FROM {_TABLES[system]} WHERE source = value)"
    )
    places = store.value(query, [json.dumps(listed, ensure_ascii=False)]) if listed else "[]"
    return [listed[place] for place in json.loads(places)]


def bracketed_after(store: Store, prefixes: Sequence[str]) -> dict[str, list[str]]:
    """Each prefix of a rule's longer source side, with the tokens in square brackets after it."""
    found = {}
    for place, *ends in store.rows(_CONTINUED, [json.dumps(prefixes, ensure_ascii=False)]):
        prefix = prefixes[place]
        tokens = {end[len(prefix) + 1 :].partition(" ")[0] for end in ends if end}
        found[prefix] = all_bracketed(store, f"{prefix} ") if len(tokens) > 1 else list(tokens)
    return found


def all_bracketed(store: Store, prefix: str) -> list[str]:
    """The tokens in square brackets, such as gaps, that follow a prefix in a rule's source side.

    The prefix is empty or ends in a space. Each token costs one seek in the index.
    """
    tokens: list[str] = []
    least = prefix + "["
    query = "SELECT min(source) FROM hiero_rules WHERE source >= ? AND source < ?"
    while (source := store.value(query, [least, prefix + "\\"])) is not None:
        tokens.append(source[len(prefix) :].partition(" ")[0])
        least = f"{prefix}{tokens[-1]}!"
    return tokens


def words_beginning(store: Store, stem: str, most: int = 50) -> list[str]:
    """The words with this stem that begin source phrases. Each costs one seek in the index."""
    words: list[str] = []
    query = "SELECT min(source) FROM phrase_table WHERE source >= ? AND source < ?"
    while len(words) < most:
        source = store.value(query, [f"{words[-1]}!" if words else stem, stem + "\U0010ffff"])
        if source is None:
            break
        words.append(source.partition(" ")[0])
    return words
