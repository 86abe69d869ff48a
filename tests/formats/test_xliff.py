from formats.reading import put, read
from formats.samples import xliff1, xliff2


def test_version_1_units_of_every_kind(tmp_path):
    body = """\
<group><trans-unit><source>a <g id="1">b</g><x id="2"/></source><target>c <g id="1">d</g></target>
  <alt-trans><source>no</source><target>no</target></alt-trans><note>no</note></trans-unit></group>
<trans-unit><source>e</source><alt-trans><target>no</target></alt-trans></trans-unit>
<trans-unit><source>f</source><target state="needs-translation">f</target></trans-unit>
<group translate="no"><trans-unit><source>g</source><target>h</target></trans-unit></group>
<trans-unit><source><x id="1"/></source><target><x id="1"/></target></trans-unit>
<trans-unit><source>OK</source><target state="final">OK</target></trans-unit>
"""
    found = read(put(tmp_path, "a", xliff1(body)))
    assert found.pairs == [("a b", "c d"), ("OK", "OK")]
    assert found.skipped == [
        (5, "untranslated"),
        (6, "untranslated"),
        (7, "not for translation"),
        (8, "no text"),
    ]


def test_segments_pair_by_their_ids(tmp_path):
    def mark(number, text):
        return f'<mrk mtype="seg" mid="{number}">{text}</mrk>'

    deleted = '<mrk mtype="x-sdl-deleted">old </mrk><mrk mtype="x-sdl-added">One.</mrk>'
    frame = f'<seg-source><g id="1">{mark(1, "Eins.")}</g> {mark(2, "Zwei.")}</seg-source>'
    start = f"<trans-unit><source>Eins. Zwei.</source>{frame}<target>"
    targets = [mark(2, "Two.") + mark(1, deleted), mark(1, "") + mark(2, "2."), "One. Two."]
    body = "".join(f"{start}{target}</target></trans-unit>" for target in targets)
    assert read(put(tmp_path, "a", xliff1(body))).pairs == [
        ("Eins.", "One."),
        ("Zwei.", "Two."),
        ("Zwei.", "2."),
        ("Eins. Zwei.", "One. Two."),
    ]


def test_version_2(tmp_path):
    body = """<unit id="1"><m:matches xmlns:m="urn:m"><m:match><source>no</source>
      <target>no</target></m:match></m:matches><originalData><data id="d">no</data></originalData>
      <segment><source><pc id="1">a</pc> b<ph id="2" subType="xlf:lb"/>c<cp hex="0007"/></source>
      <target><sc id="3"/>d<ec startRef="3"/></target></segment>
      <ignorable><source>no</source><target>no</target></ignorable>
      <segment state="initial"><source>e</source><target>e</target></segment></unit>"""
    found = read(put(tmp_path, "a", xliff2(body)))
    assert (found.pairs, found.languages) == ([("a b c\a", "d")], ("de", "en"))


def test_each_file_element_has_its_own_languages(tmp_path):
    def file(source, target):
        return (
            f'<file source-language="{source}" target-language="{target}"><body><trans-unit>'
            f"<source>{source}!</source><target>{target}!</target></trans-unit></body></file>\n"
        )

    path = put(
        tmp_path, "a", f"<xliff>{file('de', 'fr')}{file('de', 'en')}{file('en', 'de')}</xliff>"
    )
    found = read(path, source_lang="de", target_lang="en")
    assert (found.pairs, found.skipped) == ([("de!", "en!")] * 2, [(1, "other languages")])
