import re
from xml.etree import ElementTree

import polib
import pytest
from formats.reading import put
from formats.samples import xliff1
from hypothesis import given, settings
from hypothesis import strategies as st

import smtdb
from smtdb.errors import OptionError
from smtdb.progress import Task
from smtdb.translation.filling import translate_texts

GERMAN = [
    "Da ist ein Hund.",
    "Da ist eine Katze.",
    "Ein Hund rennt.",
    "Eine Katze schläft.",
    "Hund",
]
ENGLISH = ["There is a dog.", "There is a cat.", "A dog runs.", "A cat sleeps.", "dog"]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("filling")
    german, english = (
        put(folder, "a.de", "\n".join(GERMAN)),
        put(folder, "a.en", "\n".join(ENGLISH)),
    )
    links = "".join(" ".join(f"{i}-{i}" for i in range(n)) + "\n" for n in (5, 5, 4, 4, 1))
    smtdb.train(folder / "m.db", german, english, alignments=put(folder, "links", links))
    with smtdb.open(folder / "m.db") as opened:
        yield opened


def test_raw_text_end_to_end(model):
    assert (
        model.translate("Ein Hund schläft. Eine Katze rennt.").text == "A dog sleeps. A cat runs."
    )
    text = "Ein <b>Hund</b> rennt %s, 3,5 {n} www.a.org/Hund."
    assert model.translate(text).text == "A <b>dog</b> runs %s, 3,5 {n} www.a.org/Hund."


def test_a_po_file_is_filled_for_review(model, tmp_path):
    text = (
        'msgid ""\nmsgstr "Language: fr\\n"\n\n'
        'msgid "\\n  Ein Hund rennt %d.\\nEine Katze.\\n"\nmsgstr ""\n\n'
        'msgid "Hund"\nmsgstr "hound"\n'
    )
    done = model.translate_file(put(tmp_path, "in.po", text), tmp_path / "out.po")
    assert [(entry.msgstr, entry.fuzzy) for entry in polib.pofile(str(tmp_path / "out.po"))] == [
        ("\n  A dog runs %d.\nA cat.\n", True),
        ("hound", False),
    ]
    assert (done.filled, done.kept) == (1, 1)
    assert "is fr, but the model's is en" in done.remarks[0]


def test_an_xliff_file_keeps_its_tags_round_the_right_words(model, tmp_path):
    unit = '<trans-unit><source>Ein <g id="1">Hund</g> rennt<x id="2"/>.</source></trans-unit>'
    model.translate_file(put(tmp_path, "in.xlf", xliff1(unit)), tmp_path / "out.xlf")
    target = ElementTree.parse(tmp_path / "out.xlf").find(".//{*}target")
    assert [target.text, *((part.get("id"), part.text, part.tail) for part in target)] == [
        "A ",
        ("1", "dog", " runs"),
        ("2", None, "."),
    ]


def test_neither_the_input_nor_the_model_is_overwritten(model, tmp_path):
    path = put(tmp_path, "in.po", 'msgid "Hund"\nmsgstr ""\n')
    for output in (path, model.path):
        with pytest.raises(OptionError, match="would overwrite"):
            model.translate_file(path, output)


@pytest.mark.parametrize("tokenized", [True, False])
def test_a_model_that_would_lose_placeholders_never_sees_them(tokenized):
    def careless(texts):
        return [re.sub(r"%\w|<.*?>", "", text).upper() for text in texts]

    texts = [" ein %s hund<x1/>, 12 mp3\n", "%d", "nur text"]
    found = list(translate_texts(texts, careless, tokenized, Task()))
    assert found == [" EIN %s HUND<x1/>, 12 MP3\n", "%d", "NUR TEXT"]


@settings(max_examples=10)
@given(st.lists(st.text(st.characters(exclude_characters="\n", exclude_categories=["Cs"]))))
def test_any_unicode_line_gives_exactly_one_output_line(model, cli, lines):
    text = "".join(f"{line}\n" for line in ["Ein Hund.", *lines, "Eine Katze."])
    first, *middle, last = cli("translate", model.path, stdin=text).out.splitlines()
    assert (first, len(middle), last) == ("A dog.", len(lines), "A cat.")
