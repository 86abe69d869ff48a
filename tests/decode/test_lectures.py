"""The numbers of the Koehn, Collins, Neubig and Haddow lectures."""

import math

import numpy as np
import pytest
from decode.plain_models import PlainLM, write_model

import smtdb
from smtdb.decode.future import future_costs
from smtdb.translation.demands import Demands
from smtdb.translation.options import DecodeOptions
from smtdb.translation.translator import Translator

SCORE = "p_source_given_target"


def model_of(folder, entries, lms=None, system="phrase", **weights):
    """Each entry is (source, target, log score), and a rule's has its lhs too."""
    rows = [
        {"source": source, "target": target, SCORE: math.exp(score)}
        | dict(zip(["lhs"], lhs, strict=False))
        for source, target, score, *lhs in entries
    ]
    weights = {SCORE: 1.0, "lm": 1.0, "unknown_words": -100.0} | weights
    return smtdb.open(
        write_model(folder / "m.db", system, rows, lms or {}, weights, scores=[SCORE])
    )


def test_koehns_distances(tmp_path):
    entries = [("1 2 3", "a", 0), ("6", "b", 0), ("4 5", "c", 0), ("7", "d", 0)]
    steps = [(0, 3, "a"), (5, 6, "b"), (3, 5, "c"), (6, 7, "d")]
    with model_of(tmp_path, entries) as model:
        found = model.score_derivation("1 2 3 4 5 6 7", steps).translation
    assert [-step.features["distortion"] for step in found.steps] == [0, 2, abs(-3), 1]


TOURISM = ["the", "tourism", "initiative", "addresses", "this", "for", "the", "first", "time"]
CHEAPEST = {
    **{(k, k + 1): cost for k, cost in enumerate([-1, -2, -1.5, -2.4, -1.4, -1, -1, -1.9, -1.6])},
    **{(5, 7): -1.3, (6, 8): -2.2, (7, 9): -2.4, (5, 8): -2.3, (6, 9): -2.3, (5, 9): -2.3},
}
FUTURE_COSTS = [
    [-1.0, -3.0, -4.5, -6.9, -8.3, -9.3, -9.6, -10.6, -10.6],
    [-2.0, -3.5, -5.9, -7.3, -8.3, -8.6, -9.6, -9.6],
    [-1.5, -3.9, -5.3, -6.3, -6.6, -7.6, -7.6],
    [-2.4, -3.8, -4.8, -5.1, -6.1, -6.1],
    [-1.4, -2.4, -2.7, -3.7, -3.7],
    [-1.0, -1.3, -2.3, -2.3],
    [-1.0, -2.2, -2.3],
    [-1.9, -2.4],
    [-1.6],
]


def test_koehns_future_cost_table():
    table = future_costs(9, np.array(list(CHEAPEST)), np.array(list(CHEAPEST.values())))
    for first, row in enumerate(FUTURE_COSTS):
        assert table[first, first + 1 :] == pytest.approx(row)


@pytest.mark.parametrize(
    ("spans", "score", "total"),
    [([(0, 3)], -5.88, -11.98), ([(6, 9)], -4.11, -13.41), ([(4, 6), (8, 9)], -4.86, -13.96)],
)
def test_koehns_hypotheses_compete_with_their_future_cost(tmp_path, spans, score, total):
    words = [f"{word}{k}" for k, word in enumerate(TOURISM)]
    entries = [(" ".join(words[i:j]), "x", cost) for (i, j), cost in CHEAPEST.items()]
    covered = {k for i, j in spans for k in range(i, j)}
    with model_of(tmp_path, entries) as model:
        translator = Translator(model._store, DecodeOptions(beam=10_000, distortion_limit=-1))
        sheet = translator.decoder.sheet(words, Demands())
        forest = translator.decoder.search(sheet, 1)

    def coverage(node):
        edge = forest.graph.edges[forest.graph.nodes[node]["best_edge"]]
        if node == 0:
            return set()
        return {*range(*sheet.problem.spans[edge["option"]])} | coverage(
            forest.graph.tails[edge["first_tail"]]
        )

    nodes = np.flatnonzero(forest.hypotheses["stack"][: forest.graph.sizes[0]["nodes"]] == 3)
    node = next(node for node in nodes if coverage(node) == covered)
    assert score + forest.hypotheses[node]["future"] == pytest.approx(total)


