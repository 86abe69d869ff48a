import pytest

import smtdb
from smtdb.formats.plain_grammar import read_grammar


def rules(*lines):
    return list(read_grammar(lines, "g.txt"))


@pytest.mark.parametrize(
    "line",
    [
        "NP -> DET_1 NN_2 JJ_3 | DET_1 JJ_3 NN_2",
        "NP -> DET_1 NN_2 JJ_3 | DET_1 JJ_3 NN_2  # adjectives move | left",
        "NP→DET₁ NN₂ JJ₃|DET₁ JJ₃ NN₂",
        "NP --> DET_{7} NN_{5} JJ_{6} | DET_{7} JJ_{6} NN_{5} | 1",
        "[NP] -> [DET,1] [NN,2] [JJ,3] ||| [DET,1] [JJ,3] [NN,2]",
        "[NP] ||| [DET,1] [NN,2] [JJ,3] ||| [1] [3] [2] ||| 1.0",
    ],
)
def test_each_way_to_write_the_lectures_reordering_rule(line):
    [rule] = rules("# French to English", "", line)
    assert (rule.lhs, rule.source, rule.target, rule.links, rule.scores) == (
        "NP",
        "[DET,1] [NN,2] [JJ,3]",
        "[DET,1] [JJ,3] [NN,2]",
        "0-0 1-2 2-1",
        [1],
    )


def test_a_label_that_stands_once_needs_no_number():
    [rule] = rules("X -> werde X aushändigen | shall be passing on X | 0.25")
    assert rule[:3] == ("werde [X,1] aushändigen", "shall be passing on [X,1]", [0.25])


def test_each_side_may_have_its_own_labels():
    [rule] = rules("VP -> PPER_1 NP_2 aushändigen | passing on PP_1 NP_2")
    assert rule[:2] == ("[PPER,1] [NP,2] aushändigen", "passing on [PP,1] [NP,2]")


def test_inner_structure_is_kept():
    [rule] = rules("PRO/PP -> Ihnen | (TO to) (PRP you)")
    assert (rule.lhs, rule.target, rule.tree) == ("PRO/PP", "to you", "(PP (TO to) (PRP you))")


def test_a_backslash_makes_a_word():
    [rule] = rules(r"X -> \| \a_1 \X ( | \[X,1] \X )")
    assert rule[:2] == ("| a_1 X (", r"\[X,1] X )")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("NP la maison | the house", "expected a rule like"),
        ("NP -> la maison", "expected a rule like"),
        ("NP -> | the house", "expected a rule like"),
        ("NP -> la NN_1 | the NN_2", "gap 1 is on one side only"),
        ("NP -> NN_1 NN_1 | NN_1", "gap 1 is twice"),
        ("X -> X de X | X of X", "which X is which"),
        ("NP -> a | b | c", "expected scores"),
        ("NP -> a | b | -0.5", "not their logarithms"),
        ("NP -> a | b | 0.5 0.5", "the number of scores is 2, not 1"),
        ("NP -> la\xa0maison | the house", "has an unusual space"),
        ("NP -> maison | house 0.5", "put a bar before 0.5"),
        ("NP -> a | (TO to", "do not pair up"),
        ("[NP] ||| [1] a ||| [1]", "has no label"),
    ],
)
def test_a_fault_is_named_with_its_line(line, message):
    with pytest.raises(smtdb.Error, match=r"g\.txt, line 2: ") as failure:
        rules("N -> maison | house | 0.5", line)
    assert message in str(failure.value)
