from smtdb.tui.browse import listing


def pairs(ui):
    return [(row["source"], row["target"]) for row in ui.screen.listing.items]


def test_search_filter_and_sort(ui, tiny):
    ui.press("f2")
    ui.type("haus")
    assert pairs(ui)[0] == ("haus", "house")
    assert set(pairs(ui)) == set(
        tiny.sql("SELECT source, target FROM phrase_table WHERE source LIKE 'haus%'")
    )
    assert "‹haus¹›" in ui.text

    ui.click("word")
    ui.press("enter", "w")
    ui.type("count >")
    assert "cannot read the filter" in ui.text
    ui.type(" 2")
    assert pairs(ui) == [("haus", "house"), ("das haus", "the house")]
    ui.click("count  p")
    ui.click("count ▼")
    assert pairs(ui) == [("das haus", "the house"), ("haus", "house")]
    ui.press("ctrl+o")
    assert "Nothing matches" in ui.text


def test_rows_are_read_as_the_cursor_nears_them(launch, tiny, monkeypatch):
    monkeypatch.setattr(listing, "_PAGE_ROWS", 30)
    ui = launch(tiny.path)
    ui.press("f2", "enter")
    everything = tiny.sql("SELECT source, target FROM phrase_table ORDER BY 1, 2")
    assert 30 <= len(pairs(ui)) < len(everything)
    while "so far" in ui.text:
        ui.press("end")
    assert pairs(ui) == everything


def test_every_table_shows_its_rows_or_what_fills_it(ui):
    ui.press("f2")
    ui.type("das")
    for tab, expected in [
        ("Reordering", "prev mono"),
        ("Rules", "das [X,1]"),
        ("N-grams", "Nothing matches"),
        ("Corpus", "das haus ist alt"),
        ("Edits", "No edits yet"),
    ]:
        ui.click(tab)
        assert expected in ui.text


def test_an_empty_table_names_its_command(launch, tiny):
    tiny.sql("DELETE FROM hiero_rules", write=True)
    ui = launch(tiny.path)
    ui.press("f2")
    ui.click("Rules")
    assert "hiero_rules is empty; fill it with `smtdb train MODEL --steps rules`" in ui.text


def test_edit_and_ban_and_undo_from_the_log(ui, tiny):
    ui.press("f2")
    ui.type("klein")
    ui.press("enter", "e")
    ui.type("2")
    ui.press("enter")
    assert "give a probability" in ui.text
    ui.press("ctrl+u")
    ui.type("0.01")
    ui.press("enter")
    assert pairs(ui) == [("klein", "little"), ("klein", "small")]
    ui.press("b")
    assert pairs(ui) == [("klein", "small")]

    ui.press("[", "down", "u")
    assert [(edit.action, edit.target) for edit in tiny.edits()] == [("ban", "little")]
    assert tiny.lookup("klein")[0].p_target_given_source > 0.6
