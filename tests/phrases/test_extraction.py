import gzip
import json
from collections import Counter

import pytest
from phrases import plain
from pytest import approx

import smtdb

MICHAEL = plain.pair(
    "michael geht davon aus , dass er im haus bleibt",
    "michael assumes that he will stay in the house",
    "0-0 1-1 2-1 3-1 5-2 6-3 7-6 7-7 8-8 9-4 9-5",
)
MICHAEL_PAIRS = """michael | michael
michael geht davon aus | michael assumes
michael geht davon aus , | michael assumes
michael geht davon aus , dass | michael assumes that
michael geht davon aus , dass er | michael assumes that he
michael geht davon aus , dass er im haus bleibt | michael assumes that he will stay in the house
geht davon aus | assumes
geht davon aus , | assumes
geht davon aus , dass | assumes that
geht davon aus , dass er | assumes that he
geht davon aus , dass er im haus bleibt | assumes that he will stay in the house
dass | that
, dass | that
dass er | that he
, dass er | that he
dass er im haus bleibt | that he will stay in the house
, dass er im haus bleibt | that he will stay in the house
er | he
er im haus bleibt | he will stay in the house
bleibt | will stay
im haus bleibt | will stay in the house
im | in the
im haus | in the house
haus | house"""


def registered(path):
    return json.loads(plain.rows(path, "SELECT settings FROM translation_models")[0]["settings"])


def test_the_24_pairs_of_the_lecture(tmp_path):
    rows = plain.phrase_rows(plain.train(tmp_path, [MICHAEL], max_phrase_length=10))
    assert len(rows) == 24
    assert set(rows) == {tuple(line.split(" | ")) for line in MICHAEL_PAIRS.split("\n")}
    assert rows["im haus bleibt", "will stay in the house"]["links"] == "0-2 0-3 1-4 2-0 2-1"


@pytest.mark.parametrize(("seed", "longest"), [(1, 7), (2, 3), (3, 1), (4, 20)])
def test_agrees_with_the_definitions(tmp_path, seed, longest):
    corpus = plain.random_corpus(seed, size=60)
    model = plain.train(tmp_path, corpus, preset="moses", max_phrase_length=longest)
    rows, expected = plain.phrase_rows(model), plain.phrase_counts(corpus, longest)
    of_f, of_e = plain.margins({key: found["count"] for key, found in expected.items()})
    e_given_f, f_given_e = plain.word_tables(corpus)
    assert rows.keys() == expected.keys()
    for (f, e), found in expected.items():
        row = rows[f, e]
        for column in ["count", *plain.ORIENTATIONS]:
            assert row[column] == found[column]
        assert row["p_target_given_source"] == approx(found["count"] / of_f[f])
        assert row["p_source_given_target"] == approx(found["count"] / of_e[e])
        source, target, links = plain.pair(f, e, row["links"])
        assert found[frozenset(links)] == max(n for k, n in found.items() if type(k) is frozenset)
        forward = plain.lexical_weight(e_given_f, source, target, links)
        reverse = plain.lexical_weight(f_given_e, target, source, {(j, i) for i, j in links})
        assert row["lex_target_given_source"] == approx(forward)
        assert row["lex_source_given_target"] == approx(reverse)


def moses_lines(path):
    with gzip.open(path, "rt", encoding="utf-8") as lines:
        return [line.rstrip("\n").split(" ||| ") for line in lines]


