"""The numbers of Koehn's lecture on IBM Model 1 and EM."""

import numpy as np
import pytest
from align import plain

import smtdb
from smtdb.align.ibm1 import Model1

TABLE = {  # t(e | f) at the start, after 1, 2 and 3 iterations, and in the limit
    ("das", "the"): [0.25, 0.5, 0.6364, 0.7479, 1],
    ("das", "book"): [0.25, 0.25, 0.1818, 0.1208, 0],
    ("das", "house"): [0.25, 0.25, 0.1818, 0.1313, 0],
    ("buch", "the"): [0.25, 0.25, 0.1818, 0.1208, 0],
    ("buch", "book"): [0.25, 0.5, 0.6364, 0.7479, 1],
    ("buch", "a"): [0.25, 0.25, 0.1818, 0.1313, 0],
    ("ein", "book"): [0.25, 0.5, 0.4286, 0.3466, 0],
    ("ein", "a"): [0.25, 0.5, 0.5714, 0.6534, 1],
    ("haus", "the"): [0.25, 0.5, 0.4286, 0.3466, 0],
    ("haus", "house"): [0.25, 0.5, 0.5714, 0.6534, 1],
}


@pytest.fixture
def trained(write, tmp_path):
    def query(iterations, text):
        source = write("c.de", "das haus", "das buch", "ein buch")
        target = write("c.en", "the house", "the book", "a book")
        options = {"aligner": "ibm1", "no_null": True, "iterations": iterations}
        smtdb.train(tmp_path / "m.db", source, target, tokenized=True, steps="align", **options)
        with smtdb.open(tmp_path / "m.db") as model:
            return [tuple(row) for row in model.sql(text)]

    return query


@pytest.mark.parametrize(("column", "iterations"), list(enumerate([0, 1, 2, 3, 1000])))
def test_the_table_of_convergence(trained, column, iterations):
    rows = trained(iterations, "SELECT source, target, p_target_given_source FROM lexicon")
    found = {(f, e): p for f, e, p in rows}
    assert set(found) <= set(TABLE)
    for pair, course in TABLE.items():
        tolerance = 1e-4 if iterations <= 3 else 0.01
        assert found.get(pair, 0) == pytest.approx(course[column], abs=tolerance)


def test_the_course_of_a_frequent_pair_is_kept(trained):
    query = (
        "SELECT p_target_given_source FROM lexicon_history WHERE source = 'das' AND target = 'the'"
    )
    assert np.ravel(trained(40, f"{query} ORDER BY step"))[:4] == pytest.approx(
        TABLE["das", "the"][:4], abs=1e-4
    )


def test_perplexity_falls_as_it_should_and_training_stops_at_convergence(trained):
    rows = trained(1000, "SELECT forward_perplexity FROM alignment_iterations ORDER BY step")
    whole_corpus = [per_word**6 for [per_word] in rows]
    assert whole_corpus[:4] == pytest.approx([4096, 202.3, 148.6, 115.0], abs=0.06)
    assert whole_corpus[-1] == pytest.approx(64, abs=0.2)
    assert len(rows) < 1000


def test_la_maison():
    t = np.array([[0, 0, 0], [0, 0.7, 0.1], [0, 0.05, 0.8]], np.float32)  # the, house by la, maison
    posteriors, log = Model1(null=False).expect(
        plain.grid_of(([2, 3], [2, 3])), t.ravel(), np.zeros(0)
    )
    the, house = posteriors.reshape(3, 3)[1:, 1:]
    assert np.outer(the, house).ravel() == pytest.approx([0.052, 0.824, 0.007, 0.118], abs=1e-3)
    counts = [0.824 + 0.052, 0.118 + 0.007, 0.052 + 0.007, 0.824 + 0.118]
    assert [*the, *house] == pytest.approx(counts, abs=1.5e-3)
    assert np.exp(log) * 2**2 == pytest.approx(0.56 + 0.035 + 0.08 + 0.005)
