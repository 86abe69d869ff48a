"""Aligning as a user meets it."""

import json
import math
import os
import sqlite3
from contextlib import closing

import numpy as np
import pytest

import smtdb
from smtdb.errors import InputError, ModelError
from smtdb.formats.lines import read_lines
from smtdb.store import alignment, corpus, packed
from smtdb.store.database import Store
from smtdb.training.options import ALIGNERS, SYMMETRIZATIONS

PARAMETERS = {
    "best": ["hmm_jumps"],
    "fast": ["alignment_parameters"],
    "ibm1": [],
    "ibm2": ["ibm2_positions"],
    "hmm": ["hmm_jumps"],
    "ibm3": ["fertilities", "ibm3_positions"],
    "ibm4": ["fertilities", "ibm4_distortions", "word_classes"],
    "ibm5": ["fertilities", "ibm5_vacancies", "word_classes"],
}
MAISON = [
    "la maison ||| the house",
    "la maison bleue ||| the blue house",
    "la fleur ||| the flower",
    "une fleur bleue ||| a blue flower",
    "une maison ||| a house",
]


def rows(path, query):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(query).fetchall()


@pytest.fixture
def train(write, tmp_path):
    def train_on(lines, name="m.db", **options):
        smtdb.train(
            tmp_path / name, write("c.txt", *lines), tokenized=True, steps="align", **options
        )
        return tmp_path / name

    return train_on


def invented(count, seed=1):
    """Pairs of a made-up language and its word-for-word translation, with neighbours swapped."""
    random, lines, links = np.random.default_rng(seed), [], []
    for _ in range(count):
        words = random.choice(40, random.integers(4, 10), replace=False).tolist()
        order = list(range(len(words)))
        k = int(random.integers(len(words) - 1))
        order[k : k + 2] = k + 1, k
        source, target = [chr(0x3041 + w) for w in words], [f"{words[i]}" for i in order]
        lines.append(f"{' '.join(source)} ||| {' '.join(target)}")
        links.append(sorted((i, j) for j, i in enumerate(order)))
    return lines, links


def as_text(links):
    return "".join(" ".join(f"{i}-{j}" for i, j in pair) + "\n" for pair in links)


@pytest.mark.parametrize("aligner", ALIGNERS)
def test_each_aligner_finds_the_links_of_stored_and_new_text(train, cli, write, aligner):
    (lines, links), (new_lines, new_links) = invented(150), invented(20, seed=2)
    model = train(lines, aligner=aligner)
    assert cli("align", model).out == as_text(links)
    assert cli("align", model, write("new.txt", *new_lines)).out == as_text(new_links)
    for table in [*PARAMETERS[aligner], "alignment_iterations", "lexicon_history"]:
        assert rows(model, f"SELECT count(*) FROM {table}") != [(0,)]
    query = "SELECT sum(p_target_given_source) FROM lexicon WHERE source NOTNULL GROUP BY source"
    assert np.ravel(rows(model, query)) == pytest.approx(1, abs=0.02)
    with closing(Store(model)) as store:
        assert list(alignment.problems(store)) == []


@pytest.mark.parametrize("aligner", ALIGNERS)
@pytest.mark.parametrize("options", [{}, {"no_null": True}, {"iterations": 0}])
def test_one_pair_is_enough(train, aligner, options):
    with smtdb.open(train(["haus ||| house"], aligner=aligner, **options)) as model:
        if options.get("no_null") or aligner == "best":
            assert model.align("haus", "house") == [(0, 0)]
        posteriors = np.array(model.alignment("ein haus", "a big house").posteriors)
        assert ((posteriors >= 0) & (posteriors <= 1)).all()
        has_null = rows(model.path, "SELECT 1 FROM lexicon WHERE source ISNULL OR target ISNULL")
        assert not (options.get("no_null") and has_null)


def test_the_default_learns_a_crossing_from_five_pairs(train):
    with smtdb.open(train(MAISON)) as model:
        assert model.align("la maison bleue", "the blue house") == [(0, 0), (1, 2), (2, 1)]
        assert model.align("la fleur bleue", "the blue flower") == [(0, 0), (1, 2), (2, 1)]


def test_the_default_links_a_lone_pair_in_order(train, cli):
    assert (
        cli("align", train(["das haus ist klein ||| the house is small"])).out
        == "0-0 1-1 2-2 3-3\n"
    )


def test_unseen_words_are_linked_by_their_spelling_in_any_script(starter_model):
    with smtdb.open(starter_model) as model:
        links = model.align("Ich sehe Владимир und Zbigniew.", "I see Zbigniew and Vladimir.")
    assert {(2, 4), (4, 2)} <= set(links)


def test_a_training_pair_gets_its_stored_links(starter, starter_model, cli):
    stored = cli("align", starter_model).out
    assert cli("align", starter_model, starter / "train.de", starter / "train.en").out == stored
    links = rows(
        starter_model, "SELECT source_index, target_index FROM alignments WHERE sentence_id = 7"
    )
    assert stored.split("\n")[6] + "\n" == as_text([links])


