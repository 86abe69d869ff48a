"""From lists of n-grams to the cells of an automaton.

Each state is followed by the longer states that back off to it. So the contexts that end in the
same words lie together, and a sentence needs few pages of a large model.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from smtdb.arrays import Flags, Floats, Ints
from smtdb.compiled import in_place, with_fields
from smtdb.errors import LimitError
from smtdb.lm.automaton import (
    CELL,
    EXTENDS_LEFT,
    FREE,
    IS_STATE,
    KEY_BITS,
    LENGTH_SHIFT,
    SLOTS_SHIFT,
    home_slot,
    key_of,
)
from smtdb.lm.ngrams import Grams, NGrams
from smtdb.lm.paging import PAGE

_MISSING_UNIGRAM = -100.0  # log10, as in KenLM
_SCANNED = 4  # so few arcs need no spare slots
_MOST_SLOTS = (1 << KEY_BITS - SLOTS_SHIFT) - 2
_MOST_CELLS = 2**31 - 2**24  # with room for what is taught


class _Level(NamedTuple):
    """The n-grams of one length, in order of context, each tied to two of the level below."""

    word: Ints  # int32, like the next two
    context: Ints
    suffix: Ints
    log_prob: Floats
    backoff: Floats


class _Blocks(NamedTuple):
    """Where a level's arcs lie after their states, which are the n-grams of the level below."""

    offsets: Ints  # of each arc
    slots: Ints  # of each state
    sizes: Ints  # of each state with its arcs; 0 for an n-gram that is no state


class _Gap(Exception):
    """An n-gram's context or suffix is not listed, as in some pruned ARPA files."""


