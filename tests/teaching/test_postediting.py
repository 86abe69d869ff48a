from xml.etree import ElementTree

import polib
import pytest

import smtdb
from smtdb.errors import InputError, OptionError

PO = r"""msgid ""
msgstr "Content-Type: text/plain; charset=UTF-8\n"

# A remark
msgid "das haus ist winzig\n"
msgstr ""

#, fuzzy
msgid "der hund"
msgstr "a dog"

msgid "%s ist winzig"
msgstr ""

msgid "der garten"
msgstr "the yard"
"""
XLIFF = """<?xml version="1.0"?>
<xliff version="1.2"><file source-language="de" target-language="en"><body>
<trans-unit id="a"><source>das <g id="1">haus</g></source></trans-unit>
<trans-unit id="b"><source>der hund</source></trans-unit>
</body></file></xliff>"""


def states(file):
    return [(segment.state, segment.target) for segment in file.segments]


def test_work_on_a_text_is_found_again_even_if_lines_were_added(tiny_path, write, tmp_path):
    path = write("a.txt", "das haus ist winzig", "", "der hund ist winzig", "das haus ist winzig")
    with smtdb.open(tiny_path) as model:
        file = model.post_edit(path)
        assert file.suggest(1) == "the dog is winzig"
        file.approve(0, "the house is tiny")
        assert file.suggest(1) == "the dog is tiny"
        file.save_draft(1, "the pup")
    write("a.txt", "der garten", *path.read_text().splitlines())
    with smtdb.open(tiny_path) as model:
        assert model.post_edited_files() == [path]
        file = model.post_edit(path)
        assert [state for state, _ in states(file)] == ["new", "approved", "draft", "new"]
        file.export(tmp_path / "out.txt")
        assert (tmp_path / "out.txt").read_text() == "\nthe house is tiny\n\nthe pup\n\n"
        file.export(tmp_path / "out.txt", fill=True)
        assert (tmp_path / "out.txt").read_text().startswith("the garden\nthe house is tiny\n\n")


def test_a_second_approval_replaces_the_first_lesson(tiny, write):
    file = tiny.post_edit(write("a.txt", "das haus ist winzig"))
    file.approve(0, "the house is tinny")
    file.save_draft(0, "the house is ti")
    with pytest.raises(InputError):
        file.approve(0, " ")
    assert [lesson.target for lesson in tiny.lessons()] == ["the house is tinny"]
    file.approve(0, "the house is tiny")
    assert [lesson.target for lesson in tiny.lessons()] == ["the house is tiny"]
    file.withdraw(0)
    assert (tiny.lessons(), states(file)) == ([], [("draft", "the house is tiny")])


def test_a_po_file_comes_back_with_its_flags_remarks_and_line_ends(tiny, write, tmp_path):
    file = tiny.post_edit(write("a.po", PO))
    assert states(file) == [
        ("new", ""),
        ("draft", "a dog"),
        ("new", ""),
        ("translated", "the yard"),
    ]
    file.approve(0, "the house is tiny")
    file.approve(1, "the dog")
    assert file.mismatched_codes(2, "it is tiny") == ["%s"]
    file.export(tmp_path / "out.po", fill=True)
    entries = polib.pofile(str(tmp_path / "out.po"))
    assert [(entry.msgstr, entry.fuzzy) for entry in entries] == [
        ("the house is tiny\n", False),
        ("the dog", False),
        ("%s is tiny", True),
        ("the yard", False),
    ]
    assert entries[0].tcomment == "A remark"


def test_an_xliff_file_gets_its_inline_tags_back(tiny, write, tmp_path):
    file = tiny.post_edit(write("a.xlf", XLIFF))
    assert file.suggest(0) == "the <g1>house</g1>"
    file.approve(0, "the <g1>house</g1> & <more>")
    file.export(tmp_path / "out.xlf")
    [target] = ElementTree.parse(tmp_path / "out.xlf").iter("target")
    assert (target[0].attrib, "".join(target.itertext())) == ({"id": "1"}, "the house & <more>")
    assert target.get("state") == "translated"


def test_nothing_precious_is_overwritten_and_nothing_odd_is_opened(tiny, write):
    file = tiny.post_edit(write("a.txt", "das haus"))
    for path in (file.path, tiny.path):
        with pytest.raises(OptionError, match="would overwrite"):
            file.export(path)
    for path, problem in [
        (write("empty.txt", " "), "nothing to translate"),
        (write("a.tmx", "<tmx></tmx>"), "not XLIFF"),
        (file.path.with_name("absent"), "no such file"),
    ]:
        with pytest.raises(InputError, match=problem):
            tiny.post_edit(path)
