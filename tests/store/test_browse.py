"""Every search is compared with filtering and sorting the whole table in Python."""

from itertools import product

import pytest

from smtdb.errors import ModelError, OptionError
from smtdb.store import browse
from smtdb.store.browse_relations import RELATIONS

PLAIN = {
    "exact": lambda cell, text: cell == text,
    "prefix": lambda cell, text: cell.startswith(text),
    "word": lambda cell, text: f" {text} " in f" {cell} ",
}


@pytest.fixture(autouse=True)
def small_slices(monkeypatch):
    monkeypatch.setattr(browse, "_SLICE_KEYS", 7)


def everything(model, table):
    columns = RELATIONS[table].columns
    rows = model.sql(f"SELECT {', '.join(columns)} FROM {table}")
    return [dict(zip(columns, row, strict=True)) for row in rows]


def browsed(model, table, text="", **options):
    pages = list(model.browse(table, text, page_size=3, **options))
    assert all(len(page) <= 3 for page in pages)
    return [row for page in pages for row in page]


def bag(rows):
    return sorted(map(repr, rows))


@pytest.fixture
def model(tiny):
    words = "(NULL, 'the', .5, NULL), ('ja', NULL, NULL, .5)"
    pairs = "SELECT source, target, count, count FROM phrase_table WHERE source NOT LIKE '% %'"
    tiny.sql(f"INSERT INTO lexicon VALUES {words}; INSERT INTO lexicon {pairs}", write=True)
    tiny.sql("UPDATE phrase_table SET prev_monotone = NULL WHERE source = 'ein haus'", write=True)
    return tiny


@pytest.mark.parametrize("table", RELATIONS)
def test_searches_find_each_row_once(model, table):
    rows = everything(model, table)
    assert rows
    texts = ["haus", "das haus", "ha", "the", "is small", "[X,1]", "%", "犬", "none"]
    for side, match, text in product(["source", "target"], PLAIN, texts):
        column = "ngram" if table == "ngrams" else side
        expected = [row for row in rows if PLAIN[match](row[column] or "", text)]
        found = browsed(model, table, text, side=side, match=match)
        assert bag(found) == bag(expected), (side, match, text)
    assert bag(browsed(model, table)) == bag(rows)


@pytest.mark.parametrize("descending", [False, True])
@pytest.mark.parametrize(
    ("table", "column"),
    [
        ("phrase_table", "count"),
        ("phrase_table", "target"),
        ("hiero_rules", "p_source_given_target"),
        ("lexicon", "p_target_given_source"),
        ("ngrams", "log10_prob"),
    ],
)
def test_sorting_pages_through_ties_and_nulls(model, table, column, descending):
    rows = everything(model, table)
    found = browsed(model, table, sort=column, descending=descending)
    assert bag(found) == bag(rows)
    values = [(row[column] is not None, row[column]) for row in found]
    assert values == sorted(values, reverse=descending)


def test_a_search_a_filter_and_an_order_combine(tiny):
    where = "count >= 2 and p(e|f) < 1, tm = 'main'"
    found = browsed(tiny, "phrase_table", "haus", match="word", where=where, sort="count")
    assert [(row["source"], row["target"], row["count"]) for row in found] == [
        ("haus ist", "house is", 2),
        ("das haus", "the house", 3),
        ("haus", "house", 4),
    ]


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("count", "like count >= 5"),
        ("size > 1", "no column size"),
        ("count > many", "holds numbers"),
        ("count > 1; DROP TABLE weights", "cannot read"),
    ],
)
def test_a_bad_filter_is_refused(tiny, where, message):
    with pytest.raises(OptionError, match=message):
        tiny.browse("phrase_table", where=where)


def test_a_half_read_search_holds_no_lock(tiny):
    pages = tiny.browse("phrase_table", page_size=2)
    next(pages)
    assert tiny.sql("DELETE FROM weights", write=True).changed > 0


def test_a_dropped_table_is_named(tiny):
    tiny.sql("DROP TABLE hiero_rules", write=True)
    with pytest.raises(ModelError, match="lost the table hiero_rules"):
        tiny.browse("hiero_rules")
