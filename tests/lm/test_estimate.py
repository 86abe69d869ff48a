import math
from collections import Counter, defaultdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lm.in_memory import pack

from smtdb.arrays import Vocabulary
from smtdb.lm.estimate import FIXED_DISCOUNTS, discounts_for, estimate

texts = st.lists(
    st.lists(st.sampled_from("abcde"), min_size=1, max_size=7), min_size=1, max_size=40
)


def estimated(sentences, order):
    vocabulary = Vocabulary()
    return estimate(vocabulary.encode([" ".join(s) for s in sentences]), vocabulary.words, order)


def listed(model):
    return {
        tuple(model.vocabulary[word] for word in words): (probability, backoff)
        for grams in model.orders
        for words, probability, backoff in zip(
            *(column.tolist() for column in grams[:3]), strict=True
        )
    }


def plain_kneser_ney(sentences, order, discounts):
    """The textbook recursion, over dictionaries."""
    marked = [("<s>", *sentence, "</s>") for sentence in sentences]
    seen = Counter(
        s[i : i + n] for s in marked for n in range(1, order + 1) for i in range(len(s) - n + 1)
    )
    left = Counter(gram[1:] for gram in seen)
    after = defaultdict(dict)
    for gram in seen.keys() - {("<s>",)}:
        raw = len(gram) == order or gram[0] == "<s>"
        after[gram[:-1]][gram[-1]] = seen[gram] if raw else left[gram]

    def probability(context, word):
        lower = probability(context[1:], word) if context else 1 / (len(after[()]) + 1)
        if context not in after:
            return lower
        counts, discount = after[context], (0, *discounts[len(context)])
        freed = sum(discount[min(count, 3)] for count in counts.values())
        own = counts.get(word, 0)
        return (own - discount[min(own, 3)] + freed * lower) / sum(counts.values())

    return seen, probability


@given(texts, st.integers(1, 6), st.lists(st.sampled_from("abcdez"), max_size=8))
def test_it_agrees_with_the_textbook_recursion(sentences, order, unseen):
    model, discounts = estimated(sentences, order)
    seen, probability = plain_kneser_ney(sentences, order, discounts)
    assert listed(model).keys() == {*seen, ("<unk>",)}
    for sentence in (sentences[0], unseen):
        words = ("<s>", *sentence, "</s>")
        expected = sum(
            math.log10(probability(words[max(0, k - order + 1) : k], words[k]))
            for k in range(1, len(words))
        )
        assert pack(model).log10_sentence(sentence) == pytest.approx(expected, abs=1e-4)


@given(texts, st.integers(1, 4))
def test_the_words_after_each_context_sum_to_one(sentences, order):
    grams = listed(estimated(sentences, order).ngrams)

    def log10(gram):
        return (
            grams[gram][0] if gram in grams else grams.get(gram[:-1], (0, 0))[1] + log10(gram[1:])
        )

    words = [gram for gram in grams if len(gram) == 1 and gram != ("<s>",)]
    for context in [(), *(gram for gram in grams if len(gram) < order)]:
        assert sum(10 ** log10(context + word) for word in words) == pytest.approx(1, abs=1e-5)


def test_discounts_follow_from_the_counts_of_counts():
    # t = 10, 5, 2, 1, so Y = 1/2.
    counts = np.repeat([1, 2, 3, 4, 9], [10, 5, 2, 1, 3])
    assert discounts_for(counts) == pytest.approx((0.5, 1.4, 2.0))


@pytest.mark.parametrize(
    "counts", [[1, 1, 1], [2, 2, 4, 4], [1, 1, 3], [1, 2, *[3] * 20], [1, 1, 2, 3, *[4] * 20]]
)
def test_undefined_or_negative_discounts_are_fixed(counts):
    assert discounts_for(np.array(counts)) == FIXED_DISCOUNTS


def test_one_word_gives_a_model_as_long_as_its_sentence():
    model = estimated([["a"]], 5).ngrams
    assert len(model.orders) == 3
    # a and </s> each keep half of their count of 1, and share the rest with <unk>.
    assert 10 ** listed(model)["a",][0] == pytest.approx(0.5 / 2 + 0.5 / 3)


def test_empty_sentences_count_for_nothing():
    assert listed(estimated([[], ["a"], []], 3).ngrams) == listed(estimated([["a"]], 3).ngrams)


def test_a_token_that_looks_like_a_marker_is_an_ordinary_word():
    odd = pack(estimated([["<s>", "x", "</s>"], ["<unk>", "\\<s>", "x"]], 3).ngrams)
    plain = pack(estimated([["a", "x", "b"], ["c", "d", "x"]], 3).ngrams)
    assert odd.log10_sentence(["<unk>", "\\<s>", "<s>", "</s>"]) == pytest.approx(
        plain.log10_sentence(["c", "d", "a", "b"])
    )


@given(texts)
def test_ngrams_come_in_the_order_of_their_text(sentences):
    keys = [(len(gram), " ".join(gram)) for gram in listed(estimated(sentences, 4).ngrams)]
    assert keys == sorted(keys)