@pytest.mark.parametrize("aligner", ["best", "fast", "ibm4"])
def test_rows_are_the_same_at_one_and_two_threads(train, aligner):
    lines = [
        " ||| ".join(f"{side} " * 4 for side in line.split(" ||| ")) for line in invented(1300)[0]
    ]
    options = {"aligner": aligner, "iterations": 2}
    one, two = (train(lines, f"{n}.db", threads=n, **options) for n in (1, 2))
    for table in ("alignments", "lexicon", "alignment_scores", "alignment_iterations"):
        assert rows(one, f"SELECT * FROM {table}") == rows(two, f"SELECT * FROM {table}") != []


def test_symmetrisations_nest(train, starter):
    lines = list(
        map(
            " ||| ".join,
            zip(*(read_lines(starter / f"dev.{s}") for s in ("de", "en")), strict=True),
        )
    )
    query = "SELECT sentence_id, source_index, target_index FROM alignments"
    links = {
        name: set(rows(train(lines, aligner="fast", symmetrize=name), query))
        for name in SYMMETRIZATIONS
    }
    assert links["intersection"] == links["forward"] & links["reverse"] < links["grow-diag"]
    assert (
        links["grow-diag"]
        <= links["grow-diag-final-and"]
        <= links["grow-diag-final"]
        <= links["union"]
    )
    assert len({(id, j) for id, _, j in links["forward"]}) == len(links["forward"])


def test_one_query_lists_the_misaligned_pairs(starter, tmp_path, write):
    targets, wrong = list(read_lines(starter / "train.en")), list(range(50, 2000, 100))
    for line, text in zip(wrong, [targets[line] for line in wrong[1:] + wrong[:1]], strict=True):
        targets[line] = text
    smtdb.train(tmp_path / "m.db", starter / "train.de", write("t.en", *targets), steps="align")
    worst = rows(tmp_path / "m.db", "SELECT id - 1 FROM scored_pairs ORDER BY score LIMIT 40")
    assert len(set(np.ravel(worst)) & set(wrong)) >= 16


def test_skipped_pairs_keep_their_lines(train, cli, write):
    lines = [MAISON[0], " ||| nothing", "mot " * 1025 + "||| word", *MAISON[1:], "rien |||"]
    model = train(lines)
    for printed in (cli("align", model).out, cli("align", model, write("n.txt", *lines)).out):
        assert [bool(line) for line in printed.split("\n")[:-1]] == [1, 0, 0, 1, 1, 1, 1, 0]
    with smtdb.open(model) as opened:
        assert opened.align("", "") == opened.stored_alignment(3).links == []


def test_null_is_not_the_token_null(train, tmp_path):
    model = train(["NULL <eps> ||| <eps> NULL", "NULL ||| NULL", "<eps> ||| <eps>"], aligner="ibm1")
    sources = {source for [source] in rows(model, "SELECT source FROM lexicon")}
    assert sources == {None, "NULL", "<eps>"}
    with smtdb.open(model) as opened:
        opened.export("shortlist", tmp_path / "s.txt")
    assert {line.split("\t")[0] for line in read_lines(tmp_path / "s.txt")} == {
        "<eps>",
        "NULL",
        "&lt;eps&gt;",
    }


def test_exports_hold_the_lexicons_numbers(train, tmp_path):
    model = train([*MAISON, "=1+1 ||| =2"], aligner="ibm1")
    [(forward, reverse)] = rows(
        model,
        "SELECT p_target_given_source, p_source_given_target FROM lexicon"
        " WHERE source = 'maison' AND target = 'house'",
    )
    with smtdb.open(model) as opened:
        for kind, name in ("shortlist", "s.txt"), ("lexicon", "l.tsv"), ("lexicon", "l.csv"):
            opened.export(kind, tmp_path / name)

    def first(name):
        return next(
            line.split("\t")[1:]
            for line in read_lines(tmp_path / name)
            if line.startswith("maison")
        )

    assert first("s.txt") == ["house", f"{math.log(forward):.6g}"]
    assert float(first("l.tsv")[1]) == pytest.approx(math.sqrt(forward * reverse), rel=1e-5)
    assert "\n'=1+1,'=2," in (tmp_path / "l.csv").read_text()


