import pytest
from hypothesis import given
from hypothesis import strategies as st

import smtdb
from smtdb.formats.trees import read_parses, trees_of
from smtdb.grammar.dependencies import Word, constituents


def row(number, form, tag="_", head="_"):
    return "\t".join([str(number), form, "_", tag, "_", "_", str(head), "_", "_", "_"])


def first_tree(path):
    return next(read_parses(path)).readings[0]


ZUM = [
    "# text = geh zum Haus",
    row(1, "geh", "VERB", 0),
    row("2-3", "zum"),
    row(2, "zu", "ADP", 4),
    row(3, "dem", "DET", 4),
    row("3.1", "elided"),
    row(4, "Haus", "NOUN", 1),
]


def test_penn_over_several_lines_with_a_wrapper_and_a_trace(write):
    path = write("t", "", "( (S (NP (-NONE- *))", "  (VP (V go) (P -LRB-))) ) (ROOT (N a\u00a0b))")
    first, second = read_parses(path)
    nodes = [("S", 0, 2), ("VP", 0, 2), ("V", 0, 1), ("P", 1, 2)]
    assert first == (2, [(["go", "("], nodes)])
    assert second == (3, [(["a\u00a0b"], [("N", 0, 1)])])


def test_conllu_heads_make_constituents(write):
    tree = first_tree(write("t", *ZUM))
    assert tree.leaves == ["geh", "zu", "dem", "Haus"]
    phrases = [("VERBP", 0, 4), ("VERB", 0, 1), ("NOUNP", 1, 4)]
    assert tree.nodes == [*phrases, ("ADP", 1, 2), ("DET", 2, 3), ("NOUN", 3, 4)]


def test_a_sentence_may_keep_its_multiword_tokens_and_differ_in_case(write):
    [tree] = trees_of(write("t", *ZUM), ["geh zum haus"])
    assert tree.nodes[2:] == [("NOUNP", 1, 3), ("ADP+DET", 1, 2), ("NOUN", 2, 3)]


def test_a_form_with_a_space_is_one_node_over_two_tokens(write):
    tree = first_tree(write("t", row(1, "10 000", "NUM", 2), row(2, "km", "NOUN", 0)))
    assert tree == (["10", "000", "km"], [("NOUNP", 0, 3), ("NUM", 0, 2), ("NOUN", 2, 3)])


def test_a_dependent_cut_off_from_its_head_is_lifted():
    # a hearing is scheduled on it: "on it" depends on "hearing", across the verb
    words = zip(
        ["a", "hearing", "is", "scheduled", "on", "it"], "DNAVPO", [1, 3, 3, -1, 5, 1], strict=True
    )
    tree = constituents([Word([form], tag, head) for form, tag, head in words])
    assert [n for n in tree.nodes if n.end - n.start > 1] == [
        ("VP", 0, 6),
        ("NP", 0, 2),
        ("OP", 4, 6),
    ]


@given(st.integers(1, 9), st.randoms(use_true_random=False))
def test_any_dependencies_give_one_tree_whose_nodes_never_cross(size, rng):
    order = rng.sample(range(size), size)
    heads = {word: rng.choice([-1, *order[:k] * 4]) for k, word in enumerate(order)}
    nodes = constituents([Word(["w"], "T", heads[k]) for k in range(size)]).nodes
    assert nodes[0][1:] == (0, size)
    assert not any(a.start < b.start < a.end < b.end for a in nodes for b in nodes)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["(S a)", "(S (A b)", "(S c)"], "line 2: the tree that begins here never ends"),
        (["(S a)", "(S b))"], r"line 2: '\)' lies outside any tree"),
        (["(S a)", "b c"], "line 2: 'b' lies outside any tree"),
        (["(S ((A a) b))"], "line 1: a bracket inside this tree has no label"),
        (["(S a)", "(A " * 5000], "line 2: the tree is nested past the limit of 200"),
        (["", "just text"], "line 2: it does not begin with a tree"),
        ([], "it does not begin with a tree"),
        (["# c", "1\ta\tb"], "line 2: CoNLL-U has 10 columns and this row has 3"),
        ([row(1, "a", head=0), row(1, "b", head=0)], "line 2: the ID '1' should be 2"),
        ([row(1, "a")], "line 1: the HEAD '_' is not a number"),
        ([row(1, "a", head=0), row(2, "b", head=3)], "line 2: the HEAD 3 is past"),
        (["# c", row(1, "a", head=2), row(2, "b", head=1)], "line 2: .* form a cycle"),
        ([row("1-3", "ab"), row(1, "a", head=0)], "line 1: a range of IDs ends past"),
        ([row("1-2", "ab"), row(1, "a", head=0), row("2-3", "bc")], "line 3: .* overlaps"),
        ([row(1, "", head=0)], "line 1: the FORM column is empty"),
    ],
)
def test_a_malformed_tree_is_named_by_file_and_line(write, lines, message):
    with pytest.raises(smtdb.Error, match=f"bad.trees.*{message}"):
        list(read_parses(write("bad.trees", *lines)))


@pytest.mark.parametrize(
    ("sentences", "message"),
    [
        (["a", "b x"], "line 2: .* sentence 2: word 2 is 'c' in the tree and 'x' in the sentence"),
        (["a", "b"], "line 2: .* word 2 is 'c' in the tree and nothing in the sentence"),
        (["a"], "line 2: this tree comes after the last sentence"),
        (["a", "b c", "d"], "its trees end before sentence 3"),
    ],
)
def test_trees_that_do_not_fit_the_sentences(write, sentences, message):
    with pytest.raises(smtdb.Error, match=message):
        list(trees_of(write("t", "(S a)", "(S b c)"), sentences))


def test_a_blank_sentence_takes_an_empty_tree_or_none(write):
    for lines in (["(S a)", "", "(S b)"], ["(S a)", "()", "(S b)"]):
        trees = trees_of(write("t", *lines), ["a", "", "b", ""])
        assert [tree.leaves for tree in trees] == [["a"], [], ["b"], []]


def test_the_leaves_command(cli, write):
    path = write("t", *ZUM, "", row(1, "ja", head=0))
    assert cli("leaves", path).out == "geh zu dem Haus\nja\n"
    assert cli("leaves", path, "--as-written").out == "geh zum Haus\nja\n"


def test_pud_as_written_spells_its_own_text_lines(shared):
    path = shared / "data/pud/de.conllu"
    lines = path.read_text(encoding="utf-8").split("\n")
    texts = [line[9:].replace(" ", "") for line in lines if line.startswith("# text = ")]
    assert ["".join(parse.readings[-1].leaves) for parse in read_parses(path)] == texts
