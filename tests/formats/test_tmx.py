import pytest
from formats.reading import put, read
from formats.samples import tmx, tu

from smtdb.errors import InputError, LimitError


@pytest.mark.parametrize(
    ("segment", "text"),
    [
        ('a <bpt i="1">&lt;b></bpt>bold<ept i="1">&lt;/b></ept> word', "a bold word"),
        ('<hi>one <hi>two</hi></hi><it pos="begin">{\\i</it>s', "one twos"),
        ("see<ph>{\\footnote <sub>a note</sub>}</ph> this<ut>{\\b}</ut>", "see this"),
        ("one<ph>&lt;br/></ph>two", "one two"),
        ("\n    wrapped\n    text\n  ", "wrapped text"),
        ("<![CDATA[a <b> c]]><!-- no --> &amp;lt; &#233;", "a <b> c &lt; é"),
        ("e&#x1E;mail Zei&#31;le a&#xB;b\x03c", "e-mail Zeile a b c"),
    ],
)
def test_inline_tags_give_their_text_and_not_their_code(tmp_path, segment, text):
    assert read(put(tmp_path, "a", tmx(tu(de=segment, en="x")))).pairs == [(text, "x")]


def test_version_1_1_names_languages_with_lang(tmp_path):
    text = tmx(tu(EN_US="dog", DE_DE="Hund"), "DE-de").replace("xml:lang", "lang")
    found = read(put(tmp_path, "a", text))
    assert (found.pairs, found.languages) == ([("Hund", "dog")], ("de-DE", "en-US"))


def test_a_bare_code_matches_every_region(tmp_path):
    path = put(tmp_path, "a", tmx(tu(de="a", en_US="b") + tu(de="c", en_GB="d") + tu(de="e")))
    for options in ({}, {"target_lang": "en"}):
        found = read(path, **options)
        assert (found.pairs, found.skipped) == ([("a", "b"), ("c", "d")], [(5, "untranslated")])
    assert read(path, target_lang="en-GB").pairs == [("c", "d")]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "holds de, en-US, en-GB, fr; choose with --target-lang"),
        ({"target_lang": "en"}, "en could be en-US or en-GB; .*--target-lang"),
        ({"target_lang": "it"}, "holds de, en-US, en-GB, fr, but not it"),
    ],
)
def test_a_doubt_lists_the_languages_and_the_option(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        read(put(tmp_path, "a", tmx(tu(de="a", en_US="b", en_GB="c", fr="d"))), **options)


def test_two_regions_of_one_language_can_be_the_pair(tmp_path):
    path = put(tmp_path, "a", tmx(tu(en_GB="colour", en_US="color"), "en-US"))
    assert read(path).pairs == [("color", "colour")]


def test_all_as_the_source_language_needs_the_option(tmp_path):
    path = put(tmp_path, "a", tmx(tu(de="Hund", en="dog"), "*all*"))
    with pytest.raises(InputError, match="holds de, en; choose with --source-lang"):
        read(path)
    assert read(path, source_lang="en").pairs == [("dog", "Hund")]


def test_a_language_may_first_appear_late(tmp_path):
    path = put(tmp_path, "a", tmx(tu(de="a", en="b") * 2500 + tu(de="c", fr="d")))
    assert read(path, target_lang="fr").pairs == [("c", "d")]


@pytest.mark.parametrize(
    ("declared", "actual"), [("Shift_JIS", "shift_jis"), ("UTF-16", "utf-8"), ("latin1", "utf-8")]
)
def test_declared_encodings(tmp_path, declared, actual):
    text = tmx(tu(de="Hund", ja="犬です")).replace("?>", f' encoding="{declared}"?>')
    assert read(put(tmp_path, "a", text.encode(actual))).pairs == [("Hund", "犬です")]


def test_a_dtd_is_neither_fetched_nor_in_the_way(tmp_path):
    dtd = put(tmp_path, "tmx.dtd", "not a DTD at all").as_uri()
    doctype = f'<!DOCTYPE tmx SYSTEM "{dtd}" [<!ENTITY % kinds "a|b">]>\n<tmx'
    text = "\n " + tmx(tu(de="a", en="b")).replace("<tmx", doctype)
    assert read(put(tmp_path, "a", text)).pairs == [("a", "b")]


@pytest.mark.parametrize(
    "doctype", ['[<!ENTITY e "text">]', '[<!ENTITY e SYSTEM "other.txt">]', 'SYSTEM "tmx.dtd"']
)
def test_entities_are_refused(tmp_path, doctype):
    text = tmx(tu(de="&e;", en="b")).replace("<tmx", f"<!DOCTYPE tmx {doctype}><tmx")
    with pytest.raises(InputError, match=r"line \d: .*&e; and XML entities are never expanded"):
        read(put(tmp_path, "a", text))


def test_limits_on_nesting_and_size(tmp_path):
    assert read(put(tmp_path, "a", tmx(tu(de="<hi>" * 190 + "a" + "</hi>" * 190, en="b")))).pairs
    with pytest.raises(LimitError, match=r"line 3: .*limit of 200"):
        read(put(tmp_path, "b", tmx(tu(de="<hi>" * 10_000, en="b"))))
    with pytest.raises(LimitError, match="line 3: the translation unit is longer"):
        read(put(tmp_path, "c", tmx(tu(de="word " * 3_500_000, en="b"))))


def test_broken_xml_is_named_with_its_line(tmp_path):
    with pytest.raises(InputError, match="line 4: this is not well-formed XML"):
        read(put(tmp_path, "a", tmx(tu(de="a", en="b") + tu(de="R & D", en="b"))))
    with pytest.raises(InputError, match="ends too early"):
        read(put(tmp_path, "b", tmx(tu(de="a", en="b"))[:-10]))
