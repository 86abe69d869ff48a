"""The tables after teaching, against training from nothing; and after undoing, against before."""

import random

import pytest
from store import tiny_model
from teaching.snapshots import COUNTS, assert_same, snapshot, trained_afresh

import smtdb
from smtdb.store.translation_models import SCORES

FREQUENCIES = dict.fromkeys(["phrase_table"], ("source, target", SCORES[:2]))


def made_up_pairs(count, seed=1):
    """Known pairs with new words in them, and with words lost and moved."""
    chance = random.Random(seed)
    for _ in range(count):
        source, target = (side.split() for side in chance.choice(tiny_model.PAIRS)[:2])
        word = chance.randrange(8)
        source.insert(chance.randrange(len(source)), f"neu{word}")
        target.insert(chance.randrange(len(target)), f"new{word}")
        yield " ".join(source), " ".join(target[chance.random() < 0.2 :])


def test_after_200_pairs_the_counts_are_those_of_a_fresh_extraction(own_model, starter, tmp_path):
    sides = [
        [
            line
            for name in ("dev", "test")
            for line in (starter / f"{name}.{code}").read_text("utf-8").splitlines()
        ]
        for code in ("de", "en")
    ]
    with smtdb.open(own_model) as model:
        for source, target in list(zip(*sides, strict=True))[:200]:
            model.teach(source, target)
        assert model.check() == []
        with trained_afresh(model, tmp_path / "fresh.db", steps="align,phrases") as fresh:
            assert snapshot(model, COUNTS) == snapshot(fresh, COUNTS)


def test_rules_and_unsmoothed_probabilities_equal_a_fresh_training_too(tiny, tmp_path):
    for pair in made_up_pairs(25):
        tiny.teach(*pair)
    with trained_afresh(tiny, tmp_path / "fresh.db") as fresh:
        for tables in (COUNTS, FREQUENCIES):
            assert_same(snapshot(tiny, tables), snapshot(fresh, tables))


def test_the_probabilities_of_frequent_phrases_lag_by_two_percent_at_most(tmp_path):
    tiny_model.train(tmp_path / "m.db", tiny_model.PAIRS * 60, steps="align,phrases,lm")
    with smtdb.open(tmp_path / "m.db") as model:
        before = snapshot(model)
        for pair in made_up_pairs(60):
            model.teach(*pair)
        assert model.check() == []
        with trained_afresh(model, tmp_path / "fresh.db", steps="align,phrases") as fresh:
            found, exact = snapshot(model, FREQUENCIES), snapshot(fresh, FREQUENCIES)
        assert found == pytest.approx(exact, rel=0.0201)
        for lesson in model.lessons():
            model.unteach(lesson.id)
        assert_same(snapshot(model), before)


@pytest.mark.parametrize("preset", ["moses", "best"])
def test_undoing_in_any_order_restores_every_table(tmp_path, preset):
    tiny_model.train(tmp_path / "m.db", preset=preset)
    with smtdb.open(tmp_path / "m.db") as model:
        before, best = snapshot(model), model.translate("der hund ist alt")
        lessons = [model.teach(*pair) for pair in made_up_pairs(20)]
        assert model.translate("der hund ist alt").score != best.score
        for lesson in random.Random(2).sample(lessons, len(lessons)):
            assert model.unteach(lesson.id) == lesson
        assert_same(snapshot(model), before)
        assert model.translate("der hund ist alt").score == pytest.approx(best.score)
        assert model.check() == []
