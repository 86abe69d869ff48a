import gzip
import sqlite3
from contextlib import closing

import pytest
from exchange.toy import ARPA

import smtdb
from smtdb.store import jobs, lm
from smtdb.store.database import Store


@pytest.fixture
def small(write, tmp_path):
    path = tmp_path / "m.db"
    files = write("c.de", "ein hund", "eine katze"), write("c.en", "a dog", "a cat")
    smtdb.train(path, *files, tokenized=True, steps="lm")
    return path


def ngrams(path, name, n):
    with closing(Store(path)) as store:
        return [row[0] for row in lm.rows(store, name, n)]


def models_made(path):
    """For each lm job, the models that it estimated."""
    with closing(Store(path)) as store:
        return [list(job.report) for job in jobs.history(store) if job.kind == "lm"]


def test_every_value_equals_kenlms(shared, tmp_path):
    reference, path = shared / "reference", tmp_path / "m.db"
    smtdb.train(path, reference / "corpus.de", reference / "corpus.en", tokenized=True, steps="lm")
    with gzip.open(reference / "lm.arpa.gz", "rt", encoding="utf-8") as file:
        fields = [[*line.rstrip("\n").split("\t"), 0] for line in file if "\t" in line]
    expected = {row[1]: (float(row[0]), float(row[2])) for row in fields}
    with closing(Store(path)) as store:
        rows = store.rows("SELECT ngram, log10_prob, log10_backoff FROM ngrams WHERE lm = 'main'")
        packed = lm.load(store, "main")
        assert list(lm.problems(store)) == []
    assert {row[0] for row in rows} == expected.keys()
    assert max(abs(p - expected[g][0]) + abs(b - expected[g][1]) for g, p, b in rows) < 1e-5

    sentences = (reference / "input.en").read_text("utf-8").splitlines()
    totals = [float(total) for total in (reference / "input.en.log10").read_text().split()]
    assert [packed.log10_sentence(s.split(" ")) for s in sentences] == pytest.approx(
        totals, abs=1e-4
    )


def test_extra_text_gives_a_model_named_after_its_file(small, write):
    texts = [write("news.2020.en", "the  news\ttoday ", ""), write("main.txt", "x")]
    smtdb.train(small, steps="lm", lm_text=texts)
    assert ngrams(small, "news-2020", 2) == ["<s> the", "news today", "the news", "today </s>"]
    assert ngrams(small, "main-2", 1) == ["</s>", "<s>", "<unk>", "x"]
    assert "dog" in ngrams(small, "main", 1)


def test_only_what_changed_is_estimated_again(small, write):
    one, two = write("one.en", "a b"), write("two.en", "c d")
    smtdb.train(small, steps="lm", lm_text=[one])
    smtdb.train(small, steps="lm", lm_text=[one])
    smtdb.train(small, steps="lm", lm_text=[one, two])
    smtdb.train(small, steps="lm", lm_text=[write("one.en", "a c"), two])
    smtdb.train(small, steps="lm", lm_order=2)
    assert models_made(small) == [["main"], ["one"], ["two"], ["one"], ["main"]]
    assert "a c" in ngrams(small, "one", 2)
    assert "a b" not in ngrams(small, "one", 2)


def test_extra_text_is_tokenised_like_the_corpus(write, tmp_path):
    path = tmp_path / "raw.db"
    source = write("c.de", "Der Hund bellt.", "Ich sehe den Hund.")
    target = write("c.en", "The dog barks.", "I see the dog.")
    smtdb.train(path, source, target, steps="lm", lm_text=write("more.en", "The dog barks."))
    assert set(ngrams(path, "more", 3)) < set(ngrams(path, "main", 3))


@pytest.mark.parametrize("lines", [None, [], ["", " "]])
def test_missing_or_blank_text_is_named_and_changes_nothing(small, write, tmp_path, lines):
    text = tmp_path / "none.en" if lines is None else write("none.en", *lines)
    with pytest.raises(smtdb.Error, match=r"none\.en"):
        smtdb.train(small, steps="lm", lm_text=text, lm_order=2)
    assert "<s> a dog" in ngrams(small, "main", 3)


def test_training_keeps_an_imported_model(small, write):
    smtdb.import_file(small, write("big.arpa", ARPA), replace=True)
    smtdb.train(small, steps="lm", lm_order=2)
    assert ngrams(small, "imported", 3) == ["<s> the house"]
    assert "a dog" in ngrams(small, "main", 2)
    with closing(Store(small)) as store:
        assert lm.load(store, "imported").log10_sentence(["the", "house"]) == pytest.approx(-0.7)
        assert list(lm.problems(store)) == []


def test_the_stamp_changes_with_the_model(small):
    with closing(Store(small)) as store:
        before = lm.stamp(store, "main")
        smtdb.train(small, steps="lm", lm_order=2)
        assert lm.stamp(store, "main") != before


@pytest.mark.parametrize(
    ("change", "sign"),
    [
        ("UPDATE ngrams SET log10_prob = -1 WHERE ngram = 'dog'", "were changed"),
        ("DELETE FROM ngrams WHERE n = 2", "were changed"),
        ("UPDATE ngrams SET log10_backoff = 1e300", "were changed"),
        ("INSERT INTO ngrams VALUES ('stray', 1, 'a', -1, 0)", "not in language_models"),
        ("DELETE FROM packed_arrays WHERE name = 'lm/main/cells'", "damaged"),
    ],
)
def test_problems_are_noticed(small, change, sign):
    with closing(sqlite3.connect(small)) as connection, connection:
        connection.execute(change)
    with closing(Store(small)) as store:
        [problem] = lm.problems(store)
    assert sign in problem
