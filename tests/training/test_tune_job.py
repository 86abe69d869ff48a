"""Tuning a real model, through the API and the command line."""

import json
import shutil
from contextlib import contextmanager

import pytest
import sacrebleu

import smtdb
from smtdb.errors import Cancelled
from smtdb.progress import Progress, Task
from smtdb.translation.options import PHRASE_DECODERS

QUICK = {"rounds": 3, "nbest": 20, "beam": 30}
POOR = {"word_count": -3.0, "lm": 0.05}


def tokenised(path, size=None):
    lines = path.read_text("utf-8").lower().splitlines()[:size]
    return [" ".join(line.replace(".", " .").replace(",", " ,").split()) for line in lines]


@pytest.fixture(scope="module")
def dev(starter):
    return tokenised(starter / "dev.de", 40), tokenised(starter / "dev.en", 40)


@pytest.fixture(scope="module")
def untuned(starter, tmp_path_factory):
    """A tokenised model with poor weights, so that its output is what tuning scores."""
    folder = tmp_path_factory.mktemp("untuned")
    for name in ("train.de", "train.en"):
        (folder / name).write_text("\n".join(tokenised(starter / name)), "utf-8")
    path = folder / "untuned.db"
    smtdb.train(path, folder / "train.de", folder / "train.en", tokenized=True, aligner="fast")
    with smtdb.open(path) as model:
        model.set_weights(model.weights() | POOR)
    return path


@pytest.fixture
def model(untuned, tmp_path):
    with smtdb.open(shutil.copy(untuned, tmp_path / "own.db")) as opened:
        yield opened


def real_bleu(model, source, *references, **options):
    output = [model.translate(line, **options).text for line in source]
    return sacrebleu.corpus_bleu(output, references, tokenize="none", force=True).score


@pytest.mark.parametrize("method", ["mira", "mert"])
def test_the_model_then_translates_as_well_as_the_best_round(model, dev, method):
    before = real_bleu(model, *dev, beam=30)
    run = model.tune(*dev, method=method, **QUICK)
    assert run.rounds[0].bleu == pytest.approx(before)
    assert run.best.bleu == pytest.approx(real_bleu(model, *dev, beam=30))
    assert run.best.bleu == max(one.bleu for one in run.rounds) > before + 2
    assert model.weights() == run.best.weights
    assert model.weights()["unknown_words"] == -100
    assert model.sql("SELECT round, bleu, kept FROM tuning_rounds ORDER BY round") == [
        (one.number, one.bleu, one is run.best) for one in run.rounds
    ]
    assert model.check() == []


def test_several_references_count(model, dev):
    source, first = dev
    second = [model.translate(line, weights={"lm": 0.5}).text for line in source]
    expected = real_bleu(model, source, first, second)
    assert expected > real_bleu(model, source, first)
    assert model.tune(source, first, second, rounds=1).rounds[0].bleu == pytest.approx(expected)


@pytest.mark.parametrize("decoder", PHRASE_DECODERS)
def test_any_decoder_is_tuned_with_its_own_options(model, dev, decoder):
    short = [pair for pair in zip(*dev, strict=True) if pair[0].count(" ") < 7][:12]
    texts = list(zip(*short, strict=True))
    options = {"decoder": decoder, "table_limit": 3, "distortion_limit": 2}
    run = model.tune(*texts, rounds=2, nbest=10, method="mert", restarts=0, **options)
    assert run.best.bleu == pytest.approx(real_bleu(model, *texts, **options))


@pytest.mark.parametrize("method", ["mira", "mert"])
def test_the_thread_count_changes_nothing(model, dev, method):
    serial = model.tune(*dev, method=method, threads=1, **QUICK)
    model.restore_weights(1)
    assert model.tune(*dev, method=method, threads=3, **QUICK).rounds == serial.rounds


