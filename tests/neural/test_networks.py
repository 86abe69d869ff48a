"""The networks against plain NumPy versions of their formulas, and on a language they can learn."""

import math
import random

import numpy as np
import pytest

import smtdb
from smtdb.arrays import Links, starts_of
from smtdb.neural.networks import AFTER, BEFORE, FIRST_WORD, LONGEST_JUMP, RARE, anchors_of
from smtdb.store import networks

NOUNS = {"hund": "dog", "katze": "cat", "vogel": "bird", "garten": "garden", "fenster": "window"}


def pair(rng):
    """`bank` is a bench only if `sitzt` ends the sentence, too far off for any phrase."""
    nouns, sits = rng.sample(sorted(NOUNS), 2), rng.random() < 0.5
    source = ["bank", *nouns, "sitzt" if sits else "zahlt", rng.choice(["gestern", "morgen"])]
    target = ["bench" if sits else "bank", *map(NOUNS.get, nouns), "does", "then"]
    if source[-1] == "morgen":
        return source, [target[k] for k in (0, 2, 1, 3, 4)], "0-0 2-1 1-2 3-3 4-4"
    return source, target, "0-0 1-1 2-2 3-3 4-4"


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("neural"), random.Random(1)
    pairs = [pair(rng) for _ in range(1500)]
    for column, name in enumerate(("a.de", "a.en", "links")):
        lines = [row[column] if name == "links" else " ".join(row[column]) for row in pairs]
        (folder / name).write_text("\n".join(lines) + "\n")
    options = {
        "tokenized": True,
        "max_phrase_length": 1,
        "lm_order": 2,
        "alignments": folder / "links",
    }
    for threads in (1, 2):
        model = folder / f"{threads}.db"
        smtdb.train(
            model, folder / "a.de", folder / "a.en", neural=True, threads=threads, **options
        )
    return model


@pytest.fixture
def model(path):
    with smtdb.open(path) as opened:
        yield opened


def test_anchors():
    links = Links.of([[(0, 1), (1, 1), (4, 1), (2, 3)], [], [(1, 0), (3, 0)]])
    assert anchors_of(links, starts_of([5, 2, 1])).tolist() == [1, 1, 2, 2, 2, 0, 0, 3]


def test_they_learn_what_phrases_cannot(model):
    rng = random.Random(2)
    pairs = [pair(rng) for _ in range(30)]
    assert [model.translate(" ".join(f)).tokens for f, _, _ in pairs] == [e for _, e, _ in pairs]
    without = {"neural_words": 0, "neural_jumps": 0}
    assert sum(model.translate(" ".join(f), weights=without).tokens == e for f, e, _ in pairs) < 20


def test_the_same_at_any_thread_count(model, path):
    with smtdb.open(path.with_name("1.db")) as other:
        assert networks.stamp(other._store) == networks.stamp(model._store) != ()
    assert model.check() == []


def plain_features(trained, source, target, anchors):
    joint, jump = trained.joint, trained.jump
    f = [
        FIRST_WORD + trained.source_words.index(w) if w in trained.source_words else RARE
        for w in source
    ]
    e = [BEFORE] * 3
    e += [
        FIRST_WORD + trained.target_words.index(w) if w in trained.target_words else RARE
        for w in target
    ]

    def window(table, gates, position):
        places = range(position - len(gates) // 2, position + len(gates) // 2 + 1)
        words = [BEFORE if p < 1 else AFTER if p > len(f) else f[p - 1] for p in places]
        return (gates * table[words]).sum(axis=0)

    def jump_score(i, j):
        between = (
            jump.source[f[min(i, j) : max(max(i, j) - 1, 0)]].sum(axis=0) * jump.passed[int(j < i)]
        )
        units = window(jump.source, jump.origin, i) + window(jump.source, jump.landing, j) + between
        return np.maximum(units + jump.distance[LONGEST_JUMP + j - i], 0) @ jump.output[0]

    path, words, jumps = [0, *anchors, len(f) + 1], 0.0, 0.0
    for k in range(len(path) - 1):
        rivals = [jump_score(path[k], j) for j in range(1, len(f) + 2)]
        jumps += rivals[path[k + 1] - 1] - np.logaddexp.reduce(rivals)
    for k, anchor in enumerate(anchors):
        units = window(joint.source, joint.here, anchor) + window(
            joint.source, joint.before, path[k]
        )
        units += (joint.history * joint.target[e[k : k + 3][::-1]]).sum(axis=0)
        fit = np.maximum(units, 0) @ joint.output[e[k + 3]] + joint.bias[e[k + 3], 0]
        words += np.clip(fit, -15, 4)
    return words, jumps


def test_features_follow_the_formulas(model):
    source, trained = ["bank", "katze", "zzz", "sitzt", "morgen"], networks.load(model._store)
    for found in model.nbest(" ".join(source), 20):
        anchors = [step.span[0] + 1 for step in found.steps]
        features = found.features["neural_words"], found.features["neural_jumps"]
        assert features == pytest.approx(
            plain_features(trained, source, found.tokens, anchors), abs=1e-2
        )


@pytest.mark.parametrize("decoder", ["cube", "stack", "astar"])
def test_search_stays_exact(model, decoder):
    """120 orders times 2 words for `bank`: listing them all also ranks them by their features."""
    source, wide = "bank hund katze zahlt morgen", {"beam": 100_000, "distortion_limit": -1}
    every = model.nbest(source, 1000, decoder="stack", threshold=math.inf, **wide)
    assert len(every) == 240
    scores = [translation.score for translation in every]
    assert scores == pytest.approx(sorted(scores, reverse=True), abs=1e-4)
    found = model.nbest(source, 5, decoder=decoder, **wide)
    assert [translation.score for translation in found] == pytest.approx(scores[:5], abs=1e-4)


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("gartenfenster", "garden window"),
        ("hundegarten", "dog garden"),
        ("fenstern", "window"),
        ("xyzzy", "xyzzy"),
    ],
)
def test_unknown_words_borrow_from_known_ones(model, word, expected):
    found = model.translate(word)
    assert found.text == expected
    assert found.features["guessed_words"] == (word != expected)
    assert found.features["unknown_words"] == (word == expected)
