"""The command line as a whole, and `train`, `translate`, `complete`, `info`, `check` and `demo`."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from smtdb.cli.app import VERBS

ROOT = Path(__file__).parents[2]


def test_translate_gives_a_line_for_each_line(cli, tiny_path):
    stdin = "das haus ist klein\r\n\n  der\thund \nder\u2028hund"
    out = "the house is small\n\nthe dog\nder\u2028hund\n"
    assert cli("translate", tiny_path, stdin=stdin)[:2] == (0, out)


def test_json_explains(cli, tiny_path):
    report = json.loads(
        cli("translate", tiny_path, "das haus", "--format", "json", "--nbest", 2, "--counts").out
    )
    weights = json.loads(cli("info", tiny_path, "--format", "json").out)["weights"]["phrase"]
    best, _ = report["translations"]
    assert (report["source"], best["text"], best["links"]) == ("das haus", "the house", "0-0 1-1")
    assert best["score"] == pytest.approx(sum(weights[f] * v for f, v in best["features"].items()))
    assert [best["steps"][0]["span"][0], best["steps"][-1]["span"][1]] == [0, 2]
    assert report["counts"]["made"] > report["counts"]["recombined"] > 0


def test_a_derivation_is_drawn_as_text(cli, tiny_path):
    out = cli(
        "translate", tiny_path, "ich habe [bold] gesehen", "--decoder", "chart", "--format", "tree"
    ).out
    assert "X → [bold] | [/]" in out
    assert "└──" in out


def test_force_and_complete(cli, tiny_path, write):
    references = write("refs", "the house", "the castle")
    out = cli("translate", tiny_path, "--force", references, stdin="das haus\ndas haus\n").out
    assert [line.split(":")[0] for line in out.splitlines()] == ["found", "unreachable"]
    assert cli("complete", tiny_path, "das haus ist klein", "the ho").out == "the house is small\n"


def test_demo_translates_and_resumes(cli, tmp_path, tiny_path):
    first = cli("demo", tmp_path / "demo.db")
    assert first.code == 0
    assert "A dog runs." in first.out
    assert "rules step is up to date" in cli("demo", tmp_path / "demo.db").err
    assert (
        cli("translate", tmp_path / "demo.db", "Das Haus ist klein.", "--decoder", "chart").out
        == "The house is small.\n"
    )
    assert "is another model" in cli("demo", tiny_path).err


def test_info_and_check(cli, tiny_path):
    assert re.search(r"sentence_pairs +12 ", cli("info", tiny_path).out)
    assert cli("check", tiny_path).code == 0
    cli("sql", tiny_path, "DROP INDEX ix_phrase_table_target", "--write")
    assert cli("check", tiny_path)[:2] == (1, "the index ix_phrase_table_target is missing\n")


def test_train_can_tune_in_the_same_command(cli, tmp_path, write):
    corpus = write("a.de", "das haus", "ein haus"), write("a.en", "the house", "a house")
    assert cli("train", tmp_path / "m.db", *corpus, "--dev", *corpus).code == 0
    jobs = json.loads(cli("info", tmp_path / "m.db", "--format", "json").out)["jobs"]
    assert [job["kind"] for job in jobs] == ["corpus", "align", "phrases", "lm", "tune"]


@pytest.mark.parametrize(
    ("target", "cause"),
    [(None, "a.en"), (b"", "a.en"), (b"one\n", "2 lines"), (b"one\n\xff\xfe\x00\x81\n", "a.en")],
)
def test_bad_input_leaves_no_model(cli, tmp_path, write, target, cause):
    source = write("a.de", "eins", "zwei")
    if target is not None:
        (tmp_path / "a.en").write_bytes(target)
    code, _, err = cli("train", tmp_path / "m.db", source, tmp_path / "a.en")
    assert code == 1
    assert cause in err.splitlines()[-1]
    assert not list(tmp_path.glob("m.db*"))


@pytest.mark.parametrize("verb", ["translate", "info", "check", "align", "train"])
def test_a_missing_model_is_not_made(cli, tmp_path, verb):
    code, _, err = cli(verb, tmp_path / "none.db")
    assert (code, list(tmp_path.iterdir())) == (1, [])
    assert "none.db does not exist" in err


@pytest.mark.parametrize(
    "option", [["--beam", "0"], ["--decoder", "x"], ["--nbest", "99999"], ["--what"]]
)
def test_wrong_usage_exits_with_2(cli, tiny_path, option):
    assert cli("translate", tiny_path, "haus", *option).code == 2


def test_light_commands_import_nothing_heavy(tiny_path):
    script = (
        "import sys; from smtdb.cli.app import run;"
        f"run(['--help']); run(['sql', {str(tiny_path)!r}, 'SELECT 1']);"
        "heavy = {'numba', 'sqlalchemy', 'textual', 'sacrebleu'};"
        "sys.exit(', '.join(heavy & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_closed_pipe_ends_quietly(tiny):
    tiny.translate("haus")  # so that there is no notice of compiling
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(
        [sys.executable, "-m", "smtdb", "translate", tiny.path], **pipes
    ) as process:
        process.stdin.write(b"haus\n")
        process.stdin.flush()
        assert process.stdout.readline() == b"house\n"
        process.stdout.close()
        process.stdin.write(b"haus\n")
        process.stdin.flush()
        assert (process.wait(), process.stderr.read()) == (0, b"")


@pytest.mark.parametrize("verb", VERBS)
def test_every_command_has_help_and_is_in_the_readme(cli, verb):
    assert cli(verb, "--help").code == 0
    assert f"`{verb}`" in (ROOT / "README.md").read_text("utf-8")
