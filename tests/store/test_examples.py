import pytest

import smtdb
from smtdb.grammar import symbols


def test_a_phrase_pair_has_an_example_for_each_time_it_was_extracted(tiny):
    # No pair of the corpus yields the same phrase pair twice.
    for source, target, count in tiny.sql("SELECT source, target, count FROM phrase_table"):
        examples = tiny.examples(source, target, limit=100)
        assert len(examples) == count, (source, target)
        for example in examples:
            assert " ".join(example.source_tokens[slice(*example.source_span)]) == source
            assert " ".join(example.target_tokens[slice(*example.target_span)]) == target


def filled(side, tokens, gaps):
    parts = symbols.parse(side)
    pieces = ([p] if isinstance(p, str) else tokens[slice(*gaps[p.number - 1])] for p in parts)
    return [token for piece in pieces for token in piece]


def test_every_rule_has_an_example_that_it_rebuilds(tiny):
    rules = tiny.sql("SELECT source, target FROM hiero_rules")
    assert any("[X,2]" in source for source, _ in rules)
    for source, target in rules:
        [e] = tiny.examples(source, target, table="hiero_rules", limit=1)
        assert (
            filled(source, e.source_tokens, e.source_gaps) == e.source_tokens[slice(*e.source_span)]
        )
        assert (
            filled(target, e.target_tokens, e.target_gaps) == e.target_tokens[slice(*e.target_span)]
        )


@pytest.mark.parametrize(
    ("source", "target", "table", "ids"),
    [
        ("haus", "the", "phrase_table", []),  # in the same pairs, but never linked
        ("schläft", "sleeping", "phrase_table", []),  # a link leaves it, to "is"
        ("schläft", "sleeping", "lexicon", [6]),
        ("habe [X,1] gesehen", "have seen [X,1]", "hiero_rules", [7, 8]),
        ("[X,1] ist [X,2]", "[X,2] is [X,1]", "hiero_rules", []),
        ("hau", "house", "phrase_table", []),
    ],
)
def test_the_links_decide(tiny, source, target, table, ids):
    assert [example.id for example in tiny.examples(source, target, table=table)] == ids


def test_the_word_index_finds_what_a_scan_does(starter, starter_model, tmp_path, monkeypatch):
    query = "SELECT source, target FROM phrase_table WHERE length(source || target) % 97 = 20"
    with smtdb.open(starter_model) as model:
        entries = [*list(model.sql(query))[::5], ("ist", "is"), ("Quokka", "quokka")]
        scanned = [model.examples(*entry, limit=4) for entry in entries]
    assert sum(map(bool, scanned)) > 100

    monkeypatch.setattr("smtdb.store.word_index.LEAST_PAIRS", 1000)
    monkeypatch.setattr("smtdb.store.examples._SCANNED_FIRST", 10)
    smtdb.train(tmp_path / "m.db", starter / "train.de", starter / "train.en", steps="phrases")
    with smtdb.open(tmp_path / "m.db") as model:
        assert list(model.sql("SELECT 1 FROM word_index WHERE ids IS NOT NULL LIMIT 1"))
        assert [model.examples(*entry, limit=4) for entry in entries] == scanned
        model.teach("ein Quokka", "a quokka", links=[(0, 0), (1, 1)])
        assert len(model.examples("Quokka", "quokka")) == 1
