import gzip
import sqlite3
import unicodedata
from contextlib import closing

import pytest
from formats.reading import put
from formats.samples import PAIRS, text_formats, tmx, tu

import smtdb
from smtdb.errors import InputError, ModelError, OptionError
from smtdb.progress import Progress


class Model:
    def __init__(self, path):
        self.path = path

    def add(self, *files, **options):
        """What the run said."""
        progress, said = Progress(), []
        progress.say = said.append
        smtdb.train(self.path, *files, steps="corpus", progress=progress, **options)
        return "\n".join(said)

    def rows(self, query="SELECT source, target FROM sentence_pairs ORDER BY id"):
        with closing(sqlite3.connect(self.path)) as connection:
            return connection.execute(query).fetchall()


@pytest.fixture
def model(tmp_path):
    return Model(tmp_path / "model.db")


def test_tokenized_text_is_only_split(model, write):
    odd = "a\u00a0b\u2028c\x85d\x0ce <s> </s> <unk> NULL [X] [X,1] | ||| Mu\u0308ller, &amp;"
    model.add(write("a.de", " Ein  Hund\trennt. ", odd), write("a.en", "A", odd), tokenized=True)
    assert model.rows("SELECT source, source_text FROM sentence_pairs ORDER BY id") == [
        ("Ein Hund rennt.", " Ein  Hund\trennt. "),
        (odd, odd),
    ]
    assert dict(model.rows("SELECT * FROM settings WHERE key LIKE '%lang'")) == {
        "source_lang": '"de"',
        "target_lang": '"en"',
    }


def test_raw_text_is_tokenised_and_truecased(model, write):
    german = write("a.de", "Ein Hund rennt.", "Hunde sehen ein Haus und Hunde!")
    model.add(german, write("a.en", "A dog runs.", "Dogs see a house and dogs!"))
    assert model.rows() == [
        ("ein Hund rennt .", "a dog runs ."),
        ("Hunde sehen ein Haus und Hunde !", "dogs see a house and dogs !"),
    ]
    query = "SELECT form, inside, first FROM truecase WHERE word = 'ein' ORDER BY form"
    assert model.rows(query) == [("Ein", 0, 1), ("ein", 1, 0)]


def test_two_runs_give_the_rows_of_one(model, write, tmp_path):
    first, second = write("a.tsv", "Ein Hund.\tA dog."), write("b.tsv", "Da, ein Hund.\tSee a dog.")
    model.add(first)
    assert model.rows() == [("Ein Hund .", "A dog .")]
    model.add(second)
    at_once = Model(tmp_path / "other.db")
    at_once.add(first, second)
    for table in ("sentence_pairs", "truecase", "spacing", "corpora"):
        assert model.rows(f"SELECT * FROM {table}") == at_once.rows(f"SELECT * FROM {table}")


def test_skipped_pairs_keep_their_line_and_are_listed(model, write):
    german = write("a.de", "a", "", "w " * 1025, "w " * 1024)
    said = model.add(german, write("a.en", "b", "c", "d", "e"), tokenized=True)
    assert "read 4 pairs from de to en, skipped 2 (empty side: 1, too long: 1)" in said
    assert model.rows("SELECT target FROM sentence_pairs ORDER BY id") == [(t,) for t in "bcde"]
    assert model.rows("SELECT file, line, reason, sentence_id FROM skipped_pairs") == [
        (str(german), 2, "empty side", 2),
        (str(german), 3, "too long", 3),
    ]


def test_untranslated_entries_are_listed_and_not_stored(model, tmp_path):
    model.add(put(tmp_path, "a.tmx", tmx(tu(de="allein") + tu(de="a", en="b"))))
    assert model.rows() == [("a", "b")]
    query = "SELECT line, reason, source_text, sentence_id FROM skipped_pairs"
    assert model.rows(query) == [(3, "untranslated", "allein", None)]


def test_what_sqlite_cannot_hold_is_skipped(model, write):
    escapes = ["a", "\\ud800", "\\u0000"]
    said = model.add(write("a.jsonl", *(f'{{"de": "x {each}", "en": "b"}}' for each in escapes)))
    assert "read 1 pair from de to en, skipped 2 (invalid character: 2)" in said


def test_a_corpus_is_never_stored_twice(model, tmp_path):
    files = [
        put(tmp_path, name, gzip.compress(text.encode())) for name, text in text_formats().items()
    ]
    model.add(*files)
    assert "which the model already holds" in model.add(files[0])
    assert model.rows("SELECT source_text, target_text FROM sentence_pairs ORDER BY id") == PAIRS
    assert model.rows("SELECT kind FROM jobs") == [("corpus",)]


