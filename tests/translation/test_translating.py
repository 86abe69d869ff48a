"""Translating as a user of the API meets it."""

import math
import sqlite3
import threading
from contextlib import closing

import pytest
from hypothesis import given
from hypothesis import strategies as st

import smtdb
from smtdb.errors import LimitError, ModelError, OptionError
from smtdb.translation.options import DECODERS

HOUSE = "das haus ist klein"


@pytest.fixture(scope="module")
def starter_open(starter_model):
    with smtdb.open(starter_model) as model:
        yield model


def elsewhere(path, statement):
    with closing(sqlite3.connect(path)) as client, client:
        client.execute(statement)


@pytest.mark.parametrize("decoder", DECODERS)
def test_steps_spell_out_the_translation(tiny, decoder):
    found = tiny.translate("ich habe das haus gesehen", decoder=decoder)
    assert found.text == "i have seen the house"
    assert found.links == [(0, 0), (1, 1), (2, 3), (3, 4), (4, 2)]
    for step in found.steps:
        if not step.children:
            assert step.source == " ".join(found.source_tokens[slice(*step.span)])
            assert step.target == " ".join(found.tokens[slice(*step.target_span)])


@pytest.mark.parametrize("decoder", DECODERS)
def test_unknown_words_pass_through_whatever_they_look_like(tiny, decoder):
    words = [
        "<s>",
        "</s>",
        "<unk>",
        "NULL",
        "[X]",
        "[X,1]",
        "\\[X,1]",
        "|",
        "|||",
        "a\xa0b",
        "'",
        "\0",
    ]
    for word in words:
        assert sorted(tiny.translate(f"hund {word}", decoder=decoder).tokens) == sorted(
            ["dog", word]
        )


def test_marker_tokens_are_text_from_training_to_decoding(tmp_path, write):
    source, target = (
        "<s> </s> <unk> NULL [X] [X,1] | |||",
        "[X,1] [REPORT] ||| | <unk> </s> NULL <s>",
    )
    steps = "align,phrases,rules,lm"
    smtdb.train(
        tmp_path / "m.db",
        write("a.de", source),
        write("a.en", target),
        tokenized=True,
        steps=steps,
        alignments=write("links", " ".join(f"{k}-{k}" for k in range(8))),
    )
    with smtdb.open(tmp_path / "m.db") as model:
        assert {model.translate(source, decoder=d).text for d in ("cube", "chart")} == {target}


def test_one_sentence_pair_trains_and_translates(tmp_path, write):
    smtdb.train(tmp_path / "m.db", write("a.de", "Ein Hund rennt."), write("a.en", "A dog runs."))
    with smtdb.open(tmp_path / "m.db") as model:
        assert model.translate("Ein Hund rennt.").text == "A dog runs."


def test_raw_text_comes_back_as_people_write_it(starter_open):
    assert starter_open.translate("Ein Hund rennt.").text == "A dog runs."
    found = starter_open.translate("Das Haus ist klein. Wo ist der Bahnhof?")
    assert found.text.startswith("The house is small. Where is the ")
    assert " ".join(step.target for step in found.steps) == " ".join(found.tokens)
    assert found.source_tokens[slice(*found.steps[-1].span)][-1] == "?"


@pytest.mark.parametrize("decoder", ["cube", "chart"])
def test_a_line_past_the_limit_is_split(tiny, decoder):
    found = tiny.nbest(" ".join(["das haus ist alt ."] * 250), 2, decoder=decoder, beam=40)
    assert found[0].text == " ".join(["the house is old ."] * 250)
    assert found[0].score >= found[1].score
    assert found[0].text != found[1].text