def test_given_links_are_stored_as_they_are_and_teach_an_aligner(train, write, cli):
    given = ["0-0 1-1", "0-0 1-2 2-1", "", "0-0 1-2 2-1", "0-0 1-0 1-1"]
    model = train(MAISON, alignments=write("links", *given))
    assert cli("align", model).out.split("\n")[:-1] == given
    with closing(Store(model)) as store:
        assert alignment.load_links(store, corpus.load(store)).pair(4) == [(0, 0), (1, 0), (1, 1)]
    with smtdb.open(model) as opened:
        assert opened.align("la fleur", "the flower") == []
        assert opened.align("maison bleue", "blue house") == [(0, 1), (1, 0)]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (["0-0"] * 4, "4 lines, and the model holds 5 pairs"),
        (["0-0", "0-3", "", "", ""], "line 2: the link 0-3 lies outside"),
        (["0-0", "", "1:1", "", ""], "line 3: '1:1' is not a link"),
        (["0?0", "", "", "", ""], r"line 1: 0\?0 is a possible link"),
    ],
)
def test_bad_links_are_refused_by_line(train, write, given, message):
    with pytest.raises(InputError, match=message):
        train(MAISON, alignments=write("links", *given))


def test_given_links_may_come_from_a_pipe(train, cli):
    reader, writer = os.pipe()
    os.write(writer, b"0-1\n" * len(MAISON))
    os.close(writer)
    model = train(MAISON, alignments=f"/dev/fd/{reader}")
    os.close(reader)
    assert cli("align", model).out == "0-1\n" * len(MAISON)


@pytest.mark.parametrize("position", [2, -1, 5000])
def test_a_link_edited_out_of_its_sentence_is_caught(train, position):
    model = train(MAISON)
    rows(
        model,
        "INSERT INTO alignments (sentence_id, source_index, target_index)"
        f" VALUES (3, {position}, 0)",
    )
    with closing(Store(model)) as store:
        assert list(alignment.problems(store)) == [
            "alignments: pair 3 has a link outside its sentences"
        ]
        with pytest.raises(ModelError, match="pair 3"):
            alignment.load_links(store, corpus.load(store))


@pytest.mark.parametrize("aligner", ["best", "ibm2", "ibm4"])
def test_no_damaged_array_reaches_a_kernel(train, aligner):
    with closing(Store(train(MAISON, aligner=aligner))) as store:
        arrays = {
            n: kind for n, kind in packed.catalogue(store).items() if n.startswith("aligner/")
        }
        for name, kind in arrays.items():
            sound = packed.load(store, name, kind)
            extreme = {"uint8": 255, "float32": np.nan}.get(kind, 10**6)
            for damaged in (sound[: len(sound) // 2], np.full_like(sound, extreme)):
                packed.save(store, name, damaged)
                with smtdb.open(store.path) as model, pytest.raises(ModelError, match="damaged"):
                    model.align("maison la", "house the")
            packed.save(store, name, sound)


def test_a_model_that_is_not_aligned_says_how_to_align_it(write, tmp_path, cli):
    smtdb.train(tmp_path / "m.db", write("c.txt", *MAISON), steps="corpus")
    for more in ([], [write("n.txt", "a ||| b")]):
        code, out, err = cli("align", tmp_path / "m.db", *more)
        assert (code, out) == (1, "") and "--steps align" in err


def test_bad_new_text_prints_no_links(train, write, cli):
    model = train(MAISON)
    code, out, err = cli("align", model, write("a", "la", "la"), write("b", "the"))
    assert (code, out) == (1, "") and "2 lines" in err
    code, out, err = cli("align", model, write("a", "la ||| the", "la"))
    assert (code, out) == (1, "") and "line 2" in err


def test_the_grid_lines_up_and_spells_out_escapes(train, write, cli):
    model = train(["家 \x1b[1m ||| [bold] house"], alignments=write("links", "0-1 1-0"))
    assert cli("align", model, "--grid", 1).out.split("\n")[:4] == [
        "        ┌ [bold]",
        "        │ ┌ house",
        "     家 . #",
        r"\x1b[1m # .",
    ]
    assert json.loads(cli("align", model, "--format", "json").out)["links"] == "0-1 1-0"
    assert cli("align", model, "--grid", 2).code == 1


def test_error_rate(write, cli):
    links, gold = (
        write("links", "0-0 1-1 2-2", "0-1", "5-5"),
        write("gold", "0-0 1?1 2-1", "0-1 1-0"),
    )
    assert "3 lines" in cli("evaluate", "alignment", links, gold).err
    report = json.loads(cli("evaluate", "alignment", links, gold, "--head", "--format", "json").out)
    assert [report[key] for key in ("aer", "precision", "recall")] == [100 * (1 - 5 / 8), 75, 50]


@pytest.mark.parametrize(("language", "most"), [("es", 19.0), ("hu", 31.0)])
def test_the_default_is_accurate_on_a_small_corpus(shared, tmp_path, cli, write, language, most):
    folder, model = shared / "data/xl-wa" / language, tmp_path / "m.db"
    smtdb.train(
        model, folder / "corpus.en", folder / f"corpus.{language}", tokenized=True, steps="align"
    )
    links = write("links", *cli("align", model).out.split("\n")[:245])
    report = cli(
        "evaluate", "alignment", links, folder / f"test.en-{language}.gold", "--format", "json"
    )
    assert json.loads(report.out)["aer"] <= most
