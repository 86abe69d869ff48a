"""Bringing a loaded language model up to date with what was taught.

Other threads may be searching the last result, so it is never changed. Copying it for each lesson
would be slow, so two copies take turns: the one that nobody reads any more is given the n-grams
that it has missed.
"""

from dataclasses import dataclass

from smtdb.lm.growing import GrowingLM
from smtdb.lm.packed import PackedLM
from smtdb.store import taught_ngrams
from smtdb.store.database import Store
from smtdb.store.failures import damaged
from smtdb.store.taught_ngrams import State


@dataclass
class _Copy:
    model: GrowingLM
    revision: int


@dataclass(frozen=True, kw_only=True)
class _TaughtLM(PackedLM):
    state: State
    own: _Copy
    spare: _Copy | None

    @property
    def numbers(self) -> dict[str, int]:
        return self.own.model.numbers


def updated(store: Store, name: str, model: PackedLM) -> PackedLM:
    """`model` is freshly loaded, or the last result. It is given back if nothing has changed."""
    with store.reading():
        state = taught_ngrams.state(store)
        if state and (state.name != name or not state.tokens):
            state = None
        if isinstance(model, _TaughtLM):
            if state == model.state:
                return model
            if not state or state.epoch != model.state.epoch:
                model = model.own.model.packed  # a copy cannot give n-grams back
        try:
            return _advanced(store, model, state) if state else model
        except (AttributeError, TypeError, ValueError) as failure:
            raise damaged(store.path, f"in taught_ngrams, {failure}") from failure


def _advanced(store: Store, model: PackedLM, state: State) -> PackedLM:
    last = model if isinstance(model, _TaughtLM) else None
    copy = last.spare if last and last.spare and not last.spare.model.is_lent else None
    news = _news(store, copy.revision) if copy else []
    if copy is None or copy.revision > state.revision or len(news) > copy.model.room:
        news = _news(store, -1)
        copy = _Copy(GrowingLM(last.own.model.packed if last else model, len(news)), -1)
    grown, copy.revision = copy.model, state.revision
    grown.put(news)
    spare = last.own if last else None
    return _TaughtLM(**vars(grown.lend()), state=state, own=copy, spare=spare)


def _news(store: Store, revision: int) -> list[tuple[list[str], float]]:
    return [
        ([*context.split(" "), word] if context else [word], log10_prob)
        for context, word, log10_prob in taught_ngrams.since(store, revision)
    ]
