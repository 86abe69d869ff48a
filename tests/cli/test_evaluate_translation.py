import json

import pytest
import sacrebleu

import smtdb

OUTPUT = ["a man rides a horse .", "", "the [/]dog \x1b[31m runs", "two women are talking ."]
REFERENCE = ["a man rides a horse .", "", "a cat is asleep .", "two women are laughing ."]


@pytest.fixture
def files(write):
    return write("out.txt", *OUTPUT), write("ref.txt", *REFERENCE)


@pytest.fixture
def evaluate(cli):
    return lambda *arguments, **more: cli("evaluate", "translation", *arguments, **more)


def test_json_has_the_five_scores(evaluate, files):
    code, out, err = evaluate(*files, "--tokenized", "--format", "json")
    report = json.loads(out)
    assert (code, err) == (0, "")
    assert all(0 < report[key] < 100 for key in ("bleu", "chrf", "ter", "meteor", "ribes"))
    peer = sacrebleu.corpus_bleu(OUTPUT, [REFERENCE], tokenize="none")
    assert report["bleu"] == pytest.approx(peer.score)
    assert "sentences" not in report


def test_only_the_chosen_metrics_are_given(evaluate, files):
    out = evaluate(*files, "--metrics", "TER, ribes", "--sentences", "--format", "json").out
    report = json.loads(out)
    assert set(report) == {"ter", "ribes", "sentences", "signatures"}
    assert [scores["ter"] for scores in report["sentences"]] == [0, 0, 100, 20]


def test_the_output_can_come_from_a_pipe(evaluate, files):
    assert evaluate("-", files[1], stdin=files[0].read_bytes()) == evaluate(*files)


@pytest.mark.parametrize("metric", ["bleu", "ter"])
def test_the_worst_sentences_come_worst_first_without_blank_lines(metric):
    worst = smtdb.evaluate(OUTPUT, REFERENCE, metrics=metric, worst=9, source=list("wxyz")).worst
    assert [(one.line, one.source) for one in worst] == [(3, "y"), (4, "z"), (1, "w")]


def test_the_text_report_shows_text_as_text(evaluate, files):
    out = evaluate(*files, "--worst", 1, "--sentences", "--baseline", files[1]).out
    assert "the [/]dog \\x1b[31m runs" in out
    assert "\x1b" not in out
    assert "not clearly different" in out


def test_unknown_words_are_those_that_the_model_lacks(evaluate, write, tmp_path):
    model = tmp_path / "tiny.db"
    corpus = write("a.de", "das haus", "das buch"), write("a.en", "the house", "the book")
    smtdb.train(model, *corpus, tokenized=True, alignments=write("links", "0-0 1-1", "0-0 1-1"))
    source = write("in.de", "das boot", "das haus am see", "", "ein boot")
    text = write("out.en", *"abcd")
    out = evaluate(text, text, "--source", source, "--model", model, "--format", "json").out
    assert json.loads(out)["unknown_words"] == {
        "rate": 62.5,
        "count": 5,
        "tokens": 8,
        "commonest": [["boot", 2], ["am", 1], ["see", 1], ["ein", 1]],
    }


@pytest.mark.parametrize("role", [[], ["--baseline"], ["--source"]])
def test_different_line_counts_are_both_named(evaluate, files, write, role):
    code, out, err = evaluate(*files, *role, write("short.txt", "one"))
    assert (code, out) == (1, "")
    assert "out.txt has 4 lines" in err
    assert "short.txt has 1 line;" in err


@pytest.mark.parametrize(
    ("flags", "cure"),
    [
        (["--metrics", "blue"], "choose from bleu"),
        (["--metrics", ""], "choose from bleu"),
        (["--tokenized", "--tokenizer", "zh"], "drop"),
        (["--samples", "0"], "from 10"),
    ],
)
def test_wrong_usage_names_the_cure(evaluate, files, flags, cure):
    code, _, err = evaluate(*files, *flags)
    assert code == 2
    assert cure in err


def test_an_empty_file_is_refused(evaluate, write):
    code, _, err = evaluate(write("out.txt"), write("ref.txt"))
    assert code == 1
    assert "out.txt: it is empty" in err


def test_a_whole_document_on_one_line_is_past_the_slow_metrics_limit(evaluate, write):
    path = write("long.txt", "short", "word " * 2000)
    code, _, err = evaluate(path, path)
    assert code == 1
    assert "long.txt, line 2: it has 2,000 words" in err
    assert evaluate(path, path, "--metrics", "bleu,chrf").out.startswith("BLEU   100.00")


@pytest.mark.parametrize("references", [(), ([["a list", "of lists"]],), (None,)])
def test_the_api_refuses_references_of_the_wrong_shape(references):
    with pytest.raises(smtdb.Error, match="reference"):
        smtdb.evaluate(["a"], *references)


def test_the_best_translations_of_moses_score_as_the_authors_scorer_has_it(shared):
    best = {}
    for line in (shared / "reference/phrase.nbest").read_text("utf-8").splitlines():
        best.setdefault(*line.split(" ||| ")[:2])
    reference = shared / "reference/input.en"
    result = smtdb.evaluate(best.values(), reference, tokenized=True, metrics="ribes")
    assert result.scores["ribes"] == pytest.approx(86.0146, abs=1e-4)
