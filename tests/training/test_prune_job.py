import json
import math
from collections import Counter, defaultdict
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import smtdb
from smtdb.phrases.significance import log_p_value

QUERY = "SELECT source, target, count, p_target_given_source, lex_target_given_source FROM {}"


def exact_p(together, sources, targets, pairs):
    ways = sum(
        math.comb(sources, k) * math.comb(pairs - sources, targets - k)
        for k in range(together, min(sources, targets) + 1)
    )
    return Fraction(ways, math.comb(pairs, targets))


@given(st.integers(1, 20), st.integers(0, 40), st.integers(0, 40), st.integers(0, 3000))
def test_the_p_value_is_the_hypergeometric_tail(together, more_f, more_e, others):
    counts = together, together + more_f, together + more_e, together + more_f + more_e + others
    if together * counts[3] > counts[1] * counts[2]:
        assert log_p_value(*counts) == pytest.approx(math.log(exact_p(*counts)), abs=1e-6)
    else:
        assert exact_p(*counts) >= 0.5
        assert log_p_value(*counts) == 0


def plainly_pruned(rows, pairs, top=None, min_count=0, significance=False):
    rivals, of_target = defaultdict(list), Counter()
    for row in sorted(rows, key=lambda row: (-row[3], -row[4], row[1].encode())):
        rivals[row[0]].append(row)
        of_target[row[1]] += row[2]
    for source, own in rivals.items():
        spared = {1: 10, 2: 2}.get(len(source.split(" ")), 0)
        for place, row in enumerate(own[:top]):
            counts = row[2], sum(r[2] for r in own), of_target[row[1]]
            counts = [min(math.ceil(count - 1e-9), pairs) for count in counts]
            passes = not significance or exact_p(*counts, pairs) < Fraction(1, pairs)
            if place < spared or (row[2] >= min_count and passes):
                yield row


@pytest.mark.parametrize(
    "options", [{"top": 2}, {"min_count": 3}, {"significance": True, "top": 5}], ids=str
)
def test_it_keeps_the_rows_that_a_plain_program_does(own_model, options):
    with smtdb.open(own_model) as model:
        before = [tuple(row) for row in model.sql(QUERY.format("phrase_table"))]
        [(pairs,)] = model.sql("SELECT count(*) FROM sentence_pairs")
        done = model.prune(**options)
        after = {tuple(row) for row in model.sql(QUERY.format("phrase_table"))}
        assert model.check() == []
    assert after == set(plainly_pruned(before, pairs, **options))
    assert (done.rows_before, done.rows) == (len(before), len(after))
    assert own_model.stat().st_size == done.bytes < done.bytes_before


def test_lessons_and_edits_stay_and_training_brings_the_rest_back(tiny_path, cli):
    def rows(query):
        with smtdb.open(tiny_path) as model:
            return {tuple(row) for row in model.sql(query)}

    with smtdb.open(tiny_path) as model:
        model.teach("ein zebra rennt weg", "a zebra runs away", links=[(k, k) for k in range(4)])
        model.edit("das haus ist alt", "the house is old", p_target_given_source=0.25)
    pairs = "SELECT source, target FROM phrase_table"
    before, rules = rows(pairs), rows("SELECT * FROM hiero_rules")
    report = json.loads(cli("prune", tiny_path, "--min-count", 5, "--format", "json").out)
    assert {pair for pair in rows(pairs) if pair[0].count(" ") == 3} == {
        ("ein zebra rennt weg", "a zebra runs away"),
        ("das haus ist alt", "the house is old"),
    }
    assert rows("SELECT * FROM hiero_rules") < rules
    assert report["rows"] == len(rows(pairs)) + len(rows("SELECT * FROM hiero_rules"))
    smtdb.train(tiny_path, steps="phrases", preset="moses")
    assert len(rows(pairs)) > report["rows"] / 2
    assert rows(pairs) == before


def test_a_table_with_no_corpus_is_pruned_by_rank_alone(write, tmp_path, cli):
    lines = [f"a b c ||| {e} ||| 1 1 {p} 1" for e, p in (("x", 0.2), ("y", 0.5), ("z", 0.3))]
    smtdb.import_file(tmp_path / "m.db", write("phrase-table", *lines))
    assert "--top or --min-count" in cli("prune", tmp_path / "m.db").err
    assert cli("prune", tmp_path / "m.db", "--top", 2, "--min-count", 9).code == 0
    with smtdb.open(tmp_path / "m.db") as model:
        assert [target for (target,) in model.sql("SELECT target FROM phrase_table")] == ["y", "z"]
