from collections import defaultdict
from contextlib import closing

import numpy as np
import pytest
from phrases import plain
from pytest import approx

import smtdb
from smtdb.store import packed, translation_models
from smtdb.store.database import Store
from smtdb.store.pair_checks import problems
from smtdb.store.translation_models import ORIENTATIONS, SCORES
from smtdb.translation import on_demand

COLUMNS = ("target", "count", *SCORES, "links", "more_scores", *ORIENTATIONS)
CORPUS = [*plain.random_corpus(1, size=80, words="bdca"), ([], ["A"], set())]


def indexed(folder, corpus=CORPUS, **options):
    return plain.train(folder, corpus, "sa.db", phrase_method="suffix-array", **options)


def load(path):
    with closing(Store(path)) as store:
        [model] = translation_models.of_system(store, "phrase")
        return on_demand.load(store, model), model


@pytest.mark.parametrize("smoothing", ["none", "good-turing", "kneser-ney"])
def test_unsampled_phrases_equal_the_stored_ones(tmp_path, smoothing):
    options = {"smoothing": smoothing, "max_phrase_length": 4}
    stored, path = defaultdict(list), plain.train(tmp_path, CORPUS, **options)
    for (source, _), row in plain.phrase_rows(path).items():
        stored[source].append(tuple(row[column] for column in COLUMNS))
    table, model = load(indexed(tmp_path, sample_size=0, **options))
    asked = {" ".join(f[i : i + n]) for f, _, _ in CORPUS for i in range(7) for n in range(1, 6)}
    assert len(asked) > len(stored) > 100
    for source in [*asked, "z", "a z", "a a a a"]:
        assert table.rows(source) == stored[source]
    with closing(Store(path)) as store:
        assert (
            model.orientation_prior
            == translation_models.of_system(store, "phrase")[0].orientation_prior
        )
    assert plain.rows(tmp_path / "sa.db", "SELECT * FROM phrase_table") == []


def test_a_sample_estimates_the_scores_of_a_frequent_phrase(tmp_path):
    corpus = [plain.pair("a", "X", "0-0")] * 600 + [plain.pair("a", "Y", "0-0")] * 200
    corpus += [plain.pair("b", "Y", "0-0")] * 600 + [plain.pair("a", "Z", "0-0")] * 30
    table, _ = load(indexed(tmp_path, corpus, sample_size=50, smoothing="none"))
    x, y, z = table.rows("a")
    assert sum(x[8:11]) + sum(y[8:11]) + sum(z[8:11]) == 50
    assert x[1:4] == approx((600, 600 / 830, 1), rel=0.05)
    assert y[1:4] == approx((200, 200 / 830, 0.25), rel=0.1)
    assert (z[1], z[3]) == (30, 1)  # exact, as all the occurrences of Z were read


def test_extracting_again_removes_the_arrays(tmp_path):
    path = indexed(tmp_path)
    query = "SELECT name FROM packed_arrays WHERE name LIKE 'suffix%'"
    assert plain.rows(path, query)
    smtdb.train(path, steps="phrases")
    assert not plain.rows(path, query)


@pytest.mark.parametrize(
    ("name", "kind", "value"),
    [
        ("source_words", np.int32, 99),
        ("target_words", np.int32, -1),
        ("source_starts", np.int64, 10**9),
        ("link_starts", np.int64, -1),
        ("target_suffixes", np.uint32, 10**9),
        ("source_links", np.uint16, 50),
        ("target_links", np.uint16, 50),
    ],
)
def test_arrays_that_point_out_of_bounds_are_refused(tmp_path, name, kind, value):
    path = indexed(tmp_path)
    with closing(Store(path)) as store:
        array = packed.load(store, f"suffix_array/main/{name}", kind)
        array[3] = value
        packed.save(store, f"suffix_array/main/{name}", array)
        assert len(list(problems(store))) == 1
    with pytest.raises(smtdb.Error, match="in the suffix array main"):
        load(path)


def test_translations_equal_those_from_the_stored_rows(tmp_path):
    stored = plain.train(tmp_path, CORPUS, steps="phrases,lm")
    with smtdb.open(stored) as rows, smtdb.open(indexed(tmp_path, steps="phrases,lm")) as arrays:
        for text in ("a b c d", "d d z a"):
            expected, found = rows.translate(text), arrays.translate(text)
            assert (found.text, found.score) == (expected.text, approx(expected.score))
