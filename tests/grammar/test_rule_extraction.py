import gzip
import json

import pytest
from grammar.plain import assert_rows_agree, rule_counts, rule_rows
from phrases import plain

import smtdb
from smtdb.grammar import symbols
from smtdb.training import rule_recipes
from smtdb.training.options import TrainOptions

LECTURE = plain.pair(
    "Ich werde Ihnen die entsprechenden Anmerkungen aushändigen",
    "I shall be passing on to you some comments",
    "0-0 1-1 1-2 2-5 2-6 3-7 5-8 6-3 6-4",
)


def train(folder, corpus, **options):
    return plain.train(folder, corpus, steps="rules", **options)


def limits_of(**options):
    return rule_recipes.chosen(TrainOptions(**options)).limits


def test_the_lectures_rule(tmp_path):
    rows = rule_rows(train(tmp_path, [LECTURE], preset="moses"))
    rule = rows["X", "werde [X,1] aushändigen", "shall be passing on [X,1]"]
    assert rule["links"] == "0-0 0-1 1-4 2-2 2-3"
    assert ("X", "die entsprechenden Anmerkungen", "some comments") in rows


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"preset": "moses"},
        {"preset": "moses", "min_gap_words": 1, "adjacent_gaps": True, "max_rule_span": 5},
        {"max_gaps": 0, "max_rule_words": 3},
        {"max_gaps": 1, "max_rule_words": 2},
        {"max_gaps": 3, "max_rule_words": 6, "adjacent_gaps": True},
    ],
)
def test_agrees_with_plain_enumeration(tmp_path, options):
    corpus = plain.random_corpus(len(str(options)), size=25)
    rows = rule_rows(train(tmp_path, corpus, smoothing="none", min_rule_count=0, **options))
    assert_rows_agree(rows, rule_counts(corpus, limits_of(**options))[0], corpus)


def test_the_default_drops_rules_with_gaps_of_one_sentence_pair_after_scoring(tmp_path):
    corpus = plain.random_corpus(7, size=40, words="ab")
    model = train(tmp_path, corpus, smoothing="none")
    counts, seen_in = rule_counts(corpus, limits_of())
    kept = {key for key in counts if "[" not in key[1] or len(seen_in[key]) > 1}
    assert any("[" in key[1] for key in kept)
    assert_rows_agree(rule_rows(model), counts, corpus, kept)
    [row] = plain.rows(model, "SELECT settings FROM translation_models")
    settings = json.loads(row["settings"])
    assert settings["details"]["dropped"].startswith(f"{len(counts) - len(kept):,} rules with gaps")
    assert settings["max_span"] == 15


def test_a_least_count_drops_only_rules_with_gaps(tmp_path):
    corpus = plain.random_corpus(8, words="ab")
    rows = rule_rows(train(tmp_path, corpus, preset="moses", min_rule_count=0.77))
    counts, _ = rule_counts(corpus, limits_of(preset="moses"))
    kept = {key for key in counts if "[" not in key[1] or sum(counts[key].values()) >= 0.77}
    assert_rows_agree(rows, counts, corpus, kept)


def test_words_that_look_like_gaps_stay_words(tmp_path):
    words = ["[X,1]", "\\[X,1]", "[X]", "[X,1]x"]
    rows = rule_rows(
        train(tmp_path, [(words, words, {(k, k) for k in range(4)})], min_rule_count=0)
    )
    sources = [symbols.parse(source) for _, source, _ in rows]
    assert words in sources
    assert ["[X,1]", symbols.Gap("X", 1)] in sources
    assert [symbols.Gap("X", 1), "\\[X,1]", symbols.Gap("X", 2), "[X,1]x"] in sources
    assert all(source == target for _, source, target in rows)


def test_a_pair_that_yields_without_end_is_skipped_and_counted(tmp_path):
    sparse = (["a"] * 300, ["b"] * 300, {(150, 150)})
    model = train(tmp_path, [sparse, LECTURE], max_rule_span=300)
    [job] = plain.rows(model, "SELECT report FROM jobs WHERE kind = 'rules'")
    assert json.loads(job["report"])["skipped_pairs"] == 1
    assert ("X", "werde", "shall be") in rule_rows(model)


def as_ours(source, target, links):
    f, e = source.split(" ")[:-1], target.split(" ")[:-1]
    gaps = sorted((i, j) for i, j in plain.pair("", "", links)[2] if f[i] == "[X][X]")
    for number, (i, j) in enumerate(gaps, 1):
        f[i] = e[j] = f"[X,{number}]"
    return "X", " ".join(f), " ".join(e)


def test_equals_moses(shared, tmp_path):
    folder = shared / "reference"
    for name in ("corpus.de", "corpus.en", "grow-diag-final-and.links"):
        (tmp_path / name).write_bytes(b"".join((folder / name).read_bytes().splitlines(True)[:500]))
    options = {"alignments": tmp_path / "grow-diag-final-and.links", "tokenized": True}
    files = tmp_path / "corpus.de", tmp_path / "corpus.en"
    smtdb.train(tmp_path / "m.db", *files, steps="rules", preset="moses", **options)
    rows, other_weights = rule_rows(tmp_path / "m.db"), 0
    assert len(rows) == 249_284
    with gzip.open(folder / "rule-table.gz", "rt", encoding="utf-8") as lines:
        for line in lines:
            source, target, scores, links, counts, *_ = line.split(" ||| ")
            row = rows.pop(as_ours(source, target, links))
            p_f, lex_f, p_e, lex_e = map(float, scores.split())
            assert abs(row["count"] / float(counts.split()[2]) - 1) < 1e-4
            assert abs(row["p_source_given_target"] - p_f) < 1e-4
            assert abs(row["p_target_given_source"] - p_e) < 1e-4
            other_weights += (
                abs(row["lex_source_given_target"] / lex_f - 1) > 1e-3
                or abs(row["lex_target_given_source"] / lex_e - 1) > 1e-3
            )
    assert not rows
    assert other_weights < 100, other_weights  # where two inner alignments tie
