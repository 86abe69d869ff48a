import polib
import pytest
from formats.reading import put, read
from formats.samples import po
from hypothesis import given
from hypothesis import strategies as st

from smtdb.errors import InputError
from smtdb.formats.po import messages


def header(language="de", charset="UTF-8", rule="nplurals=2; plural=n != 1;"):
    return (
        f'msgid ""\nmsgstr "Language: {language}\\nPlural-Forms: {rule}\\n"\n'
        f'"Content-Type: text/plain; charset={charset}\\n"\n\n'
    )


def test_entries_of_every_kind(tmp_path):
    body = r"""msgctxt "menu"
msgid "Open"
msgstr "Öffnen"
msgctxt "door"
msgid "Open"
msgstr "Offen"

#, c-format, fuzzy
#| msgid "Old"
msgid "New"
msgstr "Alt"

msgid "Missing"
msgstr ""

#~ msgid "Gone"
#~ msgstr "Weg"

msgid "file"
msgid_plural "files"
msgstr[0] "Datei"
msgstr[1] "Dateien"

msgid ""
"a \"b\"\n"
"c\\n"
msgstr "\303\244\x21" "\td"
"""
    found = read(put(tmp_path, "a", header() + body))
    assert found.pairs == [
        ("Open", "Öffnen"),
        ("Open", "Offen"),
        ("file", "Datei"),
        ("files", "Dateien"),
        ('a "b"\nc\\n', "ä!\td"),
    ]
    assert found.skipped == [(14, "fuzzy"), (17, "untranslated"), (20, "obsolete")]
    assert found.languages == ("en", "de")


def test_plural_forms_follow_the_rule(tmp_path):
    body = 'msgid "day"\nmsgid_plural "days"\nmsgstr[0] "0"\nmsgstr[1] "1"\nmsgstr[2] "2"\n'
    zero_first = header(rule="nplurals=3; plural=n==0 ? 0 : n==1 ? 1 : 2;")
    assert read(put(tmp_path, "a", zero_first + body)).pairs == [("day", "1"), ("days", "2")]
    template = header(rule="nplurals=INTEGER; plural=EXPRESSION;")
    assert read(put(tmp_path, "b", template + body)).pairs == [("day", "0"), ("days", "1")]


@pytest.mark.parametrize(("charset", "text"), [("ISO-8859-2", "błąd"), ("Shift_JIS", "表示")])
def test_the_declared_charset_is_used(tmp_path, charset, text):
    data = f'{header(charset=charset)}msgid "a"\nmsgstr "{text}"\n'.encode(charset)
    assert read(put(tmp_path, "a", data)).pairs == [("a", text)]


@pytest.mark.parametrize("name", ["pt_BR.po", "pt_BR/LC_MESSAGES/app.po"])
def test_the_path_gives_a_language_that_the_header_lacks(tmp_path, name):
    assert read(put(tmp_path, name, 'msgid "a"\nmsgstr "b"\n')).languages == ("en", "pt-BR")


def test_a_catalogue_can_be_read_backwards(tmp_path):
    found = read(put(tmp_path, "a", header() + 'msgid "dog"\nmsgstr "Hund"\n'), source_lang="de")
    assert (found.pairs, found.languages) == ([("Hund", "dog")], ("de", "en"))


@pytest.mark.parametrize(
    ("body", "line"),
    [
        ('msgid "a"\nmsgstr "b\n', 6),
        ('msgid "a "b" c"\nmsgstr "d"\n', 5),
        ('msgid "a"\nmsgid "b"\nmsgstr "c"\n', 6),
        ('msgid "a"\n', 5),
        ('msgid "a"\nmsgstr "b"\nmsgstr "c"\n', 7),
        ("<<<<<<< HEAD\n", 5),
    ],
)
def test_a_broken_entry_is_named_with_its_line(tmp_path, body, line):
    with pytest.raises(InputError, match=f"a.po, line {line}: "):
        read(put(tmp_path, "a.po", header() + body))


texts = st.text('ab ä"\\\n\t#~%語', min_size=1, max_size=120)


@given(st.dictionaries(texts, texts, max_size=5))
def test_we_read_what_polib_wrote(entries):
    text = po(entries.items())
    found = [m for m in messages(text.split("\n"), "a.po") if not m.is_header]
    assert {message.fields["msgid"]: message.fields["msgstr"] for message in found} == entries
    assert [message.line for message in found] == [
        entry.linenum for entry in polib.pofile(text) if entry.msgid
    ]


@pytest.mark.parametrize(
    ("name", "language"), [("a.po", "German"), ("a.po", "de@formal"), ("de.po", "en_US")]
)
def test_careless_language_headers(tmp_path, name, language):
    path = put(tmp_path, name, header(language) + 'msgid "dog"\nmsgstr "Hund"\n')
    found = read(path, source_lang="en", target_lang="de")
    assert (found.pairs, found.languages) == ([("dog", "Hund")], ("en", "de"))
