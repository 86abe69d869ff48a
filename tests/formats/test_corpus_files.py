import bz2
import gzip
import io
import lzma
import tarfile

import pytest
from formats.reading import put, read
from formats.samples import PAIRS, text_formats, tmx, tu, workbook, zipped

from smtdb.errors import InputError
from smtdb.formats import languages

FORMATS = text_formats()
FORMS = {
    "plain": str.encode,
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "unmarked utf-16": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines at the end": lambda text: (text + "\n\n").encode(),
    "gz": lambda text: gzip.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
    "bz2": lambda text: bz2.compress(text.encode()),
    "zip": lambda text: zipped({"inner": text}),
}
GERMAN, ENGLISH = ("".join(f"{pair[side]}\n" for pair in PAIRS) for side in (0, 1))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", FORMATS)
def test_the_format_is_found_from_the_content(tmp_path, name, form):
    assert read(put(tmp_path, "data", FORMS[form](FORMATS[name]))).pairs == PAIRS


@pytest.mark.parametrize("name", FORMATS)
def test_a_code_page_is_read_when_named_and_refused_when_not(tmp_path, name):
    path = put(tmp_path, "data", FORMATS[name].encode("cp1252"))
    assert read(path, encoding="cp1252").pairs == PAIRS
    with pytest.raises(InputError, match=r"data, line \d+: .*--encoding cp1252"):
        read(path)


def test_bars_need_no_spaces_and_every_line_keeps_its_place(tmp_path):
    found = read(put(tmp_path, "a", "a b|||c d\n ||| e\n\nx|||y ||| z\nf\ng ||| h ||| i\n"))
    assert found.pairs == [("a b", "c d"), ("", "e"), ("", ""), ("x|||y", "z")]
    assert found.skipped == [(5, "no |||"), (6, "more than one |||")]


@pytest.mark.parametrize("names", [("a.de", "a.en"), ("a.src", "a.tgt"), ("one.txt", "two.txt")])
@pytest.mark.parametrize(
    "lines", [("a,b", "c,d"), ("a\tb", "c d"), ("a ||| b", "c"), ("<b>", "{}")]
)
def test_two_files_of_text_are_not_taken_for_tables(tmp_path, names, lines):
    files = [put(tmp_path, name, f"{line}\n") for name, line in zip(names, lines, strict=True)]
    assert read(*files).pairs == [lines]


def test_two_tables_are_not_taken_for_two_sides(tmp_path):
    files = put(tmp_path, "a.txt", "a\tb\n"), put(tmp_path, "b.txt", "c\td\n")
    assert read(*files).pairs == [("a", "b"), ("c", "d")]


def test_twin_names_are_two_sides_even_with_tabs(tmp_path):
    files = put(tmp_path, "a.f", "a\tb\n"), put(tmp_path, "a.e", "c\td\n")
    assert read(*files).pairs == [("a\tb", "c\td")]


def test_one_side_alone_is_not_taken_for_a_table(tmp_path):
    with pytest.raises(InputError, match=r"a\.de: .*no file goes with it"):
        read(put(tmp_path, "a.de", "Ja, gut.\nNein, danke.\n"))


def test_unequal_files_are_refused_with_both_counts(tmp_path):
    with pytest.raises(InputError, match=r"a\.de has 3 lines but .*a\.en has 5; each line"):
        read(put(tmp_path, "a.de", GERMAN), put(tmp_path, "a.en", ENGLISH + "x\ny\n"))
    with pytest.raises(InputError, match=r"has 4 lines .* has 3; remove the blank lines"):
        read(put(tmp_path, "b.de", GERMAN + "\n"), put(tmp_path, "b.en", ENGLISH))


def test_two_files_in_the_wrong_order_or_language_are_refused(tmp_path):
    german, english = put(tmp_path, "a.de", GERMAN), put(tmp_path, "a.en", ENGLISH)
    with pytest.raises(InputError, match="wrong order for de to en"):
        read(english, german, source_lang="de", target_lang="en")
    assert read(german, english, source_lang="gsw").languages == ("gsw", "en")


@pytest.mark.parametrize(
    "order", ["a.de a.en b.de b.en", "a.de b.de a.en b.en", "a.de a.en b.en b.de"]
)
def test_several_files_pair_by_name(tmp_path, order):
    files = [put(tmp_path, name, f"{name}\n") for name in order.split()]
    assert read(*files).pairs == [("a.de", "a.en"), ("b.de", "b.en")]


def tarred(files):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w:gz") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return data.getvalue()


@pytest.mark.parametrize("pack", [None, zipped, tarred])
def test_a_folder_or_an_archive_gives_all_its_corpora(tmp_path, pack):
    files = {
        "README": b"a\tb\n",
        ".git/config": b"a\tb\n",
        "logo.png": b"\x89PNG\0,\0",
        "book.xlsx": workbook(only=PAIRS),
        "other.tmx": tmx(tu(de="a", fr="b")).encode(),
        "sub/memory.tmx": FORMATS["tmx"].encode(),
        "x.de-en.de.gz": gzip.compress(GERMAN.encode()),
        "x.de-en.en": ENGLISH.encode(),
    }
    for name, content in files.items():
        put(tmp_path / "all", name, content)
    path = put(tmp_path, "packed", pack(files)) if pack else tmp_path / "all"
    found = read(path, source_lang="de", target_lang="en")
    assert found.pairs == PAIRS * 3
    assert [remark.split(":")[0].split("/")[-1] for remark in found.remarks] == [
        "logo.png",
        "other.tmx",
    ]


def test_a_folder_does_not_choose_a_direction_or_a_language(tmp_path):
    put(tmp_path, "text/a.de", GERMAN), put(tmp_path, "text/a.en", ENGLISH)
    with pytest.raises(InputError, match="holds de, en; choose with --source-lang"):
        read(tmp_path / "text")
    assert read(tmp_path / "text", target_lang="de").pairs[0] == PAIRS[0][::-1]
    for code in ("de", "fr"):
        put(tmp_path, f"po/{code}.po", f'msgid "dog"\nmsgstr "{code}"\n')
    for options in ({}, {"source_lang": "en"}):
        with pytest.raises(InputError, match="--target-lang"):
            read(tmp_path / "po", **options)
    assert read(tmp_path / "po", target_lang="fr").pairs == [("dog", "fr")]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b"de,en\nein Hund\0,a dog\n", "line 2: there is a NUL"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "save it as .xlsx"),
        (b'<?xml version="1.0"?><html/>', "neither TMX nor XLIFF"),
        (zipped({}), "no corpus here"),
        (zipped({"mimetype": "application/vnd.oasis", "content.xml": "<a/>"}), "as .xlsx or CSV"),
    ],
    ids=range(6),
)
def test_what_is_no_corpus_is_named(tmp_path, data, message):
    with pytest.raises(InputError, match=f"thing.*{message}"):
        read(put(tmp_path, "thing", data))


@pytest.mark.parametrize(
    ("name", "side"),
    [
        ("train.de", "de"),
        ("news.de-en.en", "en"),
        ("train.tok.pt_BR", "pt-BR"),
        ("train_fr.txt", "fr"),
        ("train.deu", "de"),
        ("train.src", "source"),
        ("tatoeba-en-af.txt", None),
        ("notes.txt", None),
        ("train.raw", None),
    ],
)
def test_languages_in_names(name, side):
    found = languages.side_in_name(name)
    assert (found and found.side) == side
