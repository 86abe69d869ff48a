import re
from xml.etree import ElementTree

import polib
import pytest
from formats.reading import put
from formats.samples import xliff1, xliff2

from smtdb.errors import InputError
from smtdb.translation.filling import open_document

REVIEW = 'state="needs-review-translation"'


def filled(tmp_path, data, translate=lambda text: text.replace("Hund", "dog")):
    document = open_document(put(tmp_path, "in", data))
    for unit in document.units:
        if unit.state == "untranslated":
            unit.translate(translate(unit.source))
    document.save(tmp_path / "out")
    return (tmp_path / "out").read_bytes()


PO = r"""# A comment.
msgid ""
msgstr "Content-Type: text/plain; charset=UTF-8\n"

#: a.c:1
<#, c-format|#, fuzzy, c-format>
msgid "Hund \"%s\""
msgstr <""|"dog \"%s\"">

<|#, fuzzy
>#| msgid "alt"
msgctxt "x"
msgid "Hund\n" "Hund"
msgstr <""|""
"dog\n"
"dog">

msgid  "fertig"
msgstr ""
  "do" "ne"

#, fuzzy
msgid "unsicher"
msgstr "unsure"

#~ msgid "Hund weg"
#~ msgstr ""

<|#, fuzzy
>msgid "Hund"
msgid_plural "Hunde"
msgstr[0] <""|"dog">
msgstr[1] <""|"doge">"""


def versions(template):
    """The text before and after, where <a|b> says that a becomes b."""
    return (re.sub(r"<([^|<>]*)\|([^|<>]*)>", group, template) for group in (r"\1", r"\2"))


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_po_file_changes_only_where_it_is_filled(tmp_path, newline, encoding):
    before, after = (text.replace("\n", newline).encode(encoding) for text in versions(PO))
    assert filled(tmp_path, before) == after


@pytest.mark.parametrize(
    ("charset", "target", "saved"),
    [("ISO-8859-1", "é", "ISO-8859-1"), ("ISO-8859-1", "犬", "UTF-8"), ("CHARSET", "é", "UTF-8")],
)
def test_a_po_file_keeps_its_charset_while_that_can_hold_the_text(tmp_path, charset, target, saved):
    text = f'msgid ""\nmsgstr "Content-Type: text/plain; charset={charset}\\n"\n'
    text += '\nmsgid "a"\nmsgstr ""\n'
    filled(tmp_path, text, lambda _: target)
    catalogue = polib.pofile(str(tmp_path / "out"))
    assert (catalogue.encoding, catalogue[0].msgstr, catalogue[0].fuzzy) == (saved, target, True)


@pytest.mark.parametrize(
    ("rule", "sources"),
    [
        ("n != 1", ["one dog", "%d dogs"]),
        ("0", ["%d dogs"]),
        ("n==0 ? 0 : n==1 ? 1 : 2", ["%d dogs", "one dog", "%d dogs"]),
        ("n%10==1 && n%100!=11 ? 0 : 1", ["%d dogs", "%d dogs"]),
    ],
)
def test_each_plural_form_has_the_source_that_suits_it(tmp_path, rule, sources):
    text = f'msgid ""\nmsgstr "Plural-Forms: plural={rule};"\n'
    text += 'msgid "one dog"\nmsgid_plural "%d dogs"\n'
    text += "".join(f'msgstr[{form}] ""\n' for form in range(len(sources)))
    assert [unit.source for unit in open_document(put(tmp_path, "a", text)).units] == sources


def test_approving_takes_the_flag_away(tmp_path):
    document = open_document(put(tmp_path, "a", '#, fuzzy\nmsgid "a"\nmsgstr "b"\n'))
    document.units[0].translate("c", "translated")
    assert document.to_bytes() == b'msgid "a"\nmsgstr "c"\n'


def marks(*texts):
    return " ".join(f'<mrk mtype="seg" mid="{n}">{text}</mrk>' for n, text in enumerate(texts, 1))


INLINE = "<g id='1'>Hund</g> &amp; <x id='2'/><ph id='3'>&lt;Hund></ph> &lt;g1&gt; "
KEPT = "<g id='1'>dog</g> &amp; <x id='2'/><ph id='3'>&lt;Hund></ph> &lt;g1&gt; "
FRAME = f"<source>Hund Hund</source><seg-source>{marks('Hund', 'Hund')}</seg-source>"
DRAFT = 'conf="Draft" origin="mt" origin-system="smtdb"'


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            "\n  <source>Hund</source>\n  <note>Hund</note>",
            f"\n  <source>Hund</source>\n  <target {REVIEW}>dog</target>\n  <note>Hund</note>",
        ),
        (
            f"<source>{INLINE}</source><target xml:lang='en' />",
            f"<source>{INLINE}</source><target xml:lang='en' {REVIEW} >{KEPT}</target>",
        ),
        (
            "<source>Hund</source><target state='new'>Hund</target>",
            f"<source>Hund</source><target {REVIEW}>dog</target>",
        ),
        (FRAME, f"{FRAME}<target {REVIEW}>{marks('dog', 'dog')}</target>"),
        (
            f"{FRAME}<target>{marks('cur')}</target>",
            f"{FRAME}<target {REVIEW}>{marks('cur', 'dog')}</target>",
        ),
        (
            f'{FRAME}<target>{marks("", "")}</target><sdl:seg-defs><sdl:seg id="1"/>'
            '<sdl:seg id="2" locked="true"/></sdl:seg-defs>',
            f"{FRAME}<target {REVIEW}>{marks('dog', '')}</target><sdl:seg-defs>"
            f'<sdl:seg id="1" {DRAFT}/><sdl:seg id="2" locked="true"/></sdl:seg-defs>',
        ),
    ],
    ids=["no target", "inline", "copy", "segments", "missing segment", "Trados"],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_an_xliff_file_changes_only_where_it_is_filled(tmp_path, before, after, encoding):
    others = (
        "<!-- für --><trans-unit translate='no'><source>Hund</source></trans-unit>\r\n"
        "<trans-unit><source>Hund</source><target><![CDATA[cur]]></target></trans-unit>"
    )
    old, new = (xliff1(f"{others}<trans-unit>{unit}</trans-unit>") for unit in (before, after))
    assert filled(tmp_path, old.encode(encoding)) == new.encode(encoding)


def test_version_2_marks_the_segment(tmp_path):
    unit = '<unit><segment state="initial"><source><pc id="1">Hund</pc></source></segment></unit>'
    [segment] = ElementTree.fromstring(filled(tmp_path, xliff2(unit))).iterfind(".//{*}segment")
    assert segment.attrib == {"state": "translated", "subState": "smtdb:needs-review"}
    assert segment.findtext("{*}target/{*}pc") == "dog"
    assert [unit.state for unit in open_document(tmp_path / "out").units] == ["needs review"]


def test_a_translation_stays_text_in_any_encoding(tmp_path):
    text = xliff1("<trans-unit><source>ä</source></trans-unit>").replace(
        "?>", ' encoding="latin1"?>'
    )
    saved = filled(tmp_path, text.encode("latin1"), lambda _: "</target>犬 & ä")
    assert ElementTree.fromstring(saved).findtext(".//{*}target") == "</target>犬 & ä"


def test_another_kind_of_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="neither PO nor XLIFF"):
        open_document(put(tmp_path, "a.txt", "Ein Hund."))
