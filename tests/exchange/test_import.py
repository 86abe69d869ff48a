"""What `import` stores. test_scores.py has what the decoders make of it."""

import json
import math
from contextlib import closing

import pytest
from exchange import toy
from exchange.toy import (
    ARPA,
    CHART_INI,
    GLUE,
    INI,
    OLD_INI,
    PHRASES,
    RULES,
    contents,
    rows,
    weights,
)

import smtdb
from smtdb.api.importing import import_file
from smtdb.store import lm
from smtdb.store.database import Store

ORIENTATIONS = [f"{d}_{o}" for d in ("prev", "next") for o in ("monotone", "swap", "discontinuous")]


@pytest.fixture
def model(tmp_path):
    return tmp_path / "m.db"


@pytest.fixture
def load(model, tmp_path):
    """load("moses.ini", {"phrases": "..."}) imports a file of the toy system, with changes."""

    def lay_out_and_import(name, changes=(), into=model, **options):
        return import_file(into, toy.lay_out(tmp_path / "toy", changes) / name, **options)

    return lay_out_and_import


@pytest.fixture
def refusal(load, model):
    def message(name, changes):
        with pytest.raises(smtdb.Error) as failure:
            load(name, changes)
        assert list(model.parent.glob("m.db*")) == []
        return str(failure.value)

    return message


def test_an_ini_brings_its_rows_weights_and_limits(load, model):
    load("moses.ini")
    assert rows(
        model,
        "SELECT count, p_source_given_target, lex_source_given_target, p_target_given_source,"
        " lex_target_given_source, links FROM phrase_table WHERE source = 'das'",
    ) == [(3, 0.5, 0.4, 0.3, 0.2, "0-0")]
    assert rows(model, "SELECT * FROM reordering WHERE source = 'das'") == [
        ("das", "the", 0.6, 0.1, 0.3, 0.5, 0.2, 0.3, "main")
    ]
    assert rows(model, "SELECT * FROM ngrams WHERE ngram = 'the'") == [
        ("main", 1, "the", -0.6, -0.25)
    ]
    assert weights(model) == {
        "p_source_given_target": 0.1,
        "lex_source_given_target": 0.2,
        "p_target_given_source": 0.3,
        "lex_target_given_source": 0.4,
        **dict(zip(ORIENTATIONS, [0.11, 0.12, 0.13, 0.14, 0.15, 0.16], strict=True)),
        "lm": 0.5,
        "word_count": 0.75,
        "phrase_count": 0.25,
        "distortion": 0.35,
        "unknown_words": -100,
    }
    assert dict(rows(model, "SELECT * FROM settings")) == {
        "distortion_limit": "4",
        "table_limit": "20",
        "tokenized": "true",
    }
    assert rows(model, "SELECT kind, status FROM jobs") == [("import", "done")]


