import math
import random
from collections import Counter

import numpy as np
import pytest

import smtdb
from smtdb.arrays import Vocabulary
from smtdb.decode.consensus import expected_log_bleu


def plain_gains(sentences, scores):
    weights = [math.exp(score) / sum(map(math.exp, scores)) for score in scores]
    gains = []
    for own in sentences:
        length = sum(p * len(other) for p, other in zip(weights, sentences, strict=True))
        gain = min(0, 1 - length / max(len(own), 1))
        for n in range(1, 5):
            grams = [Counter(tuple(s[i : i + n]) for i in range(len(s) - n + 1)) for s in sentences]
            mine = grams[sentences.index(own)]
            matches = sum(
                min(count, sum(p * other[gram] for p, other in zip(weights, grams, strict=True)))
                for gram, count in mine.items()
            )
            gain += math.log((matches + 0.1) / (mine.total() + 0.1)) / 4
        gains.append(gain)
    return gains


@pytest.mark.parametrize("seed", range(20))
def test_it_agrees_with_a_plain_version(seed):
    rng = random.Random(seed)
    sentences = [rng.choices("abc", k=rng.randint(0, seed % 9)) for _ in range(rng.randint(1, 6))]
    scores = [rng.uniform(-3, 0) for _ in sentences]
    encoded = Vocabulary().encode([" ".join(words) for words in sentences])
    found = expected_log_bleu(encoded, np.array(scores))
    assert found.tolist() == pytest.approx(plain_gains(sentences, scores))


@pytest.mark.parametrize("decoder", ["cube", "chart"])
def test_the_decoders_list_is_put_in_that_order(tiny, decoder):
    text = "das haus ist klein der hund schläft"
    usual = tiny.nbest(text, 100, decoder=decoder)
    gains = plain_gains([t.tokens for t in usual], [t.score for t in usual])
    gain_of = dict(zip((t.text for t in usual), gains, strict=True))
    chosen = tiny.nbest(text, 20, decoder=decoder, mbr=True)
    assert [gain_of[t.text] for t in chosen] == pytest.approx(sorted(gains, reverse=True)[:20])
    assert chosen != usual[:20]
    assert all(translation in usual for translation in chosen)


def test_tuning_refuses_it(tiny):
    with pytest.raises(smtdb.Error, match="without it"):
        tiny.tune(["das haus"], ["the house"], mbr=True)