KRITIK = "wir müssen auch diese kritik ernst nehmen"
LEXICON = [
    ("wir müssen", "we must", -1),
    ("wir müssen auch", "we must also", -2),
    ("auch", "also", -1.5),
    ("diese kritik", "this criticism", -0.5),
    ("ernst", "seriously", -0.25),
    ("nehmen", "take", -1),
]
VALID = [(0, 3, "we must also"), (6, 7, "take"), (3, 5, "this criticism"), (5, 6, "seriously")]


@pytest.fixture
def collins(tmp_path):
    words = ["<s>", "we", "must", "also", "take", "this", "criticism", "seriously"]
    grams = {(word,): (-3, 0) for word in [*words, "</s>", "<unk>"]}
    for n, log10 in ((2, -1), (3, -0.5), (4, -0.125)):
        grams |= {tuple(words[k : k + n]): (log10, 0) for k in range(len(words) - n + 1)}
    with model_of(tmp_path, LEXICON, {"main": PlainLM(grams)}, distortion=0.1) as model:
        yield model


def test_collinss_valid_derivation_scores_by_his_formula(collins):
    scored = collins.score_derivation(KRITIK, VALID, decoder="collins", distortion_limit=4)
    trigrams, phrases, jumps = (-1 - 6 * 0.5) * math.log(10), -2 - 1 - 0.5 - 0.25, 0 + 3 + 4 + 0
    assert scored.valid
    assert scored.translation.text == "we must also take this criticism seriously"
    assert scored.translation.score == pytest.approx(trigrams + phrases - 0.1 * jumps)
    found = collins.translate(KRITIK, decoder="collins", distortion_limit=4, threshold=10)
    assert found.score == pytest.approx(scored.translation.score)


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        ([VALID[0], (0, 2, "we must"), *VALID[2:]], "word 0 is translated twice"),
        ([(0, 2, "we must"), VALID[1], (2, 3, "also"), *VALID[2:]], "is 5 words, past the"),
        (VALID[:3], "word 5 is not translated"),
        ([*VALID[:3], (5, 6, "ernest")], "no entry translates 'ernst' as 'ernest'"),
        ([(0, 8, "all")], "not inside a sentence of 7 words"),
    ],
)
def test_collinss_invalid_derivations(collins, steps, reason):
    scored = collins.score_derivation(KRITIK, steps, decoder="collins", distortion_limit=4)
    assert not scored.valid
    assert reason in scored.reason


def test_collinss_beam_recovers_from_dead_ends(tmp_path):
    entries = [("a", "hard", -9), *((word, word, -0.1) for word in "bcdef")]
    with model_of(tmp_path, entries) as model:
        found = model.translate("a b c d e f", decoder="collins", distortion_limit=2, threshold=0)
    assert sorted(found.tokens) == ["b", "c", "d", "e", "f", "hard"]


def test_neubigs_viterbi_graph(tmp_path):
    edges = [
        ("a", "e1", -2.5),
        ("a b", "e2", -1.4),
        ("b", "e3", -4),
        ("b c", "e4", -2.1),
        ("c", "e5", -2.3),
    ]
    with model_of(tmp_path, edges) as model:
        search = model.explain("a b c", decoder="viterbi", no_lm=True)
    assert search.translations[0].text == "e2 e5"
    assert [stack.hypotheses[0].score for stack in search.stacks] == pytest.approx(
        [-2.5, -1.4, -3.7]
    )
    assert (search.counts.made, search.counts.recombined, search.counts.pruned) == (5, 2, 0)


