"""After an import, the decoders give Moses's scores. Those here are worked out by hand."""

from math import log

import pytest
from exchange import toy
from exchange.toy import INI, PHRASES, REORDERING

import smtdb

LM = (-0.2 - 0.1 - 0.4) * log(10)  # of "the house"
DAS = 0.1 * log(0.5) + 0.2 * log(0.4) + 0.3 * log(0.3) + 0.4 * log(0.2)
HAUS = 0.1 * log(0.9) + 0.2 * log(0.8) + 0.3 * log(0.7) + 0.4 * log(0.6)
UNORDERED = DAS + HAUS + 0.5 * LM + 2 * 0.75 + 2 * 0.25
TYPE, WEIGHTS = "wbe-msd-bidirectional-fe-allff", "0.11 0.12 0.13 0.14 0.15 0.16"


@pytest.fixture
def system(tmp_path):
    def imported(changes=(), ini="moses.ini"):
        smtdb.import_file(tmp_path / "m.db", toy.lay_out(tmp_path / "toy", changes) / ini)
        return smtdb.open(tmp_path / "m.db")

    return imported


def the_house(model, source):
    return next(found for found in model.nbest(source, 10) if found.text == "the house")


def test_the_n_best_format_has_mosess_features_and_total(system, cli):
    with system() as model:
        code, out, _ = cli("translate", model.path, "--format=moses", stdin="das haus\nhaus |||\n")
    first, second = (line.split(" ||| ") for line in out.splitlines())
    assert (code, first[:2], len(second)) == (0, ["0", "the house"], 4)
    assert [word if "=" in word else float(word) for word in first[2].split()] == pytest.approx(
        [
            *("LexicalReordering0=", log(0.6 * 0.7), 0, 0, log(0.5), 0, 0),
            *("Distortion0=", 0, "LM0=", LM, "WordPenalty0=", -2, "PhrasePenalty0=", 2),
            *("TranslationModel0=", log(0.5 * 0.9), log(0.4 * 0.8), log(0.3 * 0.7), log(0.2 * 0.6)),
        ],
        abs=1e-5,
    )
    assert float(first[3]) == pytest.approx(
        UNORDERED + 0.11 * log(0.42) + 0.14 * log(0.5), abs=1e-5
    )


# Translating "haus das" as "the house" jumps 1 and then 2: discontinuous, then a swap.
@pytest.mark.parametrize(
    ("kind", "weights", "table", "expected"),
    [
        (TYPE, WEIGHTS, REORDERING, 0.13 * log(0.3) + 0.12 * log(0.2) + 0.15 * log(0.2)),
        (TYPE, WEIGHTS, REORDERING.split("\n")[1], 0.12 * log(0.2)),
        ("msd-bidirectional-fe-collapseff", "1 2", REORDERING, log(0.3 * 0.2) + 2 * log(0.2)),
        ("msd-fe", "0.1 0.2 0.3", "das ||| the ||| 0.5 0.5 0.5", 0.3 * log(0.5)),
        ("msd-backward-f", "0.1 0.2 0.3", "haus ||| 0.5 0.4 0.1", 0.2 * log(0.4)),
        ("msd-forward-fe", "0.1 0.01 0.3", "das ||| the ||| 0.5 0 0.5", 0.01 * -100),
        (
            "monotonicity-bidirectional-f",
            "0.1 0.2 0.3 0.4",
            "das ||| 0.9 0.1 0.7 0.3\nhaus ||| ||| 0.6 0.4 0.5 0.5",
            0.2 * log(0.1 * 0.4) + 0.4 * log(0.3),
        ),
    ],
)
def test_each_kind_of_reordering_table(system, kind, weights, table, expected):
    ini = INI.replace(TYPE, kind).replace(WEIGHTS, weights)
    with system({"moses.ini": ini, "reordering": table}) as model:
        score = the_house(model, "haus das").score
    assert score == pytest.approx(UNORDERED - 0.35 * 3 + expected, abs=1e-4)


def test_a_zero_score_counts_as_minus_100_and_a_fifth_score_counts_too(system):
    ini = INI.replace("features=4", "features=5").replace("0.3 0.4\n", "0.3 0.4 -0.5\n")
    table = "das ||| the ||| 1 0 1 1 2.718\nhaus ||| house ||| 1 1 1 1 2.718\n"
    with system({"moses.ini": ini, "phrases": table, "reordering": ""}) as model:
        score = the_house(model, "das haus").score
    assert score == pytest.approx(UNORDERED - DAS - HAUS - 20 - log(2.718), abs=1e-4)


def test_several_tables_are_alternatives_with_their_own_weights(system):
    ini = INI.replace("0 T 0", "0 T 0\n1 T 1").replace(
        "\n[weight]",
        "PhraseDictionaryMemory name=Extra num-features=1 path=extra\n[weight]\nExtra= 2",
    )
    files = {"phrases": PHRASES.split("\n")[0], "extra": "haus ||| house ||| 0.5", "reordering": ""}
    with system({"moses.ini": ini, **files}) as model:
        score = the_house(model, "das haus").score
    assert score == pytest.approx(UNORDERED - HAUS + 2 * log(0.5), abs=1e-4)


def test_a_phrase_may_translate_as_nothing(system):
    with system({"phrases": PHRASES + "ja |||  ||| 1 1 1 1\n", "reordering": ""}) as model:
        found = model.translate("das ja haus")
    assert (found.text, found.score) == ("the house", pytest.approx(UNORDERED + 0.25, abs=1e-4))


@pytest.mark.parametrize("pieces", [1, 2])
def test_the_chart_counts_glue_and_sentence_ends_as_moses_does(system, cli, pieces):
    rules = (
        toy.RULES
        if pieces == 1
        else toy.RULES.replace(" [X][X] [X]", " [X]", 2).replace(" 1-1 ", " ", 1)
    )
    changes = {"rules": rules}
    with system(changes, "chart.ini") as model:
        _, text, features, total = cli(
            "translate", model.path, "das haus", "--format=moses"
        ).out.split(" ||| ")
    assert text == "the house"
    assert f"WordPenalty0= -4 PhrasePenalty0= {2 + pieces + 2} " in features
    assert float(features.split("TranslationModel1=")[1]) == pytest.approx(pieces * log(2.718))
    glue = 2 * 0.75 + (pieces + 2) * 0.25 + 0.6 * pieces * log(2.718)
    assert float(total) == pytest.approx(UNORDERED + glue, abs=1e-4)


def test_the_lectures_grammar_translates(system):
    grammar = """
    NP -> DET_1 NN_2 JJ_3 | DET_1 JJ_3 NN_2
    DET -> la | the
    NN -> maison | house | 0.7
    NN -> maison | home | 0.3
    JJ -> bleue | blue
    """
    with system({"grammar": grammar}, "grammar") as model:
        found = model.translate("la maison bleue")
    assert (found.text, found.score) == ("the blue house", pytest.approx(log(0.7)))
