from collections import Counter

import pytest
from phrases import plain
from pytest import approx

CORPUS = plain.random_corpus(3, size=400, longest=6, words="abcde")


@pytest.fixture(scope="module")
def counts():
    return {key: found["count"] for key, found in plain.phrase_counts(CORPUS, 3).items()}


def test_good_turing(tmp_path, counts):
    model = plain.train(tmp_path, CORPUS, smoothing="good-turing", max_phrase_length=3)
    rows, n, (of_f, of_e) = (
        plain.phrase_rows(model),
        Counter(counts.values()),
        plain.margins(counts),
    )
    for (f, e), count in counts.items():
        row = rows[f, e]
        assert row["count"] == count
        adjusted = row["p_target_given_source"] * of_f[f]
        assert adjusted == approx(row["p_source_given_target"] * of_e[e])
        if count == 1:
            assert adjusted == approx(2 * n[2] / n[1], rel=1e-3)
        elif count >= 10:
            assert adjusted == approx(count)
        else:
            assert 0 < adjusted <= count + 1e-9


def test_kneser_ney_is_the_default(tmp_path, counts):
    rows = plain.phrase_rows(plain.train(tmp_path, CORPUS, max_phrase_length=3))
    n = Counter(counts.values())
    y = n[1] / (n[1] + 2 * n[2])
    d = [0, 1 - 2 * y * n[2] / n[1], 2 - 3 * y * n[3] / n[2], 3 - 4 * y * n[4] / n[3]]
    taken = {key: d[min(count, 3)] for key, count in counts.items()}
    (of_f, of_e), (freed_f, freed_e) = plain.margins(counts), plain.margins(taken)
    types_f, types_e = plain.margins(dict.fromkeys(counts, 1 / len(counts)))
    for (f, e), count in counts.items():
        row, left = rows[f, e], count - taken[f, e]
        assert row["count"] == count
        assert row["p_target_given_source"] == approx((left + freed_f[f] * types_e[e]) / of_f[f])
        assert row["p_source_given_target"] == approx((left + freed_e[e] * types_f[f]) / of_e[e])


@pytest.mark.parametrize("smoothing", ["good-turing", "kneser-ney"])
@pytest.mark.parametrize("copies", [1, 2, 50])
def test_tiny_and_duplicated_corpora_get_probabilities(tmp_path, smoothing, copies):
    corpus = [plain.pair("das haus", "the house", "0-0 1-1")] * copies
    model = plain.train(tmp_path, corpus, steps="phrases,rules", smoothing=smoothing)
    for table in ("phrase_table", "hiero_rules"):
        rows = plain.rows(model, f"SELECT * FROM {table}")
        assert len(rows) >= 3
        assert all(0 < row["p_target_given_source"] <= 1 for row in rows)
        assert all(0 < row["p_source_given_target"] <= 1 for row in rows)