def test_a_file_that_grew_adds_only_its_new_pairs(model, write):
    model.add(write("a.tsv", "de\ten", "a\tb", "a\tb"))
    said = model.add(write("a.tsv", "de\ten", "a\tb", "a\tb", "c\td"))
    assert "already held the first 2" in said
    assert model.rows() == [("a", "b"), ("a", "b"), ("c", "d")]


def test_a_late_fault_stores_nothing(model, write, tmp_path):
    good, bad = write("a.tsv", "a\tb"), put(tmp_path, "b.tsv", b"c\td\n" * 100_000 + b"\xff\te\n")
    with pytest.raises(InputError, match=r"b\.tsv, line 100001"):
        model.add(good, bad)
    assert sorted(tmp_path.iterdir()) == [good, bad]
    model.add(write("c.tsv", "x\ty"))
    with pytest.raises(InputError):
        model.add(good, bad)
    assert model.rows() == [("x", "y")]


@pytest.mark.parametrize(("lines", "cause"), [((), "is empty"), (("", " "), "no pair with text")])
def test_nothing_to_learn_from_makes_no_model(model, write, lines, cause):
    with pytest.raises(InputError, match=rf"a\.de.*{cause}"):
        model.add(write("a.de", *lines), write("a.en", *lines))
    assert not model.path.exists()


def test_decomposed_accents_are_composed_in_raw_text_and_named_in_tokenized(model, write, tmp_path):
    path = write("a.tsv", "a\tb", unicodedata.normalize("NFD", "Tür\tcafé"))
    model.add(path)
    assert model.rows("SELECT source, target_text FROM sentence_pairs WHERE id = 2") == [
        ("Tür", "café")
    ]
    said = Model(tmp_path / "other.db").add(path, tokenized=True)
    assert "a.tsv, line 2 is the first with decomposed accents" in said


def test_control_characters_are_named(model, write):
    said = model.add(write("a.de", "a", "b"), write("a.en", "c", "d\x07e"))
    assert "a.en, line 2 is the first with control characters" in said
    assert model.rows()[1] == ("b", "d e")


def test_a_model_keeps_its_languages_and_its_kind_of_text(model, write, tmp_path):
    model.add(write("a.de", "Hund"), write("a.en", "dog"))
    model.add(put(tmp_path, "b.tmx", tmx(tu(en_US="cat", de_DE="Katze", fr="chat"), "en-US")))
    assert model.rows()[1] == ("Katze", "cat")
    with pytest.raises(InputError, match="holds fr, en, but not de"):
        model.add(write("c.fr", "chien"), write("c.en", "dog"))
    with pytest.raises(ModelError, match="has de as its source language, not fr"):
        model.add(write("d.tsv", "a\tb"), source_lang="fr")
    with pytest.raises(ModelError, match="holds raw text"):
        model.add(write("d.tsv", "a\tb"), tokenized=True)


def test_columns_takes_two(model, write):
    with pytest.raises(OptionError, match="--columns"):
        model.add(write("a.tsv", "a\tb\tc"), columns="1,2,3")
    model.add(write("a.tsv", "a\tb\tc"), columns=(3, 1))
    assert model.rows() == [("c", "a")]


def test_a_corpus_that_was_deleted_can_be_stored_again(model, write):
    path = write("a.tsv", "de\ten", "a\tb")
    model.add(path)
    with closing(sqlite3.connect(model.path)) as connection, connection:
        connection.execute("DELETE FROM sentence_pairs")
    model.add(path)
    assert (model.rows(), model.rows("SELECT count(*) FROM skipped_pairs")) == (
        [("a", "b")],
        [(1,)],
    )


def test_a_file_with_no_pairs_beside_others_has_its_entries_listed(model, write):
    empty = write("a.po", 'msgid "dog"', 'msgstr ""')
    model.add(empty, write("b.po", 'msgid "cat"', 'msgstr "Katze"'))
    assert model.rows("SELECT file, source_text FROM skipped_pairs") == [(str(empty), "dog")]


def test_a_name_that_shows_the_other_direction_needs_an_option(model, write):
    model.add(write("a.de-en.tsv", "Hund\tdog"))
    other = write("b.en-de.tsv", "cat\tKatze")
    with pytest.raises(InputError, match="--columns 2,1"):
        model.add(other)
    model.add(other, columns="2,1")
    assert model.rows() == [("Hund", "dog"), ("Katze", "cat")]


def test_no_room_for_the_temporary_file_is_named(model, write, monkeypatch, tmp_path):
    path = write("a.tsv", "a\tb")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "absent"))
    with pytest.raises(smtdb.Error, match="TMPDIR"):
        model.add(path)
