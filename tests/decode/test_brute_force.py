"""With no pruning, every decoder finds what listing all derivations finds."""

import math

import pytest
from decode.plain_models import RandomGrammar, RandomPhrases

import smtdb
from smtdb.translation.demands import Demands
from smtdb.translation.options import DecodeOptions
from smtdb.translation.translator import Translator

UNPRUNED = {"beam": 100_000, "table_limit": 0, "threshold": math.inf}


def assert_best_of(model, words, expected, n=8, **options):
    text, weights = " ".join(words), model.weights("chart" if "two_pass" in options else "phrase")
    ranked = sorted(expected.values(), reverse=True)
    assert model.translate(text, **UNPRUNED | options).score == pytest.approx(ranked[0], abs=1e-4)
    found = model.nbest(text, n, **UNPRUNED | options)
    assert [t.score for t in found] == pytest.approx(ranked[:n], abs=1e-4)
    assert len({t.text for t in found}) == len(found)
    for translation in found:
        assert translation.score == pytest.approx(expected[translation.text], abs=1e-4)
        weighted = sum(weights[name] * value for name, value in translation.features.items())
        assert translation.score == pytest.approx(weighted)
        assert translation.score == pytest.approx(sum(step.score for step in translation.steps))

    # The scores above were computed afresh from the derivations; the search's own must agree.
    system = Translator(model._store, DecodeOptions(**UNPRUNED | options)).decoder
    forest = system.search(system.sheet(words, Demands()), 1)
    assert forest.graph.nodes["score"][forest.goal] == pytest.approx(ranked[0], abs=1e-4)


def assert_forces(model, words, expected, **options):
    worst = min(expected, key=expected.get)
    forced = model.force(" ".join(words), worst, **options)
    assert forced.reference.text == worst
    assert forced.reference.score == pytest.approx(expected[worst], abs=1e-4)
    for reference in (f"{worst} v", f"w {worst}", "q"):
        verdict = model.force(" ".join(words), reference, **options).verdict
        assert (verdict == "unreachable") == (reference.strip() not in expected)


@pytest.mark.parametrize("seed", range(24))
def test_phrase_decoders(seed, tmp_path):
    plain = RandomPhrases(seed)
    with smtdb.open(plain.write(tmp_path / "m.db")) as model:
        for limit in (1, 2, 3, 9):
            words, final_jump = plain.sentence(4 if limit > 3 else 5), plain.rng.random() < 0.4
            options = {"distortion_limit": limit, "final_jump": final_jump}
            expected = plain.translations(words, limit, final_jump=final_jump)
            for decoder in ("cube", "stack", "astar"):
                assert_best_of(model, words, expected, decoder=decoder, **options)
            assert_forces(model, words, expected, **options)

            expected = plain.translations(words, limit, collins=True, final_jump=final_jump)
            assert_best_of(model, words, expected, decoder="collins", **options)
            assert_forces(model, words, expected, decoder="collins", **options)

            for no_lm in (False, True):
                expected = plain.translations(words, 0, no_lm=no_lm)
                assert_best_of(model, words, expected, decoder="viterbi", no_lm=no_lm)
                assert_forces(model, words, expected, decoder="viterbi", no_lm=no_lm)


@pytest.mark.parametrize("seed", range(24))
def test_chart_decoder(seed, tmp_path):
    plain = RandomGrammar(seed)
    with smtdb.open(plain.write(tmp_path / "m.db")) as model:
        for _ in range(3):
            words = plain.sentence(4)
            expected = plain.translations(words)
            for two_pass in (False, True):
                for naive_beam in (False, True):
                    assert_best_of(model, words, expected, two_pass=two_pass, naive_beam=naive_beam)
            assert_forces(model, words, expected)
