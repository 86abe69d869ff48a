from itertools import combinations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import smtdb
from smtdb.metrics.meteor import extend_matches


def meteor(output, *references, **options):
    result = smtdb.evaluate([output], *([text] for text in references), metrics="meteor", **options)
    return result.scores["meteor"]


def formula(matches, chunks, output_words, reference_words):
    precision, recall = matches / output_words, matches / reference_words
    mean = 10 * precision * recall / (recall + 9 * precision)
    return pytest.approx(100 * mean * (1 - 0.5 * (chunks / matches) ** 3))


# NLTK's meteor_score, with no WordNet, gives these.
@pytest.mark.parametrize(
    ("output", "reference", "score"),
    [
        ("the cat sat on the mat", "the cat sat on the mat", 99.77),
        ("on the mat sat the cat", "the cat sat on the mat", 50.00),
        ("the cat was sat on the mat", "the cat sat on the mat", 96.54),
        ("two dogs running in a field", "a dog runs in the field", 74.33),
        ("nothing alike", "the cat", 0),
        ("", "the cat", 0),
    ],
)
def test_a_peers_scores(output, reference, score):
    assert meteor(output, reference) == pytest.approx(score, abs=0.005)


def test_an_exact_match_goes_before_a_stems():
    assert meteor("a walks b walk", "a walk") == formula(2, 2, 4, 2)


def test_stems_are_of_the_given_language_or_the_files(write):
    output, reference = "die kleinen Häuser", "die kleine Haus"
    assert meteor(output, reference) == formula(1, 1, 3, 3)
    assert meteor(output, reference, language="de-CH") == formula(3, 1, 3, 3)
    assert meteor(output, reference, language="German") == formula(3, 1, 3, 3)
    assert smtdb.evaluate([output], write("test.de", reference)).scores["meteor"] == formula(
        3, 1, 3, 3
    )


def test_a_language_with_no_stemmer_says_so():
    result = smtdb.evaluate(["a walks"], ["a walk"], language="ja")
    assert result.scores["meteor"] == formula(1, 1, 2, 2)
    assert "stems:none" in result.signatures["meteor"]


def test_synonyms_match_by_their_stems_within_a_line(write):
    path = write("synonyms.txt", "# sets", "Car, automobile", "", "big\tlarge", "large broad wide")
    assert meteor("two big cars", "two large automobiles", synonyms=path) == formula(3, 1, 3, 3)
    assert meteor("two big cars", "two wide cars", synonyms=path) == formula(2, 2, 3, 3)


@pytest.mark.parametrize(
    ("line", "problem"), [("ice cream, gelato", "several words"), ("alone", "two words")]
)
def test_a_bad_synonym_line_is_named(write, line, problem):
    with pytest.raises(smtdb.Error, match=rf"synonyms\.txt, line 2: .*{problem}"):
        meteor("a", "a", synonyms=write("synonyms.txt", "big large", line))


def test_the_best_reference_counts():
    assert meteor("a b c", "c b a", "a b d") == formula(2, 1, 3, 3)


def test_a_corpus_is_scored_from_its_summed_counts():
    result = smtdb.evaluate(["a b c", "d x e"], ["a b c", "e d f g"], metrics="meteor")
    assert result.scores["meteor"] == formula(5, 3, 6, 7)


def merit(matches):
    crossings = sum((a - c) * (b - d) < 0 for (a, b), (c, d) in combinations(matches, 2))
    chunks = sum((i - 1, j - 1) not in matches for i, j in matches)
    return len(matches), -crossings, -chunks


def every_matching(output, reference):
    partners = [[None, *(j for j, other in enumerate(reference) if other == w)] for w in output]
    for chosen in product(*partners):
        matches = {(i, j) for i, j in enumerate(chosen) if j is not None}
        if len({j for _, j in matches}) == len(matches):
            yield matches


@given(st.text("abc", min_size=3, max_size=6), st.text("abc", min_size=3, max_size=7))
def test_the_matching_is_the_best_that_brute_force_finds(output, reference):
    matches, possible = (
        extend_matches(set(), output, reference),
        list(every_matching(output, reference)),
    )
    assert matches in possible
    assert merit(matches) == max(map(merit, possible))


def test_a_long_run_of_one_word_is_one_chunk():
    assert meteor("a " * 200, "a " * 150) == formula(150, 1, 200, 150)