def test_no_weights_are_ever_lost(model, dev):
    first = model.weights()
    tuned = model.tune(*dev, **QUICK).best.weights
    edited = tuned | {"lm": 9.0}
    model.set_weights(edited)
    model.restore_weights(1)
    assert model.weights() == first
    assert [(one.origin, one.weights, one.current) for one in model.weight_history()] == [
        ("before tuning", first, True),
        ("tuned", tuned, False),
        ("before restoring", edited, False),
    ]
    with pytest.raises(smtdb.Error, match="choose from 1, 2, 3"):
        model.restore_weights(7)


def test_a_cancelled_run_changes_nothing(model, dev):
    class Impatient(Progress):
        @contextmanager
        def task(self, label, total=None):
            if label == "Round 2":
                raise Cancelled("stopped")
            yield Task()

    before = model.weights()
    with pytest.raises(Cancelled):
        model.tune(*dev, progress=Impatient(), **QUICK)
    assert (model.weights(), model.weight_history(), model.check()) == (before, [], [])
    assert model.sql("SELECT status FROM jobs WHERE kind = 'tune'") == [("interrupted",)]


def test_blank_and_overlong_lines_are_skipped_and_counted(model, dev):
    source, reference = dev
    run = model.tune(["", "das", "das " * 300, *source], ["a", "", "the", *reference], **QUICK)
    assert (run.sentences, run.skipped) == (40, 3)
    model.restore_weights(1)
    assert run.rounds == model.tune(*dev, **QUICK).rounds
    with pytest.raises(smtdb.Error, match="every line is blank"):
        model.tune([""], ["a"])


def test_a_raw_model_is_tuned_on_raw_files(cli, own_model, starter):
    files = starter / "dev.de", starter / "dev.en"
    code, out, err = cli("tune", own_model, *files, "--rounds", 1, "--beam", 20, "--format", "json")
    run = json.loads(out)
    assert code == 0
    assert all(f"dev BLEU {one['bleu']:.2f}" in err for one in run["rounds"])
    with smtdb.open(own_model) as model:
        output = [model.translate(line, beam=20).text for line in files[0].read_text().splitlines()]
    raw = smtdb.evaluate(output, files[1], metrics="bleu").scores["bleu"]
    assert run["best"]["bleu"] == pytest.approx(raw, abs=3)


def test_the_command_tunes_lists_and_restores(cli, model, dev, write):
    files = write("dev.de", *dev[0]), write("dev.en", *dev[1])
    assert "never tuned" in cli("tune", model.path, "--history").err
    assert "Dev BLEU rose" in cli("tune", model.path, *files, "--rounds", 2).out
    assert "before tuning" in cli("tune", model.path, "--history").out
    sets = json.loads(cli("tune", model.path, "--restore", 1, "--format", "json").out)
    assert [one["current"] for one in sets] == [True, False]
    assert model.weights().items() >= POOR.items()


def test_the_command_refuses_what_it_cannot_do(cli, model, write):
    one, two = write("dev.de", "a"), write("dev.en", "a", "b")
    assert cli("tune", model.path, one).code == 2
    assert cli("tune", model.path, one, one, "--history").code == 2
    assert cli("tune", model.path, one, one, "--method", "pro").code == 2
    code, _, err = cli("tune", model.path, one, two)
    assert code == 1
    assert "dev.de has 1 line and" in err
    assert model.weight_history() == []


def test_check_finds_a_spoilt_history_and_restore_refuses_it(cli, model, dev):
    tuned = model.tune(*dev, **QUICK).best.weights
    spoil = "UPDATE saved_weights SET weight = 'x' WHERE set_id = 1 AND feature = 'lm'"
    assert cli("sql", model.path, spoil, "--write").code == 0
    assert model.check() == ["saved_weights: the weight of lm in set 1 is 'x'"]
    with pytest.raises(smtdb.Error, match="no number"):
        model.restore_weights(1)
    assert model.weights() == tuned
