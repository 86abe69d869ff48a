"""The table of word pairs, spelling, word classes and the back-off of `best`."""

import math
from collections import Counter

import numpy as np
import pytest
from align import plain
from hypothesis import given
from hypothesis import strategies as st

from smtdb.align import backoff
from smtdb.align.classes import induce
from smtdb.align.grid import FIRST_WORD, UNSEEN, Grid
from smtdb.align.lexicon import Lexicon
from smtdb.align.soft_links import PairCounts, SoftLinks
from smtdb.align.spelling import Spellings, likeness
from smtdb.align.stems import Stems
from smtdb.align.table import PairTable
from smtdb.arrays import Corpus

sentences = st.lists(st.integers(2, 9), max_size=6)
corpora = st.lists(st.tuples(sentences, sentences), min_size=1, max_size=5)


def cell_words(pairs):
    return [(f, e) for rows, columns in pairs for f in [0, *rows] for e in [0, *columns]]


@given(corpora, corpora)
def test_each_cell_finds_its_own_entry_or_slot_0(known, new):
    table = PairTable.cooccurring(plain.grid_of(*known), 10, 10)
    entries = list(zip(table.sources.tolist(), table.targets.tolist(), strict=True))
    assert sorted(entries) == sorted(set(cell_words(known)))
    expected = [pair if pair in entries else (0, 0) for pair in cell_words(new)]
    assert [entries[slot] for slot in table.slots(plain.grid_of(*new))] == expected


def test_variational_bayes_follows_digamma():
    def digamma(x):
        return (math.lgamma(x + 1e-6) - math.lgamma(x - 1e-6)) / 2e-6

    table = PairTable.cooccurring(plain.grid_of(([2], [2, 3, 4])), 3, 5)
    counts = np.array([0, 1, 1, 1, 0, 0.2, 1.5, 40], np.float32)
    found = Lexicon.estimate(table, counts, counts, prior=0.01).translations(2)[2:]
    expected = [math.exp(digamma(c + 0.01) - digamma(41.73)) for c in (0.2, 1.5, 40)]
    assert found == pytest.approx(expected, rel=1e-3)


def alike(one, other):
    return likeness(plain.grid_of(([2], [2])), Spellings.of([one]), Spellings.of([other]))[-1]


@pytest.mark.parametrize(
    ("one", "other", "expected"),
    [
        (",", ",", 1),
        ("。", ".", 1),
        ("Zanzibar", "zanzíbar", 1),
        ("philosophy", "filosofi", 1),
        ("Москва", "Moskau", 10 / 12),
        ("комиссия", "commission", 12 / 15),
        ("1923", "1923-ban", 8 / 12),
        ("1100", "1100", 1),
        ("100", "10", 0),
        ("in", "an", 0),
        ("house", "maison", 0),
        ("\ue000", "\ue001", 0),
        ("ab" * 500, "ab" * 500, 1),
    ],
)
def test_likeness(one, other, expected):
    assert alike(one, other) == pytest.approx(expected)


@given(st.text("0123", max_size=8), st.text("0123", max_size=8))
def test_likeness_counts_the_longest_common_subsequence(one, other):
    one, other = "abdef" + one, "abdef" + other
    lengths = np.zeros((len(one) + 1, len(other) + 1), int)
    for i, j in np.ndindex(len(one), len(other)):
        extended = lengths[i, j] + (one[i] == other[j])
        lengths[i + 1, j + 1] = max(extended, lengths[i, j + 1], lengths[i + 1, j])
    share = 2 * lengths[-1, -1] / (len(one) + len(other))
    assert alike(one, other) == pytest.approx(share if share >= 0.5 else 0)


def test_stems_ignore_case_and_accents_and_know_new_words():
    stems = Stems(["Häuser", "hausbau", "hund"], 4)
    assert stems.of_training[FIRST_WORD:].tolist() == [2, 2, 3]
    assert stems.of(["HUNDE", "katze"])[FIRST_WORD:].tolist() == [3, UNSEEN]


