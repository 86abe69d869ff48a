import pytest
import sacrebleu
from smtdb.tui.evaluate.systems import System

from smtdb.errors import OptionError

SOURCES = ["das haus ist klein", "der hund schläft", "ich habe den hund gesehen"]
REFERENCES = ["the house is small", "the dog is sleeping", "i have seen the dog"]
WORSE = ["the house is small", "a dog sleeps", "i have the dog seen"]


def test_two_systems_are_compared_and_then_judged_blind(ui, tiny, write):
    ui.press("f6", "r")
    files = {"source": write("t.de", *SOURCES), "reference": write("t.en", *REFERENCES[:2])}
    ui.fill(**files, b=write("worse.txt", *WORSE))
    ui.press("enter")
    assert "has 2 lines and the source 3" in ui.app.job.failure
    write("t.en", *REFERENCES)
    ui.press("r", "enter")
    bleu = sacrebleu.corpus_bleu(WORSE, [REFERENCES], tokenize="none").score
    assert f"BLEU    A 100.0  B {bleu:5.1f}" in ui.text
    ui.press("s", "s")
    assert "B    a dog sleeps" in ui.text

    ui.press("v")
    for _ in range(2):  # the first sentence is the same in both
        assert "default" not in ui.text
        assert "chrF" not in ui.text
        first_is_right = any(f"first      {text}" in ui.text for text in REFERENCES)
        ui.press(*("15421" if first_is_right else "22154"), "enter")
    assert tiny.sql("SELECT winner, count(*) FROM votes") == [("default", 2)]
    means = "SELECT avg(adequacy), avg(fluency) FROM ratings GROUP BY system ORDER BY 1"
    assert tiny.sql(means) == [(2, 1), (5, 4)]
    assert "p = 0.500, may be chance" in ui.text


def test_a_system_is_a_decoder_with_options_or_another_model(tiny_path):
    assert System.parse("stack beam=10").options == {"decoder": "stack", "beam": 10}
    assert System.parse(f"'{tiny_path}' chart").path == tiny_path
    for text in ("beem=10", "missing.db", "beam=wide", "'open"):
        with pytest.raises(OptionError):
            System.parse(text)
