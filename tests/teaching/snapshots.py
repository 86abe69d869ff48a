"""What a model's tables hold, in a form that two models can be compared by."""

import pytest
from store import tiny_model

import smtdb
from smtdb.store.translation_models import ORIENTATIONS, SCORES

COUNTS = {
    "phrase_table": ("source, target", ["count", *ORIENTATIONS]),
    "hiero_rules": ("source, target", ["count"]),
}
EVERYTHING = {
    "phrase_table": ("source, target, links", ["count", *SCORES, *ORIENTATIONS]),
    "hiero_rules": ("source, target, links", ["count", *SCORES]),
    "lexicon": ("source, target", SCORES[:2]),
    "ngrams": ("ngram", ["log10_prob", "log10_backoff"]),
    "sentence_pairs": ("source, target", ["id"]),
    "alignments": ("sentence_id, source_index, target_index", ["1"]),
    "truecase": ("side, form", ["inside", "first"]),
    "weights": ("system, feature", ["weight"]),
    "taught_totals": ("owner, side, text", ["taught"]),
    "taught_ngrams": ("context, word", ["count"]),
    "taught_words": ("source, lesson", ["1"]),
}


def snapshot(model, tables=EVERYTHING):
    return {
        (table, column, *row[:-1]): row[-1]
        for table, (key, columns) in tables.items()
        for column in columns
        for row in model.sql(f"SELECT {key}, {column} FROM {table}")
    }


def assert_same(found, wanted):
    assert found.keys() == wanted.keys()
    differing = [key for key in wanted if found[key] != wanted[key]]
    assert {k: found[k] for k in differing} == pytest.approx({k: wanted[k] for k in differing})


def trained_afresh(model, path, **options):
    """A new model of the same pairs and links."""
    pairs = [
        (
            " ".join(p.source_tokens),
            " ".join(p.target_tokens),
            " ".join(f"{i}-{j}" for i, j in p.links),
        )
        for p in model.stored_links()
    ]
    tiny_model.train(path, pairs, **options)
    return smtdb.open(path)
