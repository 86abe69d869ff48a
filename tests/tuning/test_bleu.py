import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sacrebleu.metrics import BLEU
from tuning.plain import sentences_of

from smtdb.tuning.bleu import References, bleu

PEER = BLEU(tokenize="none", effective_order=True)
words = st.lists(st.sampled_from([0, 1, 2, 2**31 - 1]), max_size=12)


def text(numbers):
    return " ".join(map(str, numbers))


@given(st.lists(words, min_size=1, max_size=5), st.lists(words, min_size=1, max_size=3))
def test_statistics_and_score_are_sacrebleus(candidates, references):
    rows = References.of(references).statistics(sentences_of(candidates))
    for candidate, row in zip(candidates, rows, strict=True):
        peer = PEER.sentence_score(text(candidate), list(map(text, references)))
        assert row.tolist() == [*peer.counts, *peer.totals, peer.ref_len]
        assert bleu(row.astype(float)) == pytest.approx(peer.score)


def test_the_lectures_precisions():
    the, taro, visited, hanako = range(4)
    output = sentences_of([[the, taro, visited, the, hanako]])
    (row,) = References.of([[taro, visited, hanako]]).statistics(output).tolist()
    assert (row[0], row[4]) == (3, 5)
    assert (row[1], row[5]) == (1, 4)


def test_of_two_equally_close_references_the_shorter_counts():
    rows = References.of([[1] * 6, [1] * 4]).statistics(sentences_of([[1] * 5]))
    assert rows[0, -1] == 4


def test_short_terms_are_scored_on_the_orders_that_they_have():
    assert bleu(np.array([3.0, 1, 0, 0, 5, 4, 0, 0, 3])) == pytest.approx(38.73, abs=0.005)
