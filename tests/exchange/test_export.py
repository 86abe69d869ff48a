import gzip
import os
import shutil
import subprocess

import pytest
from exchange import toy
from exchange.toy import contents, rows

import smtdb
from smtdb.formats.moses_tokens import escape, unescape

ODD = ["|||", "|", "a|b", "[X]", "[X,1]", "[X][X]", "[REPORT]", "<s>", "</s>", "<unk>", "NULL"]
ODD += [
    "\\<s>",
    "&apos;s",
    "&#124;",
    "&#x007C;",
    "#",
    "a\xa0b",
    "a\x0cb",
    "a\u2028b",
    "{{",
    "\\data\\",
]

GRAMMAR = """\
NP -> DET_1 NN_2 JJ_3 | DET_1 JJ_3 NN_2 | 0.9
PRO/PP -> Ihnen NN_1 | (TO to) (NP (PRP you) NN_1) | 0.5
X/DET -> la | (D the) (P \\[X]) (Q \\|||) (R }})
NN -> maison | house | 0.7
JJ -> bleue | blue
"""


def unpacked(path):
    return gzip.decompress(path.read_bytes()).decode()


@pytest.fixture
def toy_model(tmp_path):
    def imported(*names, changes=()):
        for name in names:
            smtdb.import_file(tmp_path / "m.db", toy.lay_out(tmp_path / "toy", changes) / name)
        return smtdb.open(tmp_path / "m.db")

    return imported


@pytest.fixture(scope="module", params=["phrase", "chart"])
def odd(request, tmp_path_factory):
    """A trained model whose tokens look like Moses's syntax, some sentences, and its export."""
    folder = tmp_path_factory.mktemp("odd")
    triples = [(ODD[k], ODD[k - 1], ODD[k - 5]) for k in range(len(ODD))] * 2
    files = {
        "c.de": [f"der {a} und {b} {c}" for a, b, c in triples],
        "c.en": [f"the {a} and {c} {b}" for a, b, c in triples],
        "links": ["0-0 1-1 2-2 3-4 4-3"] * len(triples),
    }
    for name, lines in files.items():
        (folder / name).write_bytes("\n".join(lines).encode())
    smtdb.train(
        folder / "m.db",
        folder / "c.de",
        folder / "c.en",
        tokenized=True,
        alignments=folder / "links",
        steps=["phrases" if request.param == "phrase" else "rules", "lm"],
        lm_text=folder / "c.de",
    )
    sentences = [*files["c.de"][: len(ODD)], "und [X] neu ||| der <s> | und"]
    with smtdb.open(folder / "m.db") as model:
        weights = model.weights(request.param)  # all different, so that no two can be confused
        changed = {name: w + 0.01 * (k + 1) for k, (name, w) in enumerate(weights.items())}
        model.set_weights(changed, request.param)
        model.export("moses", folder / "out")
        expected = [model.translate(sentence) for sentence in sentences]
    return folder, sentences, expected


def test_export_then_import_gives_the_same_translations(odd, tmp_path):
    folder, sentences, expected = odd
    assert expected[0].text == "the ||| and a\xa0b \\data\\"
    smtdb.import_file(tmp_path / "back.db", folder / "out/moses.ini")
    with smtdb.open(tmp_path / "back.db") as model:
        found = [model.translate(sentence) for sentence in sentences]
    assert [t.text for t in found] == [t.text for t in expected]
    assert [t.score for t in found] == pytest.approx([t.score for t in expected], abs=1e-4)
    for table in ("phrase_table", "hiero_rules"):
        query = f"SELECT source, target, links, round(count, 4) FROM {table} ORDER BY 1, 2"
        assert rows(tmp_path / "back.db", query) == rows(folder / "m.db", query)


@pytest.mark.parametrize("decoder", ["moses", "moses2"])
def test_moses_runs_the_export_and_gives_the_same_totals(odd, tmp_path, decoder):
    moses = shutil.which(decoder, path=os.environ.get("MOSES"))
    if moses is None:
        pytest.skip(f"needs {decoder}, on the PATH or in the folder $MOSES")
    folder, sentences, expected = odd
    command = [moses, "-f", folder / "out/moses.ini", "-n-best-list", "nbest", "1"]
    text = "".join(f"{escape(sentence)}\n" for sentence in sentences)
    subprocess.run(command, input=text.encode(), cwd=tmp_path, check=True, capture_output=True)
    lines = (tmp_path / "nbest").read_bytes().decode().split("\n")[:-1]
    listed = [line.split(" ||| ") for line in lines]  # Moses 2 lists one more than it is asked to
    found = [next(f for f in listed if int(f[0]) == number) for number in range(len(sentences))]
    assert [unescape(fields[1].strip(" ")) for fields in found] == [t.text for t in expected]
    assert [float(f[3]) for f in found] == pytest.approx([t.score for t in expected], abs=2e-3)