def test_classes_find_the_parts_of_speech():
    parts = [["the", "a", "one"], ["dog", "cat", "bird", "fox"], ["runs", "eats", "sings"]]
    random = np.random.default_rng(1)
    lines = [" ".join(random.choice(words) for words in parts) for _ in range(200)]
    corpus = Corpus.of(lines, lines)
    classes = induce(Grid.of(corpus.source, corpus.target).emitted, FIRST_WORD + 10, 3)
    found = [{classes[FIRST_WORD + corpus.source_vocabulary[w]] for w in words} for words in parts]
    assert sorted(map(sorted, found)) == [[1], [2], [3]]


def test_no_move_of_one_word_improves_the_classes():
    text = np.random.default_rng(2).choice([0, *range(2, 14)], 400).astype(np.int32)
    text[0] = 0

    def likelihood(classes):
        names = classes[text].tolist()
        pairs, sizes = Counter(zip(names, names[1:] + names[:1], strict=True)), Counter(names)
        return sum(n * math.log(n / sizes[c] / sizes[d]) for (c, d), n in pairs.items())

    classes = induce(text, 14, 3)
    for word, other in np.ndindex(12, 3):
        moved = classes.copy()
        moved[FIRST_WORD + word] = other + 1
        assert likelihood(moved) <= likelihood(classes) + 1e-5


def test_a_pairs_own_links_do_not_vote_for_themselves():
    """With its own links left out, a pair's emissions are the same whatever those links were."""
    pairs = [([2, 3], [2, 3]), ([2, 4], [4, 2]), ([5, 3], [3, 5])]
    grid, first, names = (
        plain.grid_of(*pairs),
        plain.grid_of(pairs[0]),
        np.arange(6, dtype=np.int32),
    )
    stems, nothing = np.array([0, 1, 2, 3, 3, 4], np.int32), SoftLinks.certain(np.zeros(0, int))

    def emissions(own_cells, leave_out):
        links = SoftLinks.certain(np.array([*own_cells, 14, 16, 23, 25]))
        counts = PairCounts.of([links.completed(grid, True).tally()], 6, 6)
        levels = [backoff.Level.of(counts.renamed(n, n), n, n) for n in (names, stems)]
        own = SoftLinks.certain(np.array(own_cells)).completed(first, True) if leave_out else None
        return backoff.emissions(levels, first, nothing, own)[0].reshape(3, 3)[1:, 1:]

    straight, crossed = [4, 8], [5, 7]
    assert emissions(straight, True) == pytest.approx(emissions(crossed, True), rel=1e-5)
    assert emissions(crossed, True).argmax(axis=0).tolist() == [0, 1]
    assert emissions(crossed, False)[0, 1] > 10 * emissions(crossed, True)[0, 1]


def test_back_off_gives_a_distribution_over_the_vocabulary():
    pairs = [([2, 3], [2, 3]), ([2, 4], [4, 2]), ([5, 3], [3, 5])]
    links = SoftLinks.certain(np.array([4, 8, 14, 23, 25]))
    counts = PairCounts.of([links.completed(plain.grid_of(*pairs), True).tally()], 6, 6)
    stems = [np.arange(6, dtype=np.int32), np.array([0, 1, 2, 3, 3, 2], np.int32)]
    levels = [backoff.Level.of(counts.renamed(n, n), n, n) for n in stems]
    everything = plain.grid_of(([UNSEEN, 2, 3, 4, 5], [UNSEEN, 2, 3, 4, 5]))
    forward, reverse = backoff.emissions(
        levels, everything, SoftLinks.certain(np.zeros(0, int)), None
    )
    assert forward.reshape(6, 6)[:, 1:].sum(axis=1) == pytest.approx(1, abs=1e-5)
    assert reverse.reshape(6, 6)[1:].sum(axis=0) == pytest.approx(1, abs=1e-5)