def test_haddows_reordering_rule(tmp_path):
    rules = [
        ("[DET,1] [NN,2] [JJ,3]", "[DET,1] [JJ,3] [NN,2]", 0, "NP"),
        ("la", "the", 0, "DET"),
        ("maison", "house", 0, "NN"),
        ("bleue", "blue", 0, "JJ"),
    ]
    with model_of(tmp_path, rules, system="chart", glue=-1.0) as model:
        found = model.translate("la maison bleue")
        assert model.translate("bleue maison la").text == "blue house the"
    assert found.tree == "(NP (DET the) (JJ blue) (NN house))"
    assert [(step.lhs, step.span, step.target_span) for step in found.steps[1:]] == [
        ("NP", (0, 3), (0, 3)),
        ("DET", (0, 1), (0, 1)),
        ("JJ", (2, 3), (1, 2)),
        ("NN", (1, 2), (2, 3)),
    ]


def test_haddows_cube_pops_in_order_of_the_sums(tmp_path):
    verbs = {"seen": -3.8, "saw": -4.0, "view": -4.0001}  # the lecture lists `saw` first
    objects = {"man": -3.6, "the man": -4.3, "some men": -6.3}
    rules = [("sah [NP,1]", f"{verb} [NP,1]", score, "VP") for verb, score in verbs.items()]
    rules += [("mann", words, score, "NP") for words, score in objects.items()]
    words = ["<s>", "</s>", "<unk>", *verbs, "man", "the", "some", "men"]
    flat = PlainLM({(word,): (0, 0) for word in words})  # it only keeps hypotheses apart
    fussy = PlainLM({(word,): (0, 0) for word in words} | {("saw", "man"): (-9, 0)})
    order = ["seen man", "saw man", "view man", "seen the man", "saw the man", "view the man"]

    def popped_by(model, pops):
        stacks = model.explain("sah mann", beam=pops).stacks
        return [h for s in stacks for h in s.hypotheses if h.lhs == "VP" and h.status != "pruned"]

    (tmp_path / "fussy").mkdir()
    with model_of(tmp_path / "fussy", rules, {"main": fussy}, "chart") as model:
        assert {h.text for h in popped_by(model, 3)} == set(order[:3])
    with model_of(tmp_path, rules, {"main": flat}, "chart") as model:
        for pops in range(3, len(order) + 1):
            popped = popped_by(model, pops)
            assert [h.text for h in popped] == order[:pops]
    assert [h.score for h in popped] == pytest.approx(
        [-7.4, -7.6, -7.6, -8.1, -8.3, -8.3], abs=1e-3
    )


def test_one_pop_goes_to_the_cube_that_fits_its_context(tmp_path):
    rules = [("a", "strong", 0, "A"), ("b", "tea", 0, "B"), ("a [B,1]", "mighty [B,1]", 0, "C")]
    rules += [("[A,1] b", "[A,1] tea", -1, "C")]
    grams = {(word,): (-3, 0) for word in ["<s>", "</s>", "<unk>", "strong", "mighty", "tea"]}
    lm = PlainLM(grams | {("strong", "tea"): (-0.1, 0)})
    with model_of(tmp_path, rules, {"main": lm}, "chart") as model:
        stacks = model.explain("a b", beam=1).stacks
    kept = [h.text for s in stacks for h in s.hypotheses if h.lhs == "C" and h.status != "pruned"]
    assert kept == ["strong tea"]  # its parts sum to 1 less, and its bigram gains 2.9 in log10


def test_unary_rules_do_not_cycle(tmp_path):
    rules = [("w", "w", 0, "A"), ("[A,1]", "[A,1] b", 1, "B"), ("[B,1]", "[B,1] a", 1, "A")]
    rules += [("[A,1]", "[A,1] again", 1, "A"), ("[B,1]", "[B,1] c", 1, "C")]
    with model_of(tmp_path, rules, system="chart") as model:
        assert [t.text for t in model.nbest("w", 9)] == ["w b c", "w b", "w"]
