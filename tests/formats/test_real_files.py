"""Files as real tools wrote them."""

import csv

import pytest

import smtdb
from smtdb.translation.filling import open_document


@pytest.fixture
def expected(shared):
    folder = shared / "data/translator-files"
    with (folder / "expected.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    assert rows
    return {folder / row["file"]: row for row in rows}


def test_each_gives_its_count_and_first_pair(expected, tmp_path):
    for path, row in expected.items():
        model = tmp_path / f"{path.name}.db"
        codes = {"source_lang": row["source_language"], "target_lang": row["target_language"]}
        smtdb.train(model, path, steps="corpus", **codes)
        with smtdb.open(model) as opened:
            pairs = opened._store.rows("SELECT source_text, target_text FROM sentence_pairs")
        assert (len(pairs), pairs[0]) == (
            int(row["pairs"]),
            (row["first_source"], row["first_target"]),
        ), path.name


def test_a_document_with_no_changes_is_saved_byte_for_byte(expected):
    paths = [path for path in expected if path.suffix in (".po", ".xlf", ".xliff", ".sdlxliff")]
    assert [open_document(path).to_bytes() for path in paths] == [p.read_bytes() for p in paths]
