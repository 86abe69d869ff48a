"""Reading whole tables, to write them as another tool's files."""

from collections.abc import Iterator

from smtdb.store.database import Row, Store
from smtdb.store.imported import TABLES
from smtdb.store.translation_models import ORIENTATIONS, SCORES, TranslationModel

_LAST_COLUMNS = {"phrase": ", ".join(ORIENTATIONS), "chart": "lhs, tree"}


def size(store: Store, model: TranslationModel) -> int:
    query = f"SELECT count(*) FROM {TABLES[model.system]} WHERE tm = ?"
    return int(store.value(query, [model.name]))


def batches(store: Store, model: TranslationModel) -> Iterator[list[Row]]:
    """Every row, by source: the source, c(e), c(f), then the columns of `store/options.py`.

    c(e) and c(f) are the sums of `count` over the rows with the same target and the same source.
    """
    table = TABLES[model.system]
    return store.batches(
        "SELECT source, total(count) OVER (PARTITION BY target),"
        " total(count) OVER (PARTITION BY source),"
        f" target, count, {', '.join(SCORES)}, links, more_scores, {_LAST_COLUMNS[model.system]}"
        f" FROM {table} NOT INDEXED WHERE tm = :tm ORDER BY source, target",
        {"tm": model.name},
    )


def pairs_reordered_two_ways(store: Store) -> int:
    """How many phrase pairs are in several tables, with different orientation counts."""
    counts = " || ' ' || ".join(f"quote({column})" for column in ORIENTATIONS)
    return int(
        store.value(
            "SELECT count(*) FROM (SELECT 1 FROM phrase_table GROUP BY source, target"
            f" HAVING count(DISTINCT {counts}) > 1)"
        )
    )
