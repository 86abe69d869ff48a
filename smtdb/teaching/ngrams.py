"""Teaching the language model.

An exact re-estimate would change nearly every n-gram. So only those of taught targets change: each
gains a part of the probability that training left to other words,

    p(w | h) = trained(w | h) + (1 − trained(w | h)) · SHARE · t(hw) / (step(t(h)) + DOUBT)

where t counts taught n-grams. `step` rounds up to a power of √2, so a context's other n-grams are
rewritten only now and then. The values depend on the counts alone, and not on the lessons' order.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

from smtdb.lm.ngrams import BEGIN, END, MARKERS, UNKNOWN, spelling
from smtdb.store import lm, taught, taught_ngrams
from smtdb.store.database import Store
from smtdb.store.taught_ngrams import PLACES, Gram, State

LONGEST = 4
SHARE = 0.5
DOUBT = 2.0
UNIGRAM_DOUBT = 200.0

_NO_UNKNOWN_WORD = -100.0  # log10, in a model that does not list <unk>

Words = tuple[str, ...]


def catch_up(store: Store) -> None:
    """Teach every lesson to a language model that is new."""
    names = lm.names(store)
    if names and taught_ngrams.state(store) is None:
        taught_ngrams.begin(store, names[0])
        count(store, [lesson.target_tokens for lesson in taught.history(store)], 1)


def count(store: Store, targets: Sequence[Sequence[str]], sign: int) -> None:
    """Add the targets' n-grams, or with a `sign` of −1 take them away."""
    state = taught_ngrams.state(store)
    if state is None or not targets:
        return
    seen = _ngrams(targets, min(lm.require(store, state.name).max_n, LONGEST))
    before = _look_up(store, state, seen)
    times = {words: max(gram.times + sign * seen[words], 0) for words, gram in before.items()}
    times[()] = tokens = max(state.tokens + sign * sum(len(target) + 1 for target in targets), 0)
    for context in list(times):
        earlier = before[context].times if context else state.tokens
        if earlier and _step(earlier) != _step(times[context]):
            for gram in taught_ngrams.following(store, " ".join(context)):
                before.setdefault((*context, gram.word), gram)
    changes = [
        (gram, _estimated(gram, times.get(words, gram.times), times[words[:-1]]))
        for words, gram in before.items()
    ]
    taught_ngrams.save(store, state, changes, tokens)


def _ngrams(targets: Iterable[Sequence[str]], longest: int) -> Counter[Words]:
    marked = ((MARKERS[BEGIN], *map(spelling, target), MARKERS[END]) for target in targets)
    return Counter(
        words[start : start + n]
        for words in marked
        for n in range(1, longest + 1)
        for start in range(len(words) - n + 1)
    )


def _look_up(store: Store, state: State, seen: Iterable[Words]) -> dict[Words, Gram]:
    """Each n-gram as it stands. One that is not listed has the value that backing off gives it."""
    unknown = taught_ngrams.listed(store, state.name, MARKERS[UNKNOWN]) or [_NO_UNKNOWN_WORD]
    grams: dict[Words, Gram] = {}
    backoffs: dict[Words, float] = {}
    for words in sorted(seen, key=len):
        context = " ".join(words[:-1])
        row = taught_ngrams.listed(store, state.name, " ".join(words))
        backoffs[words] = row[1] if row else 0.0
        if row:
            trained = row[0]
        elif context:
            trained = round(backoffs[words[:-1]] + grams[words[1:]].trained_log10_prob, PLACES)
        else:
            trained = unknown[0]
        stored = taught_ngrams.find(store, context, words[-1]) if row else None
        grams[words] = stored or Gram(context, words[-1], 0, trained, row is None, trained)
    return grams


def _step(times: int) -> float:
    return float(2 ** (math.ceil(2 * math.log2(times)) / 2)) if times else 0.0


def _estimated(gram: Gram, times: int, context_times: int) -> Gram:
    if not times or gram.word == MARKERS[BEGIN]:
        return gram._replace(times=times, log10_prob=gram.trained_log10_prob)
    trained = 10 ** min(gram.trained_log10_prob, 0.0)
    doubt = DOUBT if gram.context else UNIGRAM_DOUBT
    probability = trained + (1 - trained) * SHARE * times / (_step(context_times) + doubt)
    return gram._replace(times=times, log10_prob=round(math.log10(probability), PLACES))