def test_equals_moses(shared, tmp_path):
    folder, model = shared / "reference", tmp_path / "m.db"
    options = {"alignments": folder / "grow-diag-final-and.links", "tokenized": True}
    files = folder / "corpus.de", folder / "corpus.en"
    smtdb.train(model, *files, steps="phrases", preset="moses", **options)
    rows, table = plain.phrase_rows(model), moses_lines(folder / "phrase-table.gz")
    assert len(rows) == len(table) == 95_127
    other_links = 0
    for f, e, scores, links, counts, *_ in table:
        row, (p_f, lex_f, p_e, lex_e) = rows[f, e], map(float, scores.split())
        assert row["count"] == float(counts.split()[2])
        assert abs(row["p_source_given_target"] - p_f) < 1e-5
        assert abs(row["p_target_given_source"] - p_e) < 1e-5
        same = (
            set(links.split()) == set(row["links"].split())
            and abs(row["lex_source_given_target"] / lex_f - 1) < 2e-3  # Moses rounds w to 1e-7
            and abs(row["lex_target_given_source"] / lex_e - 1) < 2e-3
        )
        other_links += not same
        assert same or row["count"] > 1
    assert other_links <= 72  # the pairs whose commonest inner alignment is a tie
    assert registered(model)["orientation_prior"] == [0.5] * 6
    for f, e, scores in moses_lines(folder / "reordering-table.wbe-msd-bidirectional-fe.gz"):
        row = rows[f, e]
        for name, score in zip(plain.ORIENTATIONS, scores.split(), strict=True):
            assert abs((row[name] + 0.5) / (row["count"] + 1.5) - float(score)) < 1e-5


def test_reordering_prior_is_sigma_times_the_share_of_each_orientation(tmp_path):
    corpus = plain.random_corpus(5, size=200)
    totals = sum(plain.phrase_counts(corpus, 7).values(), Counter())
    prior = registered(plain.train(tmp_path, corpus, reordering_sigma=2))["orientation_prior"]
    shares = [totals[name] / totals["count"] for name in plain.ORIENTATIONS]
    assert prior == approx([2 * share for share in shares], abs=0.005)


def test_no_reordering(tmp_path):
    model = plain.train(tmp_path, [MICHAEL], no_reordering=True)
    assert registered(model)["orientation_prior"] is None
    assert plain.rows(model, "SELECT * FROM reordering") == []


def test_a_job_replaces_its_own_table_and_no_other(tmp_path):
    plain.train(tmp_path, [MICHAEL], max_phrase_length=10)
    plain.train(tmp_path, [MICHAEL], max_phrase_length=10, table_name="long")
    model = plain.train(tmp_path, [MICHAEL], max_phrase_length=1)
    sizes = plain.rows(model, "SELECT tm, count(*) AS n FROM phrase_table GROUP BY 1 ORDER BY 1")
    assert sizes == [{"tm": "long", "n": 24}, {"tm": "main", "n": 4}]


def test_text_stays_text(tmp_path):
    words = [
        "<s>",
        "</s>",
        "NULL",
        "[X]",
        "[X,1]",
        "|||",
        "'",
        "a\u00a0b",
        "c\u2028d",
        "e\x85f",
        "😀",
    ]
    corpus = [(words, words, {(k, k) for k in range(len(words))})]
    rows = plain.phrase_rows(plain.train(tmp_path, corpus, max_phrase_length=1))
    assert set(rows) == {(word, word) for word in words}


def test_pairs_that_are_empty_overlong_or_unlinked_give_nothing(tmp_path):
    others = [([], ["x"], set()), (["a"] * 1025, ["x"], set()), (["a"], ["x"], set())]
    rows = plain.phrase_rows(plain.train(tmp_path, [*others, MICHAEL], max_phrase_length=10))
    assert len(rows) == 24


def test_the_longest_sentence_is_used_to_its_end(tmp_path):
    words = [f"w{k}" for k in range(1024)]
    corpus = [(words, words[::-1], {(k, 1023 - k) for k in range(1024)})]
    rows = plain.phrase_rows(plain.train(tmp_path, corpus, max_phrase_length=2))
    assert len(rows) == 1024 + 1023
    assert rows["w1022 w1023", "w1023 w1022"]["next_swap"] == 1


def test_a_corpus_without_links_is_refused(tmp_path):
    with pytest.raises(smtdb.Error, match="no two words are linked"):
        plain.train(tmp_path, [(["a"], ["x"], set())])
