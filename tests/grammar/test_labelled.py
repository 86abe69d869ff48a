import random
from itertools import pairwise

import pytest
from grammar.plain import assert_rows_agree, rule_counts, rule_rows
from grammar.test_rule_extraction import LECTURE, limits_of, train
from phrases import plain

import smtdb
from smtdb.formats.trees import read_parses
from smtdb.grammar import symbols
from smtdb.grammar.trees import Node, Tree, binarized

GERMAN = (
    "(S (PPER Ich) (VAFIN werde) (VP (PRO Ihnen)"
    " (NP (ART die) (ADJ entsprechenden) (NN Anmerkungen)) (VVFIN aushändigen)))"
)
ENGLISH = (
    "(S (PRP I) (VP (MD shall) (VP (VB be) (VP (VBG passing) (RP on)"
    " (PP (TO to) (PRP you)) (NP (DT some) (NNS comments))))))"
)


def test_the_lectures_reordering_rule_and_inner_structure(tmp_path, write):
    trees = {"source_trees": write("de.trees", GERMAN), "target_trees": write("en.trees", ENGLISH)}
    rows = rule_rows(train(tmp_path, [LECTURE], keep_structure=True, **trees))
    assert rows["PRO/PP", "Ihnen", "to you"]["tree"] == "(PP (TO to) (PRP you))"
    rule = rows["VP", "[PRO,1] [NP,2] aushändigen", "passing on [PP,1] [NP,2]"]
    assert rule["tree"] == "(VP (VBG passing) (RP on) [PP,1] [NP,2])"
    assert not any(source == "werde" for _, source, _ in rows)  # "shall be" is no constituent


def test_the_lectures_noun_phrase(tmp_path, write):
    pair = plain.pair("la maison bleue", "the blue house", "0-0 1-2 2-1")
    french = write("fr.trees", "(NP (DET la) (NN maison) (JJ bleue))")
    english = write("en.trees", "(NP (DET the) (JJ blue) (NN house))")
    rows = rule_rows(train(tmp_path, [pair], source_trees=french, target_trees=english))
    assert ("NP", "[DET,1] [NN,2] [JJ,3]", "[DET,1] [JJ,3] [NN,2]") in rows
    assert ("NP", "la maison [JJ,1]", "the [JJ,1] house") in rows
    assert ("NN", "maison", "house") in rows
    assert len(rows) == 3 + 2**3


def random_tree(rng, words, start, nodes):
    """Brackets with flat nodes, bare words and unary chains; its nodes are added to `nodes`."""
    label = rng.choice("PQR")
    nodes.append((label, start, start + len(words)))
    if len(words) == 1 and rng.random() < 0.8:
        return f"({label} {words[0]})"
    cuts = [0, *(k for k in range(1, len(words)) if rng.random() < 0.5), len(words)]
    children = [
        words[a]
        if b - a == 1 and rng.random() < 0.2
        else random_tree(rng, words[a:b], start + a, nodes)
        for a, b in pairwise(cuts)
    ]
    return f"({label} {' '.join(children)})"


def random_trees(write, corpus, side):
    rng, nodes = random.Random(side), [[] for _ in corpus]
    lines = [random_tree(rng, pair[side], 0, own) for pair, own in zip(corpus, nodes, strict=True)]
    return write(f"{side}.trees", *lines), nodes


@pytest.mark.parametrize("sides", [[0], [1], [0, 1]])
def test_agrees_with_plain_enumeration(tmp_path, write, sides):
    corpus, options, nodes = plain.random_corpus(11, longest=6), {}, [None, None]
    for side in sides:
        options[("source_trees", "target_trees")[side]], nodes[side] = random_trees(
            write, corpus, side
        )
    rows = rule_rows(train(tmp_path, corpus, smoothing="none", **options))
    assert_rows_agree(rows, rule_counts(corpus, limits_of(**options), *nodes)[0], corpus)


def test_each_inner_tree_has_its_rules_label_and_target(tmp_path, write):
    corpus = plain.random_corpus(12, longest=6)
    trees, _ = random_trees(write, corpus, 1)
    model = train(tmp_path, corpus, target_trees=trees, keep_structure=True)
    rows = plain.rows(model, "SELECT * FROM hiero_rules")
    parses = read_parses(write("inner.trees", *(row["tree"] for row in rows)))
    for row, parse in zip(rows, parses, strict=True):
        [tree] = parse.readings
        assert " ".join(tree.leaves) == row["target"]
        assert tree.nodes[0].label == symbols.split_labels(row["lhs"])[1]
    flat = rule_rows(train(tmp_path, corpus, name="flat.db", target_trees=trees))
    assert len(rows) > len(flat)
    assert sum(r["count"] for r in rows) == pytest.approx(sum(r["count"] for r in flat.values()))


def test_brackets_as_words_and_a_pair_that_failed_to_parse(tmp_path, write):
    corpus = [LECTURE, ([], ["x"], set()), plain.pair("( a", "( :)", "0-0 1-1")]
    trees = write("en.trees", "(())", "(A x)", "(S (P -LRB-) (Q :-RRB-))")
    rows = rule_rows(train(tmp_path, corpus, target_trees=trees, keep_structure=True))
    assert rows["X/S", "( a", "( :)"]["tree"] == "(S (P -LRB-) (Q :-RRB-))"
    assert len(rows) == 2 + 2**2


def test_binarisation():
    flat = Tree(list("abcde"), [Node("S", 0, 5), Node("A", 1, 3)])
    assert binarized(flat, "left").nodes == [("S", 0, 5), ("@S", 0, 4), ("@S", 0, 3), ("A", 1, 3)]
    assert binarized(flat, "right").nodes == [("S", 0, 5), ("@S", 1, 5), ("A", 1, 3), ("@S", 3, 5)]


def test_binarising_lets_a_flat_tree_give_rules(tmp_path, write):
    corpus, trees = [plain.pair("x y", "a b c", "0-0 1-1 1-2")], write("t", "(S a b c)")
    assert len(rule_rows(train(tmp_path, corpus, target_trees=trees))) == 1
    rows = rule_rows(train(tmp_path, corpus, target_trees=trees, binarize="right"))
    assert ("X/S", "x [X,1]", "a [@S,1]") in rows


def test_a_wrong_tree_leaves_the_earlier_rules(tmp_path, write):
    before = rule_rows(train(tmp_path, [LECTURE]))
    with pytest.raises(smtdb.Error, match=r"en.trees, line 1: .* 'we' in the tree and 'I'"):
        train(tmp_path, [LECTURE], target_trees=write("en.trees", ENGLISH.replace(" I)", " we)")))
    assert rule_rows(tmp_path / "m.db") == before


@pytest.mark.parametrize("options", [{"keep_structure": True}, {"binarize": "left"}])
def test_options_that_need_trees_say_so(tmp_path, options):
    with pytest.raises(smtdb.Error, match="--target-trees"):
        train(tmp_path, [LECTURE], **options)


def test_a_corpus_in_which_every_parse_failed_gives_no_rules(tmp_path, write):
    trees = write("t", "()")
    assert rule_rows(train(tmp_path, [LECTURE], target_trees=trees, keep_structure=True)) == {}
