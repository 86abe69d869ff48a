import json
from collections import Counter
from itertools import islice
from math import exp, log, prod

import numpy as np
import pytest
from phrases import plain
from pytest import approx

import smtdb
from smtdb.arrays import Corpus, Links
from smtdb.parallel import SERIAL
from smtdb.phrases import em, tilings
from smtdb.phrases.bitext import Bitext
from smtdb.phrases.spans import span_pairs


def bitext_of(corpus):
    text = Corpus.of([" ".join(f) for f, _, _ in corpus], [" ".join(e) for _, e, _ in corpus])
    return Bitext(text.source, text.target, Links.of(links for _, _, links in corpus))


def all_tilings(f, e, links, longest):
    spans = plain.consistent(f, e, links, longest)

    def from_position(start):
        if start == len(f):
            return [[]]
        return [[s, *rest] for s in spans if s[0] == start for rest in from_position(s[1])]

    def target_words(tiling):
        return sorted(j for _, _, c, d in tiling for j in range(c, d))

    return [tiling for tiling in from_position(0) if target_words(tiling) == list(range(len(e)))]


def expected_counts(tiled, weights):
    total, counts = sum(prod(map(weights, tiling)) for tiling in tiled), Counter()
    for tiling in tiled:
        counts.update(dict.fromkeys(tiling, prod(map(weights, tiling)) / total))
    return counts, total


@pytest.mark.parametrize("longest", [2, 4, 8])
def test_posteriors_agree_with_enumeration(longest):
    corpus = plain.random_corpus(longest, size=80)
    bitext = bitext_of(corpus)
    spans = span_pairs(bitext, longest)
    log_weights = np.random.default_rng(1).normal(size=len(spans))
    found, totals = tilings.posteriors(bitext, spans, log_weights)
    assert np.isfinite(totals).any() and np.isinf(totals).any()
    for k, pair in enumerate(corpus):
        own = {tuple(spans[row, 1:]): row for row in np.flatnonzero(spans[:, 0] == k)}
        weights = {span: exp(log_weights[row]) for span, row in own.items()}
        counts, total = expected_counts(all_tilings(*pair, longest), weights.get)
        assert exp(totals[k]) == approx(total)
        assert [found[row] for row in own.values()] == approx([counts[span] for span in own])


def test_leaving_one_out_agrees_with_plain_em():
    corpus = [pair for pair in plain.random_corpus(5, words="ab") if all_tilings(*pair, 4)]
    bitext, own = bitext_of(corpus), [None] * len(corpus)
    spans = span_pairs(bitext, 4)
    for estimate in islice(em.estimates(bitext, spans, SERIAL), 3):
        before, likelihood, expected = list(own), 0, []
        for k, (f, e, links) in enumerate(corpus):
            others = sum(filter(None, before[:k] + before[k + 1 :]), Counter())

            def words(s, f=f, e=e):
                return tuple(f[s[0] : s[1]]), tuple(e[s[2] : s[3]])

            def weight(s, others=others):
                unseen = exp(em.LOG_BETA * (s[1] - s[0] + s[3] - s[2]))
                return (others[words(s)] + unseen) / (others.total() + 1) if others else 1

            counts, total = expected_counts(all_tilings(f, e, links, 4), weight)
            likelihood += log(total)
            expected += [counts[span] for span in plain.consistent(f, e, links, 4)]
            own[k] = Counter()
            for span, count in counts.items():
                own[k][words(span)] += count
        assert estimate.counts.tolist() == approx(expected, abs=1e-7)
        assert estimate.log_likelihood == approx(likelihood)


def test_the_guard_stops_whole_sentences_from_taking_all_the_counts():
    words = [(a, b, c) for a in "abc" for b in "def" for c in "ghi"]
    bitext = bitext_of([(w, [x.upper() for x in w], {(0, 0), (1, 1), (2, 2)}) for w in words])
    spans = span_pairs(bitext, 3)

    def share_of_whole_sentences(**options):
        *_, last = islice(em.estimates(bitext, spans, SERIAL, **options), 8)
        return last.counts[spans[:, 2] - spans[:, 1] == 3].mean()

    assert share_of_whole_sentences(leave_one_out=False) > 0.99
    assert share_of_whole_sentences() < 0.01


def test_a_sentence_past_the_limits_has_no_tiling():
    many_unlinked = (["a"] * 70, ["x"] * 140, {(k, 2 * k) for k in range(70)})
    many_states = (
        ["a"] * 24,
        ["x"] * 48,
        {(k, 4 * k if k < 12 else 4 * k - 46) for k in range(24)},
    )
    bitext = bitext_of([many_unlinked, many_states])
    spans = span_pairs(bitext, 3)
    found, totals = tilings.posteriors(bitext, spans, np.zeros(len(spans)))
    assert np.isneginf(totals).all()
    assert not found.any()


def test_the_job_stores_a_smaller_table_that_keeps_every_word(tmp_path):
    corpus = plain.random_corpus(2, size=200)
    extracted = plain.phrase_rows(plain.train(tmp_path, corpus))
    model = plain.train(tmp_path, corpus, phrase_method="em", smoothing="none")
    trained, sums = plain.phrase_rows(model), Counter()
    assert {key for key in extracted if " " not in key[0]} < trained.keys() < extracted.keys()
    for (source, _), row in trained.items():
        sums[source] += row["p_target_given_source"]
        assert sum(row[name] for name in plain.ORIENTATIONS) == approx(2 * row["count"])
    assert list(sums.values()) == approx([1] * len(sums))
    report = json.loads(plain.rows(model, "SELECT report FROM jobs")[-1]["report"])
    assert len(report["log_likelihoods"]) == em.ITERATIONS


def test_too_little_memory_names_the_cure(tmp_path):
    with pytest.raises(smtdb.Error, match=r"give --memory \d+M"):
        plain.train(tmp_path, plain.random_corpus(1, size=900), phrase_method="em", memory="1M")