@pytest.mark.parametrize(
    "changes",
    [
        {"moses.ini": OLD_INI},
        {"moses.ini": OLD_INI.replace("0 0 0 4 phrases", "0 0 4 phrases")},
        {"moses.ini": "\ufeff" + INI.replace("\n", "\r\n"), "lm.arpa": ARPA.replace("\n", "\r\n")},
        {"moses.ini": INI.replace("path=", "path=${TOY}/")},
        {"moses.ini": INI.replace("path=", "path=/no/longer/here/")},
        {"moses.ini": INI.replace("path=", "path=$NOT_SET/")},
        {"moses.ini": INI.replace("order=3", "order=2")},  # as Moses, with KENLM
        {"moses.ini": INI.replace("KENLM", "SRILM")},
        {"moses.ini": INI + "[stack]\n100\n[drop-unknown]\n0\n[n-best-list]\nnbest\n5\n"},
        {"phrases": None, "phrases.gz": PHRASES},
        {"phrases": PHRASES.replace(" ||| ", "|||")},
        {"phrases": "\n" + PHRASES.replace(" ", " \t").replace("\n", " ||| |||\r\n")},
    ],
)
def test_other_ways_to_write_the_same_system(load, model, tmp_path, monkeypatch, changes):
    monkeypatch.setenv("TOY", str(tmp_path / "toy"))
    load("moses.ini", changes)
    load("moses.ini", into=tmp_path / "plain.db")
    assert contents(model) == contents(tmp_path / "plain.db")


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("Distortion\n", "Distortion\nOpSequenceModel path=osm\n", "OpSequenceModel (line 15)"),
        ("Distortion\n", "Generation path=g\nDistortion\nBleuScore\n", "(line 14); BleuScore"),
        ("DictionaryMemory", "DictionaryCompact", "PhraseDictionaryCompact"),
        ("phrases input-factor=0", "phrases input-factor=0,1", "input-factor=0,1"),
        ("factor=0 path=lm", "factor=1 path=lm", "KENLM factor=1"),
        ("order=3", "oov-feature=1", "oov-feature=1"),
        ("wbe-msd", "hier-msd", "type=hier-msd"),
        ("wbe-msd", "wbe-mslr", "type=wbe-mslr"),
        ("path=reordering", "path=reordering sparse-words=w", "sparse-words"),
        ("0 T 0\n", "0 T 0\n0 T 1\n", "a second table on one path"),
        ("0 T 0\n", "0 T 0\n0 G 0\n", "a generation step"),
        ("[weight]", "[early-distortion-cost]\ntrue\n[weight]", "[early-distortion-cost]"),
        ("[weight]", "[inputtype]\n2\n[weight]", "[inputtype] 2"),
        ("[weight]", "[weight-file]\nsparse\n[weight]", "[weight-file]"),
        ("[weight]", "[weight]\nTM_rare= 1", "TM_rare"),
    ],
)
def test_what_cannot_be_honoured_is_named(refusal, old, new, named):
    message = refusal("moses.ini", {"moses.ini": INI.replace(old, new)})
    assert "cannot honour" in message
    assert named in message


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"moses.ini": INI.replace("0.3 0.4", "0.3")}, "line 15: TM has 4 scores but 3 weights"),
        ({"moses.ini": INI.replace("LM= 0.5", "")}, "line 17: LM has 1 score but 0 weights"),
        ({"moses.ini": INI.replace("0.35", "0,35")}, "line 22: '0,35' should be a number"),
        ({"moses.ini": INI.replace("T 0", "T 1")}, "[mapping] names a table past"),
        ({"moses.ini": INI.replace("=phrases", "=$NOT_SET/pt")}, "variable NOT_SET"),
        ({"moses.ini": OLD_INI.replace("0.4\n", "")}, "[weight-t] has too few weights"),
        ({"lm.arpa": None}, "line 17: there is no file lm.arpa"),
        ({"lm.arpa": b"mmap lm http\n\0\0"}, "KenLM's binary form"),
        ({"lm.arpa": ARPA[:-30]}, "lm.arpa, line"),
        ({"phrases": PHRASES + "a ||| b\n"}, "phrases, line 4: expected `source"),
        ({"phrases": PHRASES + "a ||| b ||| 1 1 1\n"}, "line 4: the number of scores is 3, not 4"),
        ({"phrases": PHRASES + "a ||| b ||| 1 1 1 -2\n"}, "line 4: expected scores"),
        ({"phrases": PHRASES + "a ||| b ||| 1 1 nan 1\n"}, "line 4: expected scores"),
        ({"phrases": PHRASES + "a ||| b ||| 1 1 1 1 ||| 0-1\n"}, "line 4: a link points past"),
        ({"phrases": ""}, "hold no translations"),
        ({"reordering": "das ||| the ||| 0.5 0.5\n"}, "reordering, line 1: the number of scores"),
    ],
)
def test_a_fault_is_named_and_leaves_no_model(refusal, changes, message):
    assert message in refusal("moses.ini", changes)


def test_a_failed_import_leaves_a_model_as_it_was(load, model):
    load("moses.ini")
    before = contents(model)
    with pytest.raises(smtdb.Error):
        load("moses.ini", {"phrases": "a ||| b ||| 1 1 1 1\n", "lm.arpa": ARPA[:-9]}, replace=True)
    assert contents(model) == before


