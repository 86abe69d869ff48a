import errno
import json
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from phrases import plain

import smtdb
from smtdb.arrays import Sentences, starts_of
from smtdb.phrases import buckets, engine
from smtdb.phrases.sorting import Sorter
from smtdb.phrases.spelling import Speller


def sentences(lists):
    words = np.array([word for words in lists for word in words], np.int32)
    return Sentences(words, starts_of([len(words) for words in lists]))


sequences = st.lists(st.sampled_from([0, 1, 2**31 - 1]), max_size=4) | st.lists(st.just(0))


@given(st.lists(st.tuples(sequences, sequences), max_size=80))
def test_the_sorter_is_pythons_stable_sort(records):
    sorter = Sorter(len(records))
    runs = sorter.refine(sentences([a for a, _ in records]), sentences([b for _, b in records]))
    assert sorter.order.tolist() == sorted(range(len(records)), key=records.__getitem__)
    distinct = sorted({(tuple(a), tuple(b)) for a, b in records})
    assert runs.tolist() == [distinct.index((tuple(a), tuple(b))) for a, b in sorted(records)]


def test_spelling_keeps_words_that_hold_any_separator():
    odd = "".join(chr(code) for code in range(200) if code != 32)
    texts = Speller(["é", odd]).spell(sentences([[0, 1], [], [1]]))
    assert texts.tolist() == [f"é {odd}", "", odd]
    assert texts[1:2].tolist() == [""]


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("phrase_table", {}),
        ("phrase_table", {"phrase_method": "em", "memory": "64M"}),
        ("hiero_rules", {"steps": "rules"}),
    ],
)
def test_rows_do_not_depend_on_threads_or_memory(tmp_path, monkeypatch, table, options):
    corpus = plain.random_corpus(1, size=700, longest=12, words="abcdefgh")
    monkeypatch.setattr(engine, "_SMALLEST_BATCH", 10**9)
    whole = plain.train(tmp_path, corpus, "whole.db", threads=1, **options)
    monkeypatch.setattr(engine, "_SMALLEST_BATCH", 2000)
    cut = plain.train(tmp_path, corpus, "cut.db", threads=3, **{"memory": "1M", **options})
    query = f"SELECT * FROM {table}"
    assert plain.rows(cut, query) == plain.rows(whole, query)
    reports = [plain.rows(m, "SELECT report FROM jobs")[-1]["report"] for m in (whole, cut)]
    spilled = [json.loads(report)["spilled_bytes"] > 0 for report in reports]
    assert spilled == [False, "memory" not in options]


def test_a_full_disk_is_explained(tmp_path, monkeypatch):
    def no_room(**_):
        raise OSError(errno.ENOSPC, "No space left on device")

    corpus = plain.random_corpus(1, size=700, longest=12)
    plain.train(tmp_path, corpus, steps="align")
    monkeypatch.setattr(buckets, "tempfile", SimpleNamespace(TemporaryFile=no_room))
    with pytest.raises(smtdb.Error, match=r"No space left on device.*TMPDIR"):
        smtdb.train(tmp_path / "m.db", steps="phrases", memory="1M")
