"""What must hold in `phrase_table` and `hiero_rules`.

Users may change scores and delete rows, so probabilities need not add up to 1 nor match the counts.
A fault is only what a decoder could not use.
"""

from collections.abc import Iterator

from smtdb.errors import ModelError
from smtdb.grammar.symbols import Gap, parse
from smtdb.store import translation_models
from smtdb.store.database import Store
from smtdb.store.translation_models import ORIENTATIONS, SCORES, TranslationModel

_TABLES = {"phrase": "phrase_table", "chart": "hiero_rules"}
# A quick test that passes nearly all sound rules, so that few have to be parsed.
_SUSPECT_GAPS = " OR ".join(
    [
        "instr(source, '\\') OR instr(target, '\\') OR source || target GLOB '*,[4-9]]*'",
        *(
            f"(instr(source, ',{n}]') > 0) <> (instr(target, ',{n}]') > 0)"
            f" OR source GLOB '*,{n}]*,{n}]*' OR target GLOB '*,{n}]*,{n}]*'"
            for n in (1, 2, 3)
        ),
    ]
)


def problems(store: Store) -> Iterator[str]:
    for system, table in _TABLES.items():
        models = translation_models.of_system(store, system)
        yield from _unusable_rows(store, table, models)
        yield from _broken_suffix_arrays(store, models)
    yield from _unmatched_gaps(store)


def _unusable_rows(store: Store, table: str, models: list[TranslationModel]) -> Iterator[str]:
    names = {f"tm{k}": model.name for k, model in enumerate(models)}
    numbers = ["count", *SCORES, *(ORIENTATIONS if table == "phrase_table" else ())]
    tests = {
        "have no row of translation_models": f"tm NOT IN ({', '.join(f':{k}' for k in names)})",
        "have a source or a target that is not text, or an empty source": (
            "typeof(source) <> 'text' OR typeof(target) <> 'text' OR source = ''"
        ),
        # Text and blobs sort above every number.
        "have a count or a score that is negative, infinite or not a number": " OR ".join(
            f'"{column}" NOT BETWEEN 0 AND 1e308' for column in numbers
        ),
        "have more_scores that are not a JSON list": (
            "more_scores IS NOT NULL"
            " AND iif(json_valid(more_scores), json_type(more_scores), '') <> 'array'"
        ),
    }
    sums = ", ".join(f"count(*) FILTER (WHERE {test})" for test in tests.values())
    [counts] = store.rows(f"SELECT {sums} FROM {table}", names)
    for (fault, test), count in zip(tests.items(), counts, strict=True):
        if count:
            [row] = store.rows(f"SELECT source, target FROM {table} WHERE {test} LIMIT 1", names)
            yield _report(table, count, fault, *row)


def _unmatched_gaps(store: Store) -> Iterator[str]:
    query = f"SELECT source, target FROM hiero_rules WHERE {_SUSPECT_GAPS}"
    count, example = 0, ("", "")
    for rows in store.batches(query):
        for source, target in rows:
            f, e = _gap_numbers(str(source)), _gap_numbers(str(target))
            if f != e or len(set(f)) < len(f):
                count, example = count + 1, (source, target)
    if count:
        yield _report("hiero_rules", count, "lack one of each gap on each side", *example)


def _gap_numbers(side: str) -> list[int]:
    return sorted(symbol.number for symbol in parse(side) if isinstance(symbol, Gap))


def _broken_suffix_arrays(store: Store, models: list[TranslationModel]) -> Iterator[str]:
    for model in models:
        if model.on_demand:
            from smtdb.store import suffix_arrays  # it needs Numba

            try:
                suffix_arrays.load(store, model.name)
            except ModelError as failure:
                yield str(failure)


def _report(table: str, count: int, fault: str, source: object, target: object) -> str:
    return (
        f"{table}: rows that {fault}: {count:,}, such as {source!r} → {target!r};"
        " correct or delete them"
    )
