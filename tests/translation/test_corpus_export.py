import csv
import json
import tempfile
from contextlib import closing
from pathlib import Path
from xml.etree import ElementTree

import pytest
from formats.reading import put, read
from hypothesis import given, settings
from hypothesis import strategies as st

import smtdb
from smtdb.store.database import Store
from smtdb.translation.corpus_export import export_text, export_tmx, export_tsv

HARD = [('=1+1 "a"\tb', "<b>&amp;</b>\nc"), ("- Ja", "@ ]]>"), ("a\u2028b\x85c", "é")]


def store_of(folder, pairs, keys=("de", "en")):
    records = "".join(json.dumps(dict(zip(keys, pair, strict=True))) + "\n" for pair in pairs)
    smtdb.train(folder / "m.db", put(folder, "a.jsonl", records), steps="corpus", tokenized=True)
    return closing(Store(folder / "m.db"))


def test_other_parsers_read_what_we_write(tmp_path):
    with store_of(tmp_path, HARD) as store:
        export_tmx(store, tmp_path / "a.tmx")
        export_tsv(store, tmp_path / "a.tsv")
        export_text(store, tmp_path / "a")
    units = ElementTree.parse(tmp_path / "a.tmx").iter("tu")
    assert [tuple(segment.text for segment in unit.iter("seg")) for unit in units] == HARD
    with (tmp_path / "a.tsv").open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file, "excel-tab")
    assert (header, [tuple(map(str.strip, row)) for row in rows]) == (["de", "en"], HARD)
    assert not any(cell.startswith(("=", "-", "@")) for row in rows for cell in row)
    assert (tmp_path / "a.en").read_bytes().decode() == "<b>&amp;</b> c\n@ ]]>\né\n"


def test_a_model_without_languages_still_exports(tmp_path):
    with store_of(tmp_path, [("a", "b")], keys=("source", "target")) as store:
        export_tmx(store, tmp_path / "out.tmx")
        export_tsv(store, tmp_path / "out.tsv")
        export_text(store, tmp_path / "out.gz")
    for names in (["out.tmx"], ["out.tsv"], ["out.source.gz", "out.target.gz"]):
        assert read(*(tmp_path / name for name in names)).pairs == [("a", "b")]


def texts(breaks):
    letters = st.characters(exclude_categories=["Cc", "Cs", "Cn"], exclude_characters="\ufeff")
    characters = letters | st.sampled_from(f'"\t,;|<&= {breaks}')
    return st.text(characters, max_size=12).map(str.strip).filter(bool)


@pytest.mark.parametrize(
    ("export", "names", "breaks"),
    [
        (export_tmx, ["out"], "\n"),
        (export_tsv, ["out"], "\n"),
        (export_text, ["out.de", "out.en"], ""),
    ],
)
@settings(max_examples=15)
@given(data=st.data())
def test_writing_then_reading_gives_the_same_pairs(export, names, breaks, data):
    pairs = data.draw(st.lists(st.tuples(texts(breaks), texts(breaks)), min_size=1, max_size=6))
    with tempfile.TemporaryDirectory() as name, store_of(Path(name), pairs) as store:
        export(store, Path(name) / "out")
        assert read(*(Path(name) / each for each in names)).pairs == pairs
