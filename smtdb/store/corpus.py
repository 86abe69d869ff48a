"""Reading the stored corpus for training."""

import numpy as np

from smtdb.arrays import Corpus, Sentences, Vocabulary, starts_of
from smtdb.limits import MAX_TOKENS
from smtdb.store.database import Store


def is_trainable(source: str, target: str) -> bool:
    return all(side and side.count(" ") < MAX_TOKENS for side in (source, target))


def load(store: Store) -> Corpus:
    """Every stored pair. One that training skips keeps its place, and is empty on both sides."""
    source_vocabulary, target_vocabulary = Vocabulary(), Vocabulary()
    ids: list[int] = []
    sources, targets = [source_vocabulary.encode([])], [target_vocabulary.encode([])]
    for rows in store.batches("SELECT id, source, target FROM sentence_pairs ORDER BY id"):
        ids += [row[0] for row in rows]
        pairs = [(f, e) if is_trainable(f, e) else ("", "") for _, f, e in rows]
        sources.append(source_vocabulary.encode([f for f, _ in pairs]))
        targets.append(target_vocabulary.encode([e for _, e in pairs]))
    numbers = np.array(ids, np.int64)
    return Corpus(numbers, _join(sources), _join(targets), source_vocabulary, target_vocabulary)


def _join(parts: list[Sentences]) -> Sentences:
    lengths = np.concatenate([np.diff(part.starts) for part in parts])
    return Sentences(np.concatenate([part.words for part in parts]), starts_of(lengths))
