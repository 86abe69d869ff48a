"""BLEU, chrF and TER, against the lecture and against sacrebleu's public functions."""

import pytest
import sacrebleu

import smtdb
from smtdb.metrics.words import fitting_tokenizer

OUTPUT = ["The cat sat on the mat.", "He left, didn't he?", "", "It rains & pours in May."]
FIRST = ["A cat sat on the mat.", "He went, didn't he?", "Nothing here.", "In May it pours."]
SECOND = ["The cat was on the mat.", "he left , right ?", "Nothing.", "It rains and pours in May."]
THREE = "bleu,chrf,ter"


def test_the_lectures_bleu_2():
    result = smtdb.evaluate(["the Taro visited the Hanako"], ["Taro visited Hanako"], bleu_order=2)
    assert round(result.scores["bleu"] / 100, 3) == 0.387
    assert result.bleu_parts.precisions == [100 * 3 / 5, 100 * 1 / 4]
    assert result.bleu_parts.brevity_penalty == 1


@pytest.mark.parametrize("references", [[FIRST], [FIRST, SECOND]])
@pytest.mark.parametrize(
    ("options", "peer"),
    [
        ({}, {}),
        ({"tokenized": True}, {"tokenize": "none"}),
        ({"lowercase": True}, {"lowercase": True}),
    ],
)
def test_corpus_scores_are_sacrebleus(references, options, peer):
    assert smtdb.evaluate(OUTPUT, *references, metrics=THREE, **options).scores == pytest.approx(
        {
            "bleu": sacrebleu.corpus_bleu(OUTPUT, references, **peer).score,
            "chrf": sacrebleu.CHRF(lowercase="lowercase" in peer)
            .corpus_score(OUTPUT, references)
            .score,
            "ter": sacrebleu.corpus_ter(OUTPUT, references).score,
        }
    )


def test_sentence_scores_are_sacrebleus():
    result = smtdb.evaluate(OUTPUT, FIRST, SECOND, metrics=THREE)
    for scores, output, *references in zip(result.sentences, OUTPUT, FIRST, SECOND, strict=True):
        assert scores == pytest.approx(
            {
                "bleu": sacrebleu.sentence_bleu(output, references).score,
                "chrf": sacrebleu.sentence_chrf(output, references).score,
                "ter": sacrebleu.sentence_ter(output, references).score,
            }
        )


def test_a_perfect_output_scores_no_more_than_100():
    scores = smtdb.evaluate(FIRST, FIRST, metrics=THREE).scores
    assert scores == {"bleu": 100, "chrf": 100, "ter": 0}


def test_a_blank_reference_is_absent_and_not_short():
    result = smtdb.evaluate(["a b"], ["a b c d e f"], [" "], metrics="bleu,ter")
    assert result.bleu_parts.reference_words == 6
    assert result.scores["ter"] == pytest.approx(100 * 4 / 6)


@pytest.mark.parametrize("space", ["\u00a0", "\u2028", "\x85", "\x0c"])
def test_only_spaces_and_tabs_part_given_tokens(space):
    result = smtdb.evaluate([f"a  10{space}000\tb "], ["a 10 000 b"], tokenized=True)
    assert result.bleu_parts.output_words == 3
    assert result.scores["ter"] == 50


@pytest.mark.parametrize(
    ("text", "tokenizer"),
    [
        ("Tokyo is written 東京 in Japanese, and it is a very large city.", "13a"),
        ("나는 학교에 갑니다", "13a"),
        ("मैं स्कूल जाता हूँ", "13a"),
        ("123", "13a"),
        ("我用 Python 写程序。", "zh"),
        ("私は学校に行きます。", "char"),
        ("ฉันไปโรงเรียน", "char"),
    ],
)
def test_the_tokenizer_fits_the_script(text, tokenizer):
    assert fitting_tokenizer([text]) == tokenizer


def test_raw_japanese_is_scored_by_its_characters():
    output, reference = ["私は学校へ行きます。"], ["私は学校に行きます。"]
    scores = smtdb.evaluate(output, reference).scores
    assert scores["bleu"] == pytest.approx(100 * (9 / 10 * 7 / 9 * 5 / 8 * 3 / 7) ** 0.25)
    assert scores["ter"] == pytest.approx(10)
    assert scores["meteor"] == pytest.approx(90 * (1 - 0.5 * (2 / 9) ** 3))
    assert scores["ribes"] == pytest.approx(100 * 0.9**0.25)


def test_raw_chinese_is_scored_as_sacrebleu_does():
    output, reference = ["我用Python写了一个程序。"], ["我用Python写了两个程序。"]
    peer = sacrebleu.corpus_bleu(output, [reference], tokenize="zh").score
    assert smtdb.evaluate(output, reference).scores["bleu"] == pytest.approx(peer)
