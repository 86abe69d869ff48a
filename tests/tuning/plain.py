"""Random n-best lists, and slow, plain answers about them."""

import numpy as np
from sacrebleu.metrics import BLEU

from smtdb.arrays import Sentences, starts_of
from smtdb.tuning.bleu import References
from smtdb.tuning.pool import CandidateList, Pool


def sentences_of(word_lists):
    words = np.array([word for words in word_lists for word in words], np.int32)
    return Sentences(words, starts_of([len(words) for words in word_lists]))


def damaged(reference, random, rate):
    """The reference, with some words replaced, dropped or doubled."""
    words = []
    for word in reference:
        faults = [[int(random.integers(50))], [], [word, word]]
        words += faults[random.integers(3)] if random.random() < rate else [word]
    return words


def random_task(random, sentences, candidates):
    """References, and for each the word lists of some candidates."""
    references = [
        random.integers(50, size=random.integers(8, 16)).tolist() for _ in range(sentences)
    ]
    lists = [
        [damaged(reference, random, random.uniform(0.1, 0.7)) for _ in range(candidates)]
        for reference in references
    ]
    return references, lists


def pool_of(references, lists, features):
    return Pool.of(
        [
            CandidateList(
                np.array(rows, np.float32),
                References.of([reference]).statistics(sentences_of(candidates)),
            )
            for reference, candidates, rows in zip(references, lists, features, strict=True)
        ]
    )


def telling_features(references, lists, random):
    """Noise; the share of right words, hidden under that same noise; the length; more noise."""
    features = []
    for reference, candidates in zip(references, lists, strict=True):
        right = np.array(
            [np.isin(words, reference).sum() / (len(words) + 1) for words in candidates]
        )
        noise, other = random.normal(size=(2, len(candidates)))
        features.append(np.c_[noise, 10 * right - 2 * noise, list(map(len, candidates)), other])
    return features


def sacrebleu_of(totals):
    totals = [int(total) for total in totals]
    return BLEU.compute_bleu(totals[:4], totals[4:8], totals[4], totals[8], "exp").score


def plain_bleu(pool, weights):
    """The corpus BLEU of each sentence's best candidate."""
    lists = map(pool.sentence, range(len(pool.starts) - 1))
    return sacrebleu_of(sum(rows[np.argmax(features @ weights)] for features, rows in lists))
