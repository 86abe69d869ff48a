import random

import numpy as np
import pytest
from decode.plain_models import TARGET_WORDS, PlainLM

from smtdb.lm.packed import ARC, STATE, PackedLM, pack


@pytest.mark.parametrize("seed", range(10))
def test_the_automaton_scores_as_back_off_does(seed):
    rng = random.Random(seed)
    plain = PlainLM.random(rng, 1 + seed % 5)
    packed = pack(plain.ngrams())
    for _ in range(50):
        words, order = rng.choices(TARGET_WORDS, k=rng.randint(0, 8)), rng.randint(1, 5)
        expected = plain.sentence(words, order) / np.log(10)
        assert packed.truncated(order).log10_sentence(words) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "kind", "field", "value"),
    [
        ("arcs", ARC, "next", 10**6),
        ("arcs", ARC, "next", -1),
        ("arcs", ARC, "key", 7),
        ("arcs", ARC, "log_prob", np.nan),
        ("states", STATE, "shorter", 10**6),
    ],
)
def test_arrays_that_would_mislead_a_kernel_are_refused(name, kind, field, value):
    packed = pack(PlainLM.random(random.Random(1), 3).ngrams())
    arrays = packed.arrays()
    arrays[name].view(kind)[field][-1] = value
    with pytest.raises(ValueError, match="do not fit"):
        PackedLM.from_arrays(packed.vocabulary, 3, lambda key, _: arrays[key])