def test_the_neural_networks_come_back_too(starter, cli, tmp_path):
    model, out, back = tmp_path / "m.db", tmp_path / "out", tmp_path / "back.db"
    smtdb.train(model, starter / "dev.de", starter / "dev.en", tokenized=True, neural=True)
    sentences = (starter / "test.de").read_text("utf-8").splitlines()[:20]
    assert "Moses has nothing like" in cli("export", model, "moses", out).err
    smtdb.import_file(back, out / "moses.ini")
    with smtdb.open(model) as first, smtdb.open(back) as second:
        for sentence in sentences:
            expected, found = first.translate(sentence), second.translate(sentence)
            assert (found.text, found.score) == (expected.text, pytest.approx(expected.score))
            assert found.features["neural_words"] != 0

    (out / "smtdb-networks.zip").write_bytes((out / "smtdb-networks.zip").read_bytes()[:-30])
    with pytest.raises(smtdb.Error, match=r"smtdb-networks\.zip: these networks are damaged"):
        smtdb.import_file(back, out / "moses.ini", replace=True)
    smtdb.import_file(back, toy.lay_out(tmp_path / "toy") / "moses.ini", replace=True)
    assert "neural_words" not in toy.weights(back)


def test_the_tables_are_written_as_they_were_read(toy_model, tmp_path):
    with toy_model("moses.ini", "chart.ini") as model:
        model.export("moses", tmp_path / "out")
    assert sorted(file.name for file in (tmp_path / "out").iterdir()) == [
        "glue-grammar",
        "lm.arpa.gz",
        "moses-chart.ini",
        "moses.ini",
        "phrase-table.gz",
        "reordering-table.gz",
        "rule-table.gz",
    ]
    assert unpacked(tmp_path / "out/phrase-table.gz") == (
        "das ||| the ||| 0.5 0.4 0.3 0.2 ||| 0-0 ||| 3 3 3\n"
        "haus ||| home ||| 0.1 0.1 0.1 0.1 ||| 0-0 ||| 1 8 1\n"
        "haus ||| house ||| 0.9 0.8 0.7 0.6 ||| 0-0 ||| 7 8 7\n"
    )
    assert set(unpacked(tmp_path / "out/reordering-table.gz").split("\n")) == set(
        toy.REORDERING.split("\n")
    )
    assert toy.RULES.split("\n")[2] in unpacked(tmp_path / "out/rule-table.gz")
    glue = (tmp_path / "out/glue-grammar").read_text().splitlines()
    assert glue[2] == toy.GLUE.splitlines()[2]
    weights = (tmp_path / "out/moses-chart.ini").read_text().partition("[weight]")[2].split()
    assert [word if "=" in word else float(word) for word in weights] == pytest.approx(
        [
            *(
                "UnknownWordPenalty0=",
                1,
                "LM0=",
                0.5,
                "WordPenalty0=",
                -0.75,
                "PhrasePenalty0=",
                0.25,
            ),
            *("TranslationModel0=", 0.1, 0.2, 0.3, 0.4, "TranslationModel1=", 0.6),
        ]
    )


@pytest.mark.parametrize("name", ["out", "a folder #1"])
def test_an_exported_folder_may_be_moved(toy_model, tmp_path, name):
    with toy_model("moses.ini") as model:
        model.export("moses", tmp_path / name)
    (tmp_path / name).rename(tmp_path / "moved")
    smtdb.import_file(tmp_path / "back.db", tmp_path / "moved/moses.ini")
    assert contents(tmp_path / "back.db") == contents(tmp_path / "m.db")


def test_labels_and_trees_come_back(toy_model, tmp_path):
    with toy_model("grammar", changes={"grammar": GRAMMAR}) as model:
        model.export("moses", tmp_path / "out")
    assert "{{Tree [PP [TO to] [NP [PRP you] [NN]]]}}" in unpacked(tmp_path / "out/rule-table.gz")
    smtdb.import_file(tmp_path / "back.db", tmp_path / "out/moses.ini")
    before, after = contents(tmp_path / "m.db"), contents(tmp_path / "back.db")
    assert after["hiero_rules"] == before["hiero_rules"]
    assert toy.weights(tmp_path / "back.db", "chart") == pytest.approx(
        toy.weights(tmp_path / "m.db", "chart")
    )


def test_an_arpa_file_comes_back_with_the_same_rows(odd, cli, tmp_path):
    model, arpa = odd[0] / "m.db", tmp_path / "lm.arpa"
    assert cli("export", model, "arpa", arpa, "--name", "c").code == 0
    assert "\t|||\t" in arpa.read_text("utf-8")
    assert cli("import", tmp_path / "back.db", arpa, "--name", "c").code == 0
    query = "SELECT * FROM ngrams WHERE lm = 'c'"
    assert rows(tmp_path / "back.db", query) == rows(model, query) != []


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["excel", "out"], 2, "choose from moses, arpa"),
        (["arpa", "m.db"], 2, "the model itself"),
        (["arpa", "out", "--name", "big"], 1, "no language model 'big'; it has main"),
        (["moses", "out", "--system", "chart"], 1, "has no rules to export"),
        (["moses", "toy/phrases"], 1, "give a folder"),
    ],
)
def test_a_wrong_export_is_explained(
    toy_model, cli, tmp_path, monkeypatch, arguments, code, message
):
    toy_model("moses.ini").close()
    monkeypatch.chdir(tmp_path)
    outcome = cli("export", "m.db", *arguments)
    assert (outcome.code, message in outcome.err) == (code, True)
    assert not (tmp_path / "out").exists()


def test_a_spoilt_row_is_named_and_nothing_is_written(toy_model, tmp_path):
    with toy_model("moses.ini") as model:
        model.sql(
            "UPDATE phrase_table SET p_target_given_source = 'high' WHERE target = 'home'",
            write=True,
        )
        with pytest.raises(smtdb.Error, match="the source 'haus'"):
            model.export("moses", tmp_path / "out")
    assert not (tmp_path / "out").exists()
