import json
import zipfile

import pytest
from formats.reading import put, read
from formats.samples import PAIRS, table, workbook, zipped

from smtdb.errors import InputError

HEADER = ("de", "en")
BLANK = ("", "")
LAYOUTS = {
    "bare": PAIRS,
    "codes": [HEADER, *PAIRS],
    "names": [("Deutsch", "Englisch"), *PAIRS],
    "roles": [("Source text", "Target text"), *PAIRS],
    "roles and codes": [("Source (de-DE)", "Target (en-US)"), *PAIRS],
    "suffixes": [("text_de", "text_en"), *PAIRS],
    "an unknown language": [("Hochdeutsch", "English"), *PAIRS],
    "keys": [("id", *HEADER), *((f"row_{n}", *pair) for n, pair in enumerate(PAIRS))],
    "labels": [("sentence1", "sentence2"), *PAIRS],
    "title": [("My sentences",), HEADER, *PAIRS],
    "padded title": [("My sentences", ""), BLANK, HEADER, *PAIRS],
    "title of two cells": [("Exported", "1 May"), BLANK, HEADER, *PAIRS],
    "title and no header": [("My sentences", ""), BLANK, *PAIRS],
    "empty rows": [BLANK, HEADER, PAIRS[0], (), BLANK, *PAIRS[1:], BLANK],
    "repeated header": [HEADER, PAIRS[0], HEADER, *PAIRS[1:]],
    "empty columns": [("", *row, "") for row in [HEADER, *PAIRS]],
    "numbered": [(number, *pair) for number, pair in enumerate(PAIRS)],
    "unknown header over numbers": [("n", "a", "b"), *((n, *p) for n, p in enumerate(PAIRS))],
    "notes": [("note", *HEADER), *((f"see me {n}", *pair) for n, pair in enumerate(PAIRS))],
    "target first": [("target", "source"), *(pair[::-1] for pair in PAIRS)],
    "Tatoeba's export": [(n, "deu", f, n + 7, "eng", e) for n, (f, e) in enumerate(PAIRS)],
    "padded cells": [(f" {source} ", f"{target}  ") for source, target in PAIRS],
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("separator", [",", ";", "\t", "xlsx"])
def test_every_layout_gives_the_same_pairs(tmp_path, layout, separator):
    rows = LAYOUTS[layout]
    data = workbook(only=rows) if separator == "xlsx" else table(rows, delimiter=separator)
    assert read(put(tmp_path, "table.csv", data)).pairs == PAIRS


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_every_cell_may_be_quoted(tmp_path, separator):
    pairs = [("Ja", "Yes"), ("Gute Nacht", "Good night")]
    assert read(put(tmp_path, "a", table(pairs, delimiter=separator, quoting=1))).pairs == pairs


def test_excels_hint_names_the_separator(tmp_path):
    assert read(put(tmp_path, "a.csv", "sep=;\na,b;c,d\n")).pairs == [("a,b", "c,d")]


def test_commas_in_prose_lose_to_the_real_separator(tmp_path):
    assert read(put(tmp_path, "a.csv", "Ja, gut;Yes good\n")).pairs == [("Ja, gut", "Yes good")]
    assert read(put(tmp_path, "b.csv", "Ja; gut,Yes good\n")).pairs == [("Ja; gut", "Yes good")]


@pytest.mark.parametrize(
    "pairs",
    [
        [('"Hallo."', '"Hello."'), ("Ja.", "Yes.")],
        [('"Komm her', "Come here"), ("und geh", 'and go"')],
        [('"Ja", sagt er.', '"Yes," he says.')],
        [('5" lang', "5 inches long")],
    ],
)
def test_quotes_in_a_plain_tsv_are_text(tmp_path, pairs):
    text = "".join(f"{source}\t{target}\n" for source, target in pairs)
    assert read(put(tmp_path, "a.tsv", text)).pairs == pairs


@pytest.mark.parametrize("separator", [",", "\t"])
def test_a_cell_may_span_lines(tmp_path, separator):
    rows = [HEADER, ("eins\nzwei", 'one\n"two"'), ("allein",), ("drei", "three")]
    found = read(put(tmp_path, "a.csv", table(rows, delimiter=separator)))
    assert found.pairs == [rows[1], rows[3]]
    assert found.skipped == [(1, "header"), (5, "too few columns")]


def test_an_unquoted_comma_is_skipped_and_not_misread(tmp_path):
    found = read(put(tmp_path, "a.csv", "de,en\nJa, gut,Yes good\nNein,No\n"))
    assert found.pairs == [("Nein", "No")]
    assert (2, "too many columns") in found.skipped


@pytest.mark.parametrize("rest", ['"open,b\nc,d\n', '"open,b\n"c",d\n', '"Ja" sagt er,b\n'])
def test_a_broken_quote_is_named(tmp_path, rest):
    with pytest.raises(InputError, match="line 3: a quoted cell"):
        read(put(tmp_path, "a.csv", f"de,en\na,b\n{rest}"))


@pytest.mark.parametrize(
    "first", [("Englisch", "English"), ("Übersetzung", "translation"), ("Nein", "No"), ("", "leer")]
)
def test_a_first_pair_is_not_mistaken_for_a_header(tmp_path, first):
    assert read(put(tmp_path, "a.csv", table([first, *PAIRS]))).pairs == [first, *PAIRS]


THREE = "German,English,fr\nHund,dog,chien\nKatze,cat,chat\n"


@pytest.mark.parametrize(
    "options",
    [
        {"columns": ["3", "1"]},
        {"columns": ["fr", "german"]},
        {"columns": ["FR", "de"]},
        {"source_lang": "fr-FR", "target_lang": "de"},
    ],
)
def test_columns_are_chosen_by_number_name_or_language(tmp_path, options):
    found = read(put(tmp_path, "a.csv", THREE), **options)
    assert found.pairs == [("chien", "Hund"), ("chat", "Katze")]
    assert found.languages == ("fr", "de")


@pytest.mark.parametrize("columns", [None, ["1", "4"], ["de", "Dutch"], ["0", "1"], ["1", "1"]])
def test_a_doubt_lists_the_columns_and_the_option(tmp_path, columns):
    with pytest.raises(InputError, match=r"1 'German', 2 'English', 3 'fr'.*--columns"):
        read(put(tmp_path, "a.csv", THREE), columns=columns)


def test_two_language_columns_follow_the_wanted_direction(tmp_path):
    path = put(tmp_path, "a.csv", table([HEADER, *PAIRS]))
    assert read(path, source_lang="en").pairs == [pair[::-1] for pair in PAIRS]
    with pytest.raises(InputError, match="holds de, en, but not fr"):
        read(path, target_lang="fr")


def test_a_workbook_gives_every_sheet_of_pairs(tmp_path):
    data = workbook(
        notes=[("Made by", "someone"), ("Checked", "never")],
        one=[HEADER, (3.0, 2.5)],
        empty=[],
        two=[HEADER[::-1], ("dog", "Hund")],
    )
    found = read(put(tmp_path, "book.xlsx", data))
    assert found.pairs == [("3", "2.5"), ("Hund", "dog")]
    assert ["book.xlsx [notes]" in remark for remark in found.remarks] == [True]


def test_a_workbook_with_entities_is_refused(tmp_path):
    with zipfile.ZipFile(put(tmp_path, "a.xlsx", workbook(only=PAIRS))) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = b'<!DOCTYPE x [<!ENTITY e "text">]>' + parts[sheet]
    with pytest.raises(InputError, match="entities are never expanded"):
        read(put(tmp_path, "b.xlsx", zipped(parts)))
    parts[sheet] = b"<worksheet><sheetData><row"
    with pytest.raises(InputError, match="workbook is damaged"):
        read(put(tmp_path, "c.xlsx", zipped(parts)))


@pytest.mark.parametrize(
    "record",
    [
        {"id": "7", "translation": {"de": "Hund", "en": "dog"}},
        {"translation": {"language": ["de", "en"], "translation": ["Hund", "dog"]}},
        {"en_note": None, "de": "Hund", "en": "dog", "score": 0.5},
        {"target": "dog", "source": "Hund", "origin": "a book"},
        {"a": "Hund", "b": "dog"},
    ],
)
def test_json_records(tmp_path, record):
    assert read(put(tmp_path, "a", json.dumps(record) + "\n\n")).pairs == [("Hund", "dog")]


def test_a_json_record_without_a_side_is_skipped_and_a_broken_one_is_named(tmp_path):
    text = '{"de": "a", "en": "b"}\n{"de": "c", "en": null}\n'
    assert read(put(tmp_path, "a.jsonl", text)).skipped == [(2, "untranslated")]
    with pytest.raises(InputError, match="line 3: this is not a JSON object"):
        read(put(tmp_path, "b.jsonl", text + '{"de": "cut'))


def test_a_first_record_without_a_side_does_not_turn_the_direction(tmp_path):
    text = '{"en": "alone"}\n{"de": "Hund", "en": "dog"}\n'
    assert read(put(tmp_path, "a.jsonl", text)).pairs == [("Hund", "dog")]


def test_a_numbered_list_in_one_language_is_no_corpus(tmp_path):
    with pytest.raises(InputError, match="--columns"):
        read(put(tmp_path, "a.csv", "id,en\n1,A dog.\n2,A cat.\n"))
