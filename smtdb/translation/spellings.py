"""From the word or phrase that a user types to the tokens that the tables hold."""

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Any

from smtdb.errors import InputError
from smtdb.grammar import symbols
from smtdb.store.database import Store
from smtdb.text.tokens import split_tokens

Cached = Callable[[Callable[[Store], Any]], Any]  # gives what a loader makes of the open model


def as_given(text: str) -> str:
    try:
        text.encode()
    except UnicodeEncodeError:
        raise InputError(f"{text!a} is not valid text; give it in UTF-8") from None
    return " ".join(split_tokens(text))


def tokenised(text: str, side: str, cached: Cached, *, is_rule: bool) -> str:
    """The text as training would have stored it. A rule's gaps stay whole."""
    from smtdb.translation.text import load_pipeline

    pipeline = cached(load_pipeline)
    tokenise = pipeline.source_tokens if side == "source" else pipeline.target_tokens
    if not is_rule:
        return " ".join(tokenise(text))
    parts: list[symbols.Symbol] = []
    for is_word, group in groupby(symbols.parse(text), lambda symbol: isinstance(symbol, str)):
        run = list(group)
        parts += tokenise(" ".join(map(str, run))) if is_word else run
    return symbols.write(parts)


def spellings(text: str, side: str, cached: Cached) -> Iterator[str]:
    """The forms to try, nearest first: as typed, tokenised, and then in other cases."""
    given = as_given(text)
    yield given
    tokens = tokenised(given, side, cached, is_rule=True)
    others = dict.fromkeys([tokens, _recased(tokens, str.lower), _recased(tokens, str.capitalize)])
    yield from (other for other in others if other != given)


def _recased(text: str, change: Callable[[str], str]) -> str:
    return symbols.write(change(s) if isinstance(s, str) else s for s in symbols.parse(text))
