import json

import pytest

import smtdb
from smtdb.errors import InputError

TBX_2008 = """<?xml version="1.0"?>
<!DOCTYPE martif SYSTEM "TBXcoreStructV02.dtd">
<martif type="TBX" xml:lang="en"><text><body>
<termEntry>
 <langSet xml:lang="en-GB">
  <tig><term>hound</term>
   <termNote type="administrativeStatus">preferredTerm-admn-sts</termNote></tig>
  <tig><term>canine</term>
   <termNote type="administrativeStatus">admittedTerm-admn-sts</termNote></tig>
  <ntig><termGrp><term>dog</term>
   <termNote type="administrativeStatus">deprecatedTerm-admn-sts</termNote></termGrp></ntig>
 </langSet>
 <langSet xml:lang="fr"><tig><term>chien</term></tig></langSet>
 <langSet xml:lang="de"><tig><term>hund</term></tig><tig><term>köter</term></tig></langSet>
</termEntry>
<termEntry><langSet xml:lang="de"><tig><term>allein</term></tig></langSet></termEntry>
</body></text></martif>"""
TBX_2019 = """<tbx xmlns="urn:iso:std:iso:30042:ed-2" xml:lang="de"><text><body>
<conceptEntry id="1">
<langSec xml:lang="de"><termSec><term>f &amp; e</term></termSec></langSec>
<langSec xml:lang="en"><termSec><term>r &amp; <hi>d</hi></term></termSec></langSec>
</conceptEntry></body></text></tbx>"""


def listed(model):
    return [(entry.source, entry.target, entry.banned) for entry in model.glossary()]


def test_a_term_is_used_until_it_is_removed_and_outlives_training(tiny):
    tiny.add_term("hund", "hound")
    assert tiny.translate("der hund schläft").text == "the hound is sleeping"
    smtdb.train(tiny.path, max_phrase_length=3, preset="moses", threads=1)
    assert "hound" in tiny.translate("der hund schläft").tokens
    assert [entry.target for entry in tiny.remove_term("hund")] == ["hound"]
    assert "dog" in tiny.translate("der hund schläft").tokens


def test_a_ban_replaces_the_same_term(tiny):
    tiny.add_term("haus", "house")
    tiny.add_term("haus", "house", banned=True)
    assert listed(tiny) == [("haus", "house", True)]
    assert "house" not in tiny.translate("das haus ist klein").tokens


def test_a_raw_models_terms_keep_their_capitals(own_model):
    with smtdb.open(own_model) as model:
        model.add_term("Haus", "The Big House")
        assert "The Big House" in model.translate("Wo ist das Haus?").text
        assert len(model.remove_term("HAUS", "the big house")) == 1


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("t.csv", ["hund,hound", '"haus, alt","old ""pile"""']),
        ("t.csv", ["en;note;de", "hound;a note;hund", '"old ""pile""";more notes;haus, alt']),
        ("t.tsv", ["source\ttarget", "hund\thound", 'haus, alt\told "pile"']),
    ],
)
def test_tables(tiny, write, name, lines):
    assert tiny.import_glossary(write(name, *lines)).terms == 2
    assert listed(tiny) == [("hund", "hound", False), ("haus, alt", 'old "pile"', False)]


@pytest.mark.parametrize(
    ("column", "no", "yes"), [("status", "ok", "forbidden"), ("Banned", "", "x")]
)
def test_a_column_marks_the_bans(tiny, write, column, no, yes):
    lines = f"de,en,{column}", f"hund,hound,{no}", f"hund,dog,{yes}", f",dear,{yes}", f"alt,,{no}"
    done = tiny.import_glossary(write("t.csv", *lines))
    assert (done.terms, done.bans, done.skipped_lines) == (1, 2, [5])
    assert listed(tiny) == [("hund", "hound", False), ("hund", "dog", True), ("", "dear", True)]


def test_tbx_gives_preferred_terms_and_bans_deprecated_ones(tiny, write):
    done = tiny.import_glossary(write("t.tbx", TBX_2008))
    assert done.skipped_lines == [16]
    assert listed(tiny) == [
        (source, *entry)
        for source in ("hund", "köter")
        for entry in [("hound", False), ("dog", True)]
    ]


def test_newer_tbx_in_utf_16(tiny, tmp_path):
    (tmp_path / "terms.xml").write_text(TBX_2019, "utf-16")
    tiny.import_glossary(tmp_path / "terms.xml")
    assert listed(tiny) == [("f & e", "r & d", False)]


@pytest.mark.parametrize(
    ("name", "text", "problem"),
    [
        ("t.csv", "de,en\nhund,hound\nhaus,big,house", r"t.csv, line 3: .*too many columns"),
        ("t.csv", "de,en\nhund,hound\n" + "a " * 21 + ",b", r"t.csv, line 3: .*limit of 20"),
        ("t.tbx", TBX_2019[:-9], r"t.tbx, line 5: this is not well-formed"),
        ("t.tbx", TBX_2019.replace('"en"', '"fr"'), "holds de, fr, but not en"),
        ("t.tbx", '<!DOCTYPE tbx [<!ENTITY a "b">]>' + TBX_2019, "entities are never expanded"),
        ("t.tbx", "<martif></martif>", "no term with a translation"),
    ],
)
def test_a_bad_file_adds_nothing(tiny, write, name, text, problem):
    with pytest.raises(InputError, match=problem):
        tiny.import_glossary(write(name, text))
    assert listed(tiny) == []


def test_the_commands(cli, tiny_path, write):
    assert (
        "terms 0, bans 1"
        in cli("glossary", "import", tiny_path, write("b.tsv", "klein\tsmall"), "--ban").err
    )
    assert cli("glossary", "add", tiny_path, "haus", "[bold]hut").code == 0
    assert "[bold]hut" in cli("glossary", "list", tiny_path).out
    assert cli("translate", tiny_path, "das haus ist klein").out == "the [bold]hut is little\n"
    assert cli("glossary", "remove", tiny_path, "haus").code == 0
    assert cli("glossary", "remove", tiny_path, "haus").code == 1
    assert cli("glossary", "add", tiny_path, "", "hut").code == 1
    [entry] = json.loads(cli("glossary", "list", tiny_path, "--format", "json").out)
    assert entry == {"id": 1, "source": "klein", "target": "small", "banned": True}
