"""However a file is mangled, its reader gives values or raises smtdb.Error."""

import math
import re
from contextlib import suppress

import pytest
from exchange import toy
from hypothesis import given, settings
from hypothesis import strategies as st
from lm.in_memory import pack

import smtdb
from smtdb.api.importing import import_file
from smtdb.formats.arpa import read_arpa
from smtdb.formats.moses_glue import Glue
from smtdb.formats.moses_ini import read_ini
from smtdb.formats.moses_reordering import ReorderingKind, read_reordering
from smtdb.formats.moses_rules import read_rules
from smtdb.formats.moses_system import understand
from smtdb.formats.moses_table import read_phrases
from smtdb.formats.plain_grammar import read_grammar
from smtdb.grammar import symbols
from smtdb.training.import_parts import converted

GRAMMAR = """\
NP -> DET_1 NN_2 JJ_3 | DET_1 JJ_3 NN_2 | 0.5
PRO/PP -> Ihnen X | (TO to) (PRP you) X
[X] ||| la [JJ,1] ||| the [1] ||| 0.5
"""
TREE_RULE = "a [X][N] [X] ||| b [X][N] [P] ||| 1 1 1 1 ||| 1-1 ||| ||| ||| {{Tree [P [D b] [N]]}}\n"

PIECES = [
    *("", " ", "\n", "\t", "\r", "|||", "|", "=", "#", "[", "]", "(", ")", "\\", "/", "$", "~x"),
    *("0", "-1", "7", "1e999", "-1e30", "nan", "9" * 30, "²", "0-9", "1-1", "(0)", "\xa0", "\x0c"),
    *("[X]", "[X][X]", "[]", "[X,1]", "X_1", "₁", "->", "<s>", "</s>", "&#x007C;", "\\2-grams:"),
]


def mangle(text, changes):
    """Each change puts a piece in place of a word or a space, or beside one."""
    parts = re.split(r"([\s=])", text)
    for place, piece, keeps in changes:
        parts[place % len(parts)] = parts[place % len(parts)] * keeps + piece
    return "".join(parts)


changes = st.lists(
    st.tuples(st.integers(0, 500), st.sampled_from(PIECES), st.booleans()), min_size=1, max_size=3
)


def check_arpa(lines, _):
    assert math.isfinite(pack(read_arpa(lines, "f", print)).log10_sentence(["the", "house", "x"]))


def check_entries(entries):
    for entry in entries:
        assert all(0 <= score < math.inf for score in entry.scores)
        if entry.lhs:
            source, target = (
                [gap.number for gap in symbols.parse(side) if isinstance(gap, symbols.Gap)]
                for side in entry[:2]
            )
            assert source == sorted(target) == list(range(1, len(source) + 1))


def check_rules(lines, _):
    glue = Glue()
    check_entries(converted(glue.other_rules(read_rules(lines, "f"), "f", ()), "f"))
    assert all(map(math.isfinite, glue.weights(1, 1).values()))


def check_reordering(lines, _):
    for row in read_reordering(lines, "f", ReorderingKind.parse("msd-bidirectional-fe")):
        assert len(row) == 8


def check_ini(lines, folder):
    system = understand(read_ini(lines, folder / "moses.ini"), print)
    assert all(table.path.is_file() and table.weights for table in system.tables)


READERS = {
    "arpa": (toy.ARPA, check_arpa),
    "phrases": (toy.PHRASES, lambda lines, _: check_entries(read_phrases(lines, "f"))),
    "rules": (toy.RULES + TREE_RULE, check_rules),
    "glue": (toy.GLUE, check_rules),
    "reordering": (toy.REORDERING, check_reordering),
    "grammar": (GRAMMAR, lambda lines, _: check_entries(read_grammar(lines, "f"))),
    "ini": (toy.INI, check_ini),
    "old ini": (toy.OLD_INI, check_ini),
    "chart ini": (toy.CHART_INI, check_ini),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return toy.lay_out(tmp_path_factory.mktemp("toy"))


@pytest.mark.parametrize("reader", READERS)
@given(changes)
def test_a_reader_gives_sound_values_or_an_error(folder, reader, changes):
    text, check = READERS[reader]
    with suppress(smtdb.Error):
        check(mangle(text, changes).split("\n"), folder)


@settings(max_examples=25)
@given(st.sampled_from(list(READERS)), changes)
def test_an_import_makes_a_whole_model_or_none(folder, reader, changes):
    model, file = folder / "m.db", folder / "mangled"
    model.unlink(missing_ok=True)
    file.write_bytes(mangle(READERS[reader][0], changes).encode())
    try:
        report = import_file(model, file)
    except smtdb.Error:
        assert not model.exists()
    else:
        for part in report["added"]:
            assert toy.rows(model, f"SELECT count(*) FROM {part['table']}") == [(part["rows"],)]
