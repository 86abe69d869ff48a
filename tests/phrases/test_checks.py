import shutil
import sqlite3
from contextlib import closing

import pytest
from phrases import plain

from smtdb.store.database import Store
from smtdb.store.pair_checks import problems


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    corpus = plain.random_corpus(1, words=["a", "b", "[X,1]", "c,2]", "\\"])
    return plain.train(tmp_path_factory.mktemp("checks"), corpus, steps="phrases,rules")


def after(statement, model, tmp_path):
    path = shutil.copy(model, tmp_path / "copy.db")
    with closing(sqlite3.connect(path)) as connection, connection:
        assert connection.execute(statement).rowcount
    with closing(Store(path)) as store:
        return list(problems(store))


@pytest.mark.parametrize(
    "statement",
    [
        "DELETE FROM phrase_table WHERE source = 'a'",
        "UPDATE phrase_table SET p_target_given_source = 0, count = 99",
        "UPDATE hiero_rules SET p_source_given_target = 2",
    ],
)
def test_a_users_edit_is_no_fault(statement, model, tmp_path):
    assert after(statement, model, tmp_path) == []


RULE = "INSERT INTO hiero_rules (lhs, source, target) VALUES ('X', '{}', '{}')"


@pytest.mark.parametrize(
    ("statement", "fault"),
    [
        ("UPDATE phrase_table SET tm = 'lost' WHERE source = 'a'", "no row of translation_models"),
        ("UPDATE phrase_table SET prev_swap = -1 WHERE source = 'a'", "negative"),
        ("UPDATE hiero_rules SET count = 'many' WHERE source = 'a'", "not a number"),
        ("UPDATE phrase_table SET source = x'00' WHERE source = 'a'", "not text"),
        ("UPDATE phrase_table SET more_scores = '[1' WHERE source = 'a'", "not a JSON list"),
        (RULE.format("z [X,1]", "Z [X,2]"), "each gap on each side: 1, such as 'z [X,1]'"),
        (RULE.format("z [X,1]", "[X,1] Z [X,1]"), "each gap"),
        (RULE.format("z [X,1]", "\\[X,1]"), "each gap"),
        (RULE.format("z [X,5]", "Z"), "each gap"),
    ],
)
def test_a_row_that_cannot_be_used_is_named(statement, fault, model, tmp_path):
    [problem] = after(statement, model, tmp_path)
    assert fault in problem