def test_of_two_rows_for_a_pair_the_better_under_the_weights_stays(load, model):
    table = (
        "a ||| b ||| 1 1 1 0.5\na ||| b ||| 0.1 1 1 1\na ||| b ||| 0 1 1 1\n ||| c ||| 1 1 1 1\n"
    )
    report = load("moses.ini", {"phrases": table})
    assert rows(model, "SELECT p_source_given_target FROM phrase_table") == [(0.1,)]
    assert "2 repeats" in str(report["notes"])
    assert "1 rows with an empty source" in str(report["notes"])


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ("0.5", (None, None, 0.5, None, None, "")),
        ("0.5 0.25", (0.5, None, 0.25, None, None, "")),
        ("0.1 0.2 0.3 0.4 2.718 ||| 1-0 0-0 ||| 4 3", (0.1, 0.2, 0.3, 0.4, "[2.718]", "0-0 1-0")),
        ("() (0) ||| (1) ||| 0.1 0.2 0.3 0.4 2.718", (0.1, 0.2, 0.3, 0.4, "[2.718]", "1-0")),
    ],
)
def test_a_table_may_have_any_number_of_scores(load, model, fields, expected):
    load("phrases", {"phrases": f"das haus ||| home ||| {fields}\n"})
    assert rows(
        model,
        "SELECT p_source_given_target, lex_source_given_target, p_target_given_source,"
        " lex_target_given_source, more_scores, links FROM phrase_table",
    ) == [expected]


def test_single_files_are_added_beside_what_the_model_has(load, model):
    load("moses.ini")
    before = weights(model)
    load("news.pt", {"news.pt": "[X] ||| [Y] ||| 0.5\n"})
    load("big.arpa.gz", {"big.arpa.gz": ARPA.replace("-0.9", "-1.9")})
    load("rules")
    assert rows(model, "SELECT system, name FROM translation_models") == [
        ("chart", "main"),
        ("phrase", "main"),
        ("phrase", "news"),
    ]
    assert rows(model, "SELECT source, target FROM phrase_table WHERE tm = 'news'") == [
        ("[X]", "[Y]")
    ]
    assert rows(model, "SELECT lm FROM ngrams WHERE ngram = 'home'") == [("big",), ("main",)]
    after = weights(model)
    assert after.keys() - before.keys() == {"news.p_target_given_source", "lm.big"}
    assert before.items() <= after.items()


@pytest.mark.parametrize("name", ["moses.ini", "chart.ini", "phrases", "lm.arpa"])
def test_the_same_file_is_not_imported_twice(load, model, name):
    load(name)
    before = contents(model)
    assert load(name)["added"] == []
    assert contents(model) == before


def test_nothing_is_replaced_unless_asked(load, model):
    load("moses.ini")
    changes = {"phrases": "a ||| b ||| 1 1 1 1\n", "lm.arpa": ARPA.replace("-0.9", "-1.9")}
    for name, options in [("moses.ini", {}), ("phrases", {"name": "main"})]:
        with pytest.raises(smtdb.Error, match="--replace"):
            import_file(model, toy.lay_out(model.parent / "new", changes) / name, **options)
    load("moses.ini", changes, replace=True)
    assert rows(model, "SELECT source FROM phrase_table") == [("a",)]
    assert rows(model, "SELECT lm, log10_prob FROM ngrams WHERE ngram = 'home'") == [("main", -1.9)]


