"""Helper processes change nothing but the time."""

import sqlite3
from contextlib import closing
from itertools import count, cycle, islice, takewhile

import pytest

import smtdb
from smtdb.errors import InputError
from smtdb.translation import helpers

PATIENCE = 200_000  # lines, for a helper to start


@pytest.fixture
def helped(monkeypatch):
    """For each batch that went to a helper: its process, and how many lines it translated."""
    batches, translate = [], helpers.Helper.translate

    def watched(helper, lines):
        lists = translate(helper, lines)
        batches.append((helper._process, len(lists)))
        return lists

    monkeypatch.setattr(helpers.Helper, "translate", watched)
    return batches


def until_helped(results, helped):
    found = list(takewhile(lambda _: not helped, islice(results, PATIENCE)))
    assert helped
    assert helped[0][1] > 0
    return found


def test_results_equal_one_threads_also_when_a_helper_dies(starter_model, starter, helped):
    lines = sorted(set((starter / "dev.de").read_text("utf-8").splitlines()))[:37]
    with smtdb.open(starter_model) as model:
        alone = list(model.translate_many(lines, 2, 1, beam=7, weights={"lm": 0.9}))
        many = model.translate_many(cycle(lines), 2, 2, beam=7, weights={"lm": 0.9})
        with closing(many):
            for found, expected in islice(zip(many, cycle(alone)), PATIENCE):
                assert found == expected
                if len(helped) >= 3:
                    helped[0][0].kill()
                if helped and helped[-1][1] == 0:
                    break
            assert helped[0][1] > 0
            assert helped[-1][1] == 0
            following = alone.index(expected) + 1
            rest = list(islice(many, 1500))
            assert rest == list(islice(cycle(alone), following, following + 1500))


def test_an_error_comes_after_all_earlier_lines_and_ends_the_helpers(tiny, helped):
    given, found = [], []

    def lines():
        for _ in takewhile(lambda number: not helped and number < PATIENCE, count()):
            given.append("der hund")
            yield given[-1]
        yield from ["\ud800"] * 500

    with pytest.raises(InputError, match="not valid Unicode"):
        found.extend(best[0].text for best in tiny.translate_many(lines(), threads=2))
    assert found == ["the dog"] * len(given)
    assert helped[0][0].poll() is not None


def test_a_change_to_the_model_reaches_the_helpers(tiny, helped):
    with closing(tiny.translate_many(cycle(["hund"]), threads=2)) as many:
        until_helped(many, helped)
        with closing(sqlite3.connect(tiny.path, timeout=60)) as other, other:
            other.execute("UPDATE phrase_table SET target = 'hound' WHERE target = 'dog'")
        texts = [best[0].text for best in islice(many, 3000)]
    assert set(texts[1500:]) == {"hound"}  # the earlier ones may have been read ahead


def test_a_short_input_starts_no_process(tiny, monkeypatch):
    tiny.translate("hund")
    monkeypatch.setattr(helpers, "Helper", None)
    monkeypatch.setattr(helpers, "_LONG_INPUT_SECONDS", float("inf"))
    assert [best[0].text for best in tiny.translate_many(["hund"] * 50, threads=2)] == ["dog"] * 50
