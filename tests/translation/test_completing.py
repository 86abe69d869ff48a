import pytest
from hypothesis import given
from hypothesis import strategies as st

import smtdb


@pytest.fixture(scope="module")
def model(starter_model):
    with smtdb.open(starter_model) as opened:
        yield opened


@pytest.mark.parametrize("decoder", ["cube", "chart"])
@pytest.mark.parametrize(
    "prefix",
    ["", "t", "the ho", "the hom", "the bu", "the house is l", "the house ", "the house is small"],
)
def test_it_is_the_best_translation_that_begins_so(tiny, decoder, prefix):
    every = tiny.nbest("das haus ist klein", 1000, decoder=decoder, beam=10_000)
    expected = next(found.text for found in every if found.text.startswith(prefix))
    assert tiny.complete("das haus ist klein", prefix, decoder=decoder).text == expected


@pytest.mark.parametrize(
    ("prefix", "expected"),
    [
        ("the mansion ", "the mansion is old"),
        ("the house is old indeed", "the house is old indeed"),
        ("the house is ancie", "the house is ancie"),
        ("the house is dea", "the house is dear"),
    ],
)
def test_words_that_the_model_would_not_write(tiny, prefix, expected):
    assert tiny.complete("das haus ist alt", prefix).text == expected


def test_it_goes_on_from_a_prefix_in_another_order(tiny):
    assert tiny.complete("ich habe das haus gesehen", "the house i").text == "the house i have seen"


def test_several_completions_differ_and_come_best_first(tiny):
    found = tiny.completions("das haus ist klein", "the h", 4)
    assert len({t.text for t in found}) == 4
    assert all(t.text.startswith("the h") for t in found)
    assert [t.score for t in found] == sorted((t.score for t in found), reverse=True)


def test_raw_text_keeps_what_was_typed(model):
    assert model.complete("Das Haus ist klein.", "THE  ho").text == "THE  house is small."
    assert model.complete("Das Haus ist klein.", "The house is small").text == "The house is small."
    assert model.complete("Guten Morgen! Das Haus ist klein.", "Good m").text.lower() == (
        "good morning! the house is small."
    )


@given(st.text(st.characters(exclude_categories=["Cs"]), max_size=25), st.booleans())
def test_any_prefix_is_completed(model, prefix, has_source):
    found = model.complete("Die Katze schläft auf dem Sofa." * has_source, prefix)
    assert found.text.startswith(prefix)
    assert found.text or not (has_source or prefix)