@pytest.mark.parametrize(
    ("arpa", "models"), [(ARPA, 1), (ARPA.replace("-0.9", "-1.9"), 2)], ids=["same", "other"]
)
def test_a_second_system_leaves_the_first_alone(load, model, arpa, models):
    load("moses.ini")
    before = weights(model)
    load("chart.ini", {"lm.arpa": arpa})
    assert {name: weight for name, weight in weights(model).items() if weight} == before
    chart = [w for name, w in sorted(weights(model, "chart").items()) if name.startswith("lm")]
    assert chart == [0, 0.5][-models:]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("KENLM name=LM order=2", -0.2 - 0.1 - (0.125 + 2) - 1),
        ("SRILM name=LM order=2", -0.2 - 0.3 - (0.125 + 2) - 1),
        ("IRSTLM name=LM order=3 dub=106", -0.2 - 0.1 - (0.125 + 2 + 2) - 1),
    ],
)
def test_each_toolkit_reads_the_arpa_file_in_its_own_way(load, model, line, expected):
    load("moses.ini", {"moses.ini": INI.replace(" order=3", "").replace("KENLM name=LM", line)})
    with closing(Store(model)) as store:
        score = lm.load(store, "main").log10_sentence(["the", "house", "cat"])
    assert score == pytest.approx(expected)


def test_rules_get_numbered_gaps(load, model):
    labelled = "[X][NP] [a/b][VP] [X] ||| [a/b][VP] [X][NP] [S] ||| 1 1 1 1 ||| 0-1 1-0\n"
    load("rules", {"rules": RULES + labelled})
    assert set(rows(model, "SELECT lhs, source, target FROM hiero_rules")) == {
        ("X", "das [X,1]", "the [X,1]"),
        ("X", "haus", "house"),
        ("X", "[X,1] des [X,2]", "[X,2] &apos;s [X,1]"),
        ("X/S", "[X,1] [a/b,2]", "[VP,2] [NP,1]"),
    }


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {
            "glue": GLUE.replace("[S]", "[Q]")
            + "<s> [X][X] </s> [X] ||| <s> [X][X] </s> [Q] ||| 1 ||| 1-1"
        },
    ],
)
def test_the_glue_grammar_becomes_two_weights(load, model, changes):
    load("chart.ini", changes)
    join = 0.6 * math.log(2.718) + 0.25
    assert weights(model, "chart")["glue"] == pytest.approx(join)
    assert weights(model, "chart")["sentence_count"] == pytest.approx(2 * 0.25 + 2 * 0.75)
    [(name, settings)] = rows(model, "SELECT name, settings FROM translation_models")
    assert (name, json.loads(settings)["max_span"]) == ("main", 12)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"glue": GLUE + "<s> a [X] ||| <s> b [S] ||| 1"}, "glue, line 4: smtdb cannot honour"),
        (
            {"glue": GLUE + "[X][S] [X][N] [X] ||| [X][S] [X][N] [S] ||| 9 ||| 0-0 1-1"},
            "differently",
        ),
        ({"rules": RULES + "a [NP] ||| b [X] ||| 1 1 1 1"}, "line 4: smtdb cannot honour source"),
        (
            {"rules": RULES + "a [X][X] [X] ||| [X][X] [X] ||| 1 1 1 1"},
            "line 4: the links must join",
        ),
        ({"rules": RULES + "a ||| b ||| 1 1 1 1"}, "line 4: expected words or gaps, then a label"),
        ({"chart.ini": CHART_INI + "[unknown-lhs]\nlabels\n"}, "[unknown-lhs]"),
    ],
)
def test_a_grammar_that_cannot_be_honoured_is_named(refusal, changes, message):
    assert message in refusal("chart.ini", changes)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("glue", GLUE, "only glue rules"),
        ("reordering", toy.REORDERING, "this is a reordering table"),
        ("corpus", "das haus ||| the house\n", "smtdb train"),
        ("empty", "\n", "it is empty"),
        ("absent", None, "absent"),
    ],
)
def test_a_file_of_another_kind_is_refused(refusal, name, text, message):
    assert message in refusal(name, {name: text})


def test_the_command_reports_what_it_added(cli, model, tmp_path):
    table = toy.lay_out(tmp_path / "toy", {"old": "für ||| for ||| 1\n".encode("latin-1")}) / "old"
    code, out, _ = cli("import", model, table, "--encoding=latin-1", "--name=de", "--format=json")
    assert code == 0
    assert json.loads(out)["added"] == [{"table": "phrase_table", "name": "de", "rows": 1}]
    assert rows(model, "SELECT source FROM phrase_table") == [("für",)]
