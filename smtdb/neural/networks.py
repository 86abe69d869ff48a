"""The networks' parameters, and the text that they learn from.

Each target word has an *anchor*: the source position that it translates. The jump network scores
where the next anchor lies, and the joint network scores the word that is written there.
"""

from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints, Links, Sentences

# The first numbers of both vocabularies. HIDDEN stands for an earlier word that is not known yet.
RARE, BEFORE, AFTER, HIDDEN = range(4)
FIRST_WORD = 4
MOST_WORDS = 30_000  # a word's number must fit 15 bits of a search state

HISTORY = 3  # target words
LONGEST_JUMP = 12  # longer ones share its parameters


class JointNetwork(NamedTuple):
    source: Floats  # [word, unit]
    here: Floats  # [offset, unit]: gates of the source words round this anchor
    before: Floats  # and round the last one
    target: Floats
    history: Floats  # gates of the last target words
    output: Floats
    bias: Floats  # [word, 1]


class JumpNetwork(NamedTuple):
    source: Floats
    origin: Floats  # gates of the source words round where the jump starts
    landing: Floats
    passed: Floats  # gates of the words that it passes over, forwards and backwards
    distance: Floats
    output: Floats  # [1, unit]


class Examples(NamedTuple):
    source: Sentences
    target: Sentences
    anchors: Ints  # of the target words, counting from 1


def anchors_of(links: Links, target_starts: Ints) -> Ints:
    """Each target word's middle link. An unlinked word takes that of the next word that has one,
    or else of the last; in a pair with no links at all it is 0."""
    words, pairs = int(target_starts[-1]), np.arange(len(target_starts) - 1)
    linked = target_starts[pairs.repeat(np.diff(links.starts))] + links.target
    by_word = np.argsort(linked, kind="stable")
    counts = np.bincount(linked, minlength=words)
    middles = np.append(links.source[by_word], 0)[np.cumsum(counts) - (counts + 1) // 2]

    places, pair = np.arange(words), pairs.repeat(np.diff(target_starts))
    following = np.minimum.accumulate(np.where(counts, places, words)[::-1])[::-1]
    preceding = np.maximum.accumulate(np.where(counts, places, -1))
    donor = np.where(following < target_starts[pair + 1], following, preceding)
    return np.where(donor >= target_starts[pair], middles[donor], 0).astype(np.int32)


def commonest(words: Ints, vocabulary: list[str]) -> tuple[list[str], Ints]:
    """The words that get parameters, and each word's number. Those seen once are all RARE."""
    counts = np.bincount(words, minlength=len(vocabulary))
    kept = np.argsort(-counts, kind="stable")[: min(int((counts > 1).sum()), MOST_WORDS)]
    numbers = np.full(len(vocabulary), RARE, np.int32)
    numbers[kept] = FIRST_WORD + np.arange(len(kept))
    return [vocabulary[word] for word in kept.tolist()], numbers