@given(st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\n"), max_size=40))
def test_any_line_gives_one_line(starter_open, line):
    assert "\n" not in starter_open.translate(line).text


def test_results_repeat_at_any_thread_count(starter_open, starter):
    lines = (starter / "dev.de").read_text("utf-8").splitlines()
    one, two = (list(starter_open.translate_many(lines, 3, threads)) for threads in (1, 3))
    assert one == two


def test_a_result_does_not_wait_for_the_next_line(tiny):
    answered = threading.Event()

    def lines():
        yield HOUSE
        assert answered.wait(120)
        yield "der hund"

    results = tiny.translate_many(lines(), threads=2)
    assert next(results)[0].text == "the house is small"
    answered.set()
    assert [best[0].text for best in results] == ["the dog"]


@pytest.mark.parametrize(("decoder", "table"), [("cube", "phrase_table"), ("chart", "hiero_rules")])
def test_another_clients_changes_reach_an_open_model(tiny, decoder, table):
    assert tiny.translate("hund", decoder=decoder).text == "dog"
    elsewhere(tiny.path, f"UPDATE {table} SET target = 'hound' WHERE source = 'hund'")
    assert tiny.translate("hund", decoder=decoder).text == "hound"
    elsewhere(tiny.path, f"DELETE FROM {table} WHERE source = 'hund'")
    assert tiny.translate("hund", decoder=decoder).text == "hund"
    elsewhere(tiny.path, "UPDATE weights SET weight = -5 WHERE feature = 'p_target_given_source'")
    assert tiny.translate("haus", decoder=decoder).text != "house"


@pytest.mark.parametrize(
    ("change", "decoder"),
    [
        ("UPDATE phrase_table SET p_target_given_source = 'high' WHERE source = 'haus'", "cube"),
        ("UPDATE phrase_table SET target = CAST(target AS BLOB) WHERE source = 'haus'", "cube"),
        ("UPDATE hiero_rules SET target = target || ' [X,3]' WHERE source = 'haus'", "chart"),
    ],
)
def test_a_spoilt_row_is_named(tiny, change, decoder):
    elsewhere(tiny.path, change)
    with pytest.raises(ModelError, match="source 'haus' cannot be used"):
        tiny.translate(HOUSE, decoder=decoder)


@pytest.mark.parametrize("decoder", ["cube", "chart"])
def test_forcing_tells_a_search_error_from_a_model_error(tiny, decoder):
    def verdict(reference, **options):
        return tiny.force("haus ist klein", reference, decoder=decoder, **options)

    assert verdict("house is small").verdict == "found"
    assert verdict("home is little").verdict == "model error"
    assert verdict("castle is small").reason.endswith("gives: castle")
    # `home` is the best translation of `haus` after `a`, but a table limit of 1 drops it.
    weights = {"lm": 2.0, "phrase_count": 9.0}
    lost = tiny.force("einen haus", "a home", decoder=decoder, table_limit=1, weights=weights)
    assert lost.verdict == "search error"
    assert lost.reference.score > lost.best.score


@pytest.mark.parametrize("decoder", ["cube", "stack", "collins", "chart"])
def test_a_narrow_search_shows_what_it_pruned(tiny, decoder):
    search = tiny.explain(HOUSE, decoder=decoder, beam=2)
    assert search.translations[0].text == tiny.translate(HOUSE, decoder=decoder, beam=2).text
    assert search.counts.pruned > 0
    assert search.counts.made == sum(stack.counts.made for stack in search.stacks)
    assert all(sum(h.status == "kept" for h in stack.hypotheses) <= 2 for stack in search.stacks)
    assert search.options[1, 2][0].target == "house"


def test_astar_says_when_its_budget_runs_out(tiny):
    with pytest.raises(LimitError, match=r"astar decoder ran out of its budget.*--budget"):
        tiny.nbest(f"{HOUSE} {HOUSE}", 50, decoder="astar", budget=10)


@pytest.mark.parametrize(
    "options",
    [{"beam": 0}, {"beam": 10**9}, {"decoder": "magic"}, {"bean": 3}, {"weights": {"x": 1}}],
)
def test_wrong_options_are_named(tiny, options):
    with pytest.raises(OptionError):
        tiny.translate(HOUSE, **options)


def test_a_missing_table_names_the_command_that_fills_it(starter_open):
    with pytest.raises(ModelError, match="--steps rules"):
        starter_open.translate("Haus", decoder="chart")


@pytest.mark.parametrize("decoder", ["cube", "chart"])
def test_confidence_is_the_share_of_derivations_with_that_word(tiny, decoder):
    """One word has one derivation for each translation, so the n-best list holds them all."""
    rivals = tiny.nbest("haus", 10, decoder=decoder)
    masses = [math.exp(rival.score / tiny.weights()["lm"]) for rival in rivals]
    assert tiny.confidence("haus", decoder=decoder) == [
        ("house", pytest.approx(masses[0] / sum(masses)))
    ]
    words = dict(tiny.confidence("der hund xyz", decoder=decoder))
    assert words == {"the": pytest.approx(1), "dog": pytest.approx(1), "xyz": 0}
