"""Reading the lexicon for one sentence pair, and counting that pair's links in it."""

from collections.abc import Collection, Mapping

from smtdb.store import settings
from smtdb.store.database import Store
from smtdb.store.taught_totals import NOTHING, SIDES, Totals, Trained

OWNER = "lexicon"

Word = str | None  # None is the NULL word
Translations = dict[tuple[Word, Word], tuple[float, float]]  # (f, e): t(e|f), t(f|e)

_SAME = "source = :source AND target = :target"


def _tables(store: Store) -> list[str]:
    """An imported model has no trained lexicon, but its one-word entries serve."""
    return ["lexicon"] if settings.get(store, "symmetrize") else ["hiero_rules", "phrase_table"]


def between(store: Store, sources: Collection[str], targets: Collection[str]) -> Translations:
    """What is known of these words, and of NULL, as translations of each other."""
    columns = (
        "source, target, coalesce(p_target_given_source, 0), coalesce(p_source_given_target, 0)"
    )
    marks = ",".join("?" * len(targets))
    found: Translations = {}
    for table in dict.fromkeys([*_tables(store), "lexicon"]):
        select = f"SELECT {columns} FROM {table} WHERE source IS ?"
        for source in [None, *sources]:
            rows = store.rows(f"{select} AND target IN ({marks})", [source, *targets])
            rows += store.rows(f"{select} AND target IS NULL", [source])
            found |= {(f, e): (forward, reverse) for f, e, forward, reverse in rows}
    return found


def known(store: Store, side: str, words: Collection[str]) -> set[str]:
    return {
        word
        for table in {*_tables(store), "lexicon"}
        for word in words
        if store.value(f"SELECT 1 FROM {table} WHERE {side} = ? LIMIT 1", [word])
    }


def count(store: Store, links: Mapping[tuple[str, str], int], sign: int, seen: Trained) -> None:
    """Add so many links between each two words, or with a `sign` of −1 take them away."""

    def trained(side: str, words: list[str]) -> list[float]:
        listed = known(store, side, words)
        return [max(n, word in listed) for word, n in zip(words, seen(side, words), strict=True)]

    sources, targets = (
        Totals(store, OWNER, side, ((w[k], sign * n) for w, n in links.items()), trained, 1.0)
        for k, side in enumerate(SIDES)
    )
    for (source, target), n in links.items():
        row = {"source": source, "target": target}
        shares = {"e": sources.share(source, sign * n), "f": targets.share(target, sign * n)}
        changed = store.execute(
            "UPDATE lexicon SET p_target_given_source = max(p_target_given_source + :e, 0),"
            f" p_source_given_target = max(p_source_given_target + :f, 0) WHERE {_SAME}",
            row | shares,
        )
        if sign < 0:
            empty = f"max(p_target_given_source, p_source_given_target) < {NOTHING}"
            store.execute(f"DELETE FROM lexicon WHERE {_SAME} AND {empty}", row)
        elif not changed.rowcount:
            store.execute("INSERT INTO lexicon VALUES (:source, :target, :e, :f)", row | shares)
    for side in (sources, targets):
        side.rescale("lexicon", "true")
