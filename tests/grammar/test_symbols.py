from hypothesis import given
from hypothesis import strategies as st

from smtdb.grammar import symbols
from smtdb.grammar.symbols import Gap

words = st.lists(st.sampled_from(["\\", "[", "]", "X", ",", "1", "[X,1]", "\u00a0"]), min_size=1)
labels = st.text("X,/%2F5]", min_size=1)


@given(st.lists(words.map("".join) | st.builds(Gap, labels, st.integers(1, 12))))
def test_any_side_reads_back(side):
    assert symbols.parse(symbols.write(side)) == side


@given(labels, labels)
def test_any_labels_read_back(source, target):
    assert symbols.split_labels(symbols.join_labels(source, target)) == (source, target)


def test_how_they_are_written():
    assert symbols.write(["[X]", Gap("NP", 2), "[X,1]"]) == "[X] [NP,2] \\[X,1]"
    assert symbols.join_labels("PRO", "PP") == "PRO/PP"
    assert symbols.join_labels("X", "X") == "X"


def test_fill_tree():
    tree = symbols.fill_tree("(VP (V sees) [NP,1])", ["sees", "(NP (N it))"])
    assert tree == "(VP (V sees) (NP (N it)))"
