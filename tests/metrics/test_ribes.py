import pytest
from hypothesis import given
from hypothesis import strategies as st

import smtdb
from smtdb.metrics.ribes import reference_positions

RAIN = "he caught a cold because he got soaked in the rain"


# The authors' scorer, RIBES 1.03, gives these.
@pytest.mark.parametrize(
    ("output", "reference", "score"),
    [
        (RAIN, RAIN, 100),
        ("he got soaked in the rain because he caught a cold", RAIN, 34.545),
        ("he caught a cold because the rain soaked him", RAIN, 88.181),
        ("John hit Bob yesterday", "Bob hit John yesterday", 50),
        ("the book was read by the boy", "the boy read the book", 18.386),
        ("yes sir", "Yes", 84.09),
        ("cold", RAIN, 0),
        ("", RAIN, 0),
    ],
)
def test_the_authors_scores(output, reference, score):
    result = smtdb.evaluate([output], [reference], metrics="ribes")
    assert result.scores["ribes"] == pytest.approx(score, abs=0.005)


def test_a_corpus_scores_the_mean_of_each_sentences_best_reference():
    outputs, first, second = ["a b c", "a b c", ""], ["c b a", "b a c", ""], ["a b c", "c a b", ""]
    result = smtdb.evaluate(outputs, first, second, metrics="ribes")
    assert result.scores["ribes"] == pytest.approx(100 * (1 + 2 / 3) / 2)


def plain_position(output, reference, word):
    def starts(ngram, text):
        return [start for start in range(len(text)) if text.startswith(ngram, start)]

    for extra in range(len(output)):
        for first in (word - extra, word):
            if first >= 0 and first + extra < len(output):
                ngram = output[first : first + extra + 1]
                if len(starts(ngram, output)) == len(starts(ngram, reference)) == 1:
                    return reference.index(ngram) + word - first
    return None


@given(st.text("abc", min_size=4, max_size=12), st.text("abc", min_size=4, max_size=12))
def test_words_are_identified_as_by_trying_every_context(output, reference):
    plain = [plain_position(output, reference, word) for word in range(len(output))]
    assert reference_positions(output, reference) == [j for j in plain if j is not None]