def pack(ngrams: NGrams) -> NDArray[Any]:
    words = len(ngrams.vocabulary)
    try:
        levels = _levels(ngrams.orders, words)
    except _Gap:
        levels = _levels(_without_gaps(ngrams.orders), words)
    root = _Blocks(levels[0].word, np.zeros(1, np.int32), np.array([1 + words], np.int32))
    states = _contexts_that_matter(levels)
    blocks = [root, *map(_blocks, levels[1:], states)]

    spans: list[Ints] = [np.zeros(len(levels[-1].word), np.int32)]  # with all longer states
    size = sum(int(block.sizes.sum(dtype=np.int64)) for block in blocks)
    if size > _MOST_CELLS:
        raise LimitError("the language model has too many n-grams to pack; lower --lm-order")
    for level, block in zip(levels[:0:-1], blocks[:0:-1], strict=True):
        spans.insert(0, block.sizes.copy())
        np.add.at(spans[0], level.suffix, spans[1])

    cells = np.zeros((size // PAGE + 1) * PAGE, CELL)
    cells["key"], cells["key"][0] = FREE, IS_STATE
    below: Ints = np.zeros(1, np.int32)
    free = root.sizes.copy()
    for length, (level, span) in enumerate(zip(levels, spans, strict=True), 1):
        own = blocks[length] if length < len(levels) else _Blocks(span, span, span)
        after, offsets = np.empty_like(span), blocks[length - 1].offsets
        _write(level, length, offsets, own, below, free, span, after, with_fields(cells))
        below, free = after, span
    return cells


def _natural(log10: Floats) -> Floats:
    return (np.clip(log10, -1e4, 1e4) * math.log(10)).astype(np.float32, copy=False)


def _levels(orders: list[Grams], words: int) -> list[_Level]:
    if orders[0].context is not None:
        return [_tied(grams, grams.context, grams.suffix) for grams in orders]
    unigrams = Grams(
        np.arange(words, dtype=np.int32)[:, None],
        np.full(words, _MISSING_UNIGRAM, np.float32),
        np.zeros(words, np.float32),
    )
    unigrams.log10_prob[orders[0].words[:, 0]] = orders[0].log10_prob
    unigrams.log10_backoff[orders[0].words[:, 0]] = orders[0].log10_backoff
    levels = [_tied(unigrams, *np.zeros((2, words), np.int32))]
    keys = [np.arange(words)]
    for grams in orders[1:]:
        context: Ints = grams.words[:, 0]
        for position, known in enumerate(keys[1:], 1):
            context = _find(known, context, grams.words[:, position])
        own = context.astype(np.int64) << 32 | grams.words[:, -1]
        by_key = np.argsort(own, kind="stable")
        below, context = levels[-1], context[by_key]
        grams = Grams(grams.words[by_key], grams.log10_prob[by_key], grams.log10_backoff[by_key])
        level = _tied(grams, context, _find(keys[-1], below.suffix[context], grams.words[:, -1]))
        filler = np.isnan(level.log_prob)
        backed_off = below.backoff[context[filler]] + below.log_prob[level.suffix[filler]]
        level.log_prob[filler] = backed_off
        levels.append(level)
        keys.append(own[by_key])
    return levels


def _tied(grams: Grams, context: Any, suffix: Any) -> _Level:
    word, *ties = (np.ascontiguousarray(a, np.int32) for a in (grams.words[:, -1], context, suffix))
    return _Level(word, ties[0], ties[1], _natural(grams.log10_prob), _natural(grams.log10_backoff))


def _find(keys: Ints, context: Ints, word: Ints) -> Ints:
    wanted = context.astype(np.int64) << 32 | word
    found = np.searchsorted(keys, wanted)
    if (found == len(keys)).any() or (keys[found] != wanted).any():
        raise _Gap
    return found


def _without_gaps(orders: list[Grams]) -> list[Grams]:
    """List each missing context and suffix, with NaN for the probability that back-off gives it."""
    orders = list(orders)
    for lower in range(len(orders) - 2, 0, -1):
        listed, longer = orders[lower], orders[lower + 1].words
        needed = np.concatenate([listed.words, longer[:, :-1], longer[:, 1:]])
        words, first = np.unique(needed, axis=0, return_index=True)
        row = np.minimum(first, len(listed.words))
        log10_prob = np.append(listed.log10_prob, np.nan)[row]
        orders[lower] = Grams(words, log10_prob, np.append(listed.log10_backoff, 0)[row])
    return orders


def _contexts_that_matter(levels: list[_Level]) -> list[Flags]:
    matters = [np.zeros(len(levels[-1].word), np.bool_)]
    for level, above in zip(levels[-2::-1], levels[:0:-1], strict=True):
        flags = level.backoff != 0
        flags[above.context] = True
        flags[above.suffix[matters[0]]] = True
        matters.insert(0, flags)
    return matters


def _blocks(level: _Level, is_state: Flags) -> _Blocks:
    arcs = np.bincount(level.context, minlength=len(is_state)).astype(np.int32)
    slots = np.where(arcs > _SCANNED, np.minimum(arcs + arcs // 2, _MOST_SLOTS), 0)
    blocks = _Blocks(np.empty_like(level.word), slots, slots + is_state)
    keys = np.empty(len(level.word), np.int64)
    _sort_keys(level, keys)
    _place_arcs(level, np.argsort(keys), blocks)
    return blocks


@in_place
def _sort_keys(level: _Level, keys: Ints) -> None:
    for k in range(keys.shape[0]):
        keys[k] = np.int64(level.context[k]) << KEY_BITS | key_of(level.word[k])


@in_place
def _place_arcs(level: _Level, order: Ints, blocks: _Blocks) -> None:
    """In order of key, each arc takes its home slot or the one after its predecessor's."""
    state, free = -1, 0
    for k in order:
        if level.context[k] != state:
            state, free = level.context[k], 0
        slot = max(free, home_slot(key_of(level.word[k]), blocks.slots[state]))
        blocks.offsets[k], free = slot, slot + 1
        blocks.sizes[state] = max(blocks.sizes[state], 1 + free)


@in_place
def _write(
    level: _Level,
    length: int,
    offsets: Ints,
    own: _Blocks,
    below: Ints,  # the state after each n-gram of the level below
    free: Ints,  # the next place for a state that backs off to it
    spans: Ints,  # these n-grams' spans, which become their `free`
    after: Ints,
    cells: Any,
) -> None:
    for k in range(after.shape[0]):
        after[k] = shorter = below[level.suffix[k]]
        if own.sizes[k]:
            after[k] = free[level.suffix[k]]
            free[level.suffix[k]] += spans[k]
            state = cells[after[k]]
            state.key = IS_STATE | own.slots[k] << SLOTS_SHIFT | length << LENGTH_SHIFT
            state.key |= EXTENDS_LEFT * (spans[k] > own.sizes[k])
            state.score, state.state = level.backoff[k], shorter
            spans[k] = after[k] + own.sizes[k]
        arc = cells[below[level.context[k]] + 1 + offsets[k]]
        arc.key, arc.score, arc.state = key_of(level.word[k]), level.log_prob[k], after[k]
