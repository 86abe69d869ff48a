import re

from rich.cells import cell_len
from smtdb.tui.alignments.grid import phrase_pairs

import smtdb


def drawn_links(ui):
    """Each ● on screen, as the words in whose row and under whose letters it stands."""
    header, *rows = re.findall(r"│(.*)│", ui.text.partition(" pair")[2])
    columns = {
        x: m[0]
        for m in re.finditer(r"\S+", header)
        for x in range(cell_len(header[: m.start()]) - 1, cell_len(header[: m.end()]) + 1)
    }
    return {
        (row[1:].split()[0], columns[cell_len(row[: mark.start()])])
        for row in rows
        for mark in re.finditer("[●◐◑○]", row)
    }


def test_stored_links_line_up_under_wide_characters(ui):
    ui.press("f3", "#", "9", "9", "enter")
    assert "99" in ui.text
    assert "✗" in ui.text
    ui.press("ctrl+u", "1", "0", "enter", "n")
    assert "Stored pair 11" in ui.text
    assert drawn_links(ui) == {("犬", "dog"), ("は", "is"), ("小さい", "small")}


def test_a_drawn_box_is_tested_for_consistency(ui):
    ui.press("f3", "#", "7", "enter", "down", "right", "space", "down", "down", "right", "right")
    assert "no phrase pair: the link 3-4 leaves the box" in ui.text
    ui.press("right", "down", "space")
    assert "a consistent phrase pair" in ui.text


def test_the_listed_phrase_pairs_equal_trying_every_box():
    # Source word 4 has no link, so no listed box begins or ends with it.
    links = [(0, 0), (1, 1), (2, 1), (3, 1), (5, 2), (6, 3), (7, 6), (7, 7), (8, 8), (9, 4), (9, 5)]
    boxes = phrase_pairs(links, 10)
    everything = [
        ((a, b), (c, d))
        for a in range(10)
        for b in range(a + 1, 11)
        for c in range(9)
        for d in range(c + 1, 10)
    ]
    tight = [
        (f, e)
        for f, e in everything
        if all((f[0] <= i < f[1]) == (e[0] <= j < e[1]) for i, j in links)
        and 4 not in (f[0], f[1] - 1)
    ]
    assert boxes == tight


def test_a_typed_pair_has_every_view_and_a_long_one_scrolls(launch, write, tmp_path):
    files = (
        write("a.de", "das haus", "das buch", "ein buch"),
        write("a.en", "the house", "the book", "a book"),
    )
    smtdb.train(tmp_path / "m.db", *files, tokenized=True, steps="align")
    ui = launch(tmp_path / "m.db")
    assert "no phrases or rules yet" in ui.text
    ui.press("f3", "i")
    ui.type("ein haus")
    ui.press("enter", "ctrl+u")
    ui.type("a house")
    ui.press("enter")
    alignment = ui.app.model.alignment("ein haus", "a house")
    for links in (alignment.links, alignment.forward, alignment.reverse):
        words = {(alignment.source_tokens[i], alignment.target_tokens[j]) for i, j in links}
        assert words
        assert drawn_links(ui) == words
        ui.press("v")
    assert f" {min(round(alignment.posteriors[0][0] * 100), 99)} " in ui.text

    ui.call(ui.screen.source.put, "das " * 30 + "buch")
    ui.call(ui.screen.target.put, "the " * 30 + "book")
    ui.settle()
    assert "book" not in ui.text.partition("Typed pair")[2]
    ui.press("end", *["right"] * 30, wait=False)
    ui.settle()
    assert re.search(r"book.*\n(.*\n)+.*▌ *buch", ui.text.partition("Typed pair")[2])
