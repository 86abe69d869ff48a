"""The language model feature: any number of packed models, asked one word at a time."""

from smtdb.arrays import Floats, Ints, Sentences
from smtdb.compiled import in_place, inlined
from smtdb.lm.automaton import LanguageModels, advance, follow
from smtdb.lm.ngrams import BEGIN, END


@inlined
def begin_state(lms: LanguageModels, lm: int) -> int:
    return follow(lms, lm, 1 + BEGIN)[1]


@inlined
def end_score(lms: LanguageModels, lm: int, state: int) -> float:
    return advance(lms, lm, state, END)[0]


@in_place
def score_sentences(
    lms: LanguageModels, sentences: Sentences, numbers: Ints, by_word: Floats, ends: Floats
) -> None:
    """Each model's log probability of each word, and of each sentence's end.

    `numbers[w, m]` is model m's number for word w.
    """
    for lm in range(lms.models.shape[0]):
        for sentence in range(ends.shape[0]):
            state = begin_state(lms, lm)
            for place in range(sentences.starts[sentence], sentences.starts[sentence + 1]):
                word = numbers[sentences.words[place], lm]
                by_word[place, lm], state = advance(lms, lm, state, word)
            ends[sentence, lm] = end_score(lms, lm, state)
