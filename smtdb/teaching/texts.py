"""A taught pair's text: checking it, and learning its capitals as training would."""

from collections.abc import Sequence

from smtdb.errors import InputError, LimitError
from smtdb.limits import MAX_TOKENS
from smtdb.store import settings, taught_words, text_habits
from smtdb.store.database import Store
from smtdb.store.taught import Link
from smtdb.store.taught_totals import SIDES
from smtdb.translation.text import load_pipeline


def checked(side: str, text: str) -> str:
    if not isinstance(text, str):
        raise InputError(f"the {side} is {type(text).__name__}, not text; give a string")
    try:
        text.encode()
    except UnicodeEncodeError:
        raise InputError(f"{text[:40]!a} is not valid text; give it as UTF-8") from None
    if "\0" in text:
        raise InputError(f"the {side} has a NUL character; remove it")
    return text.strip(" \t\r\n")


def tokens_of(store: Store, texts: Sequence[str]) -> tuple[list[str], list[str]]:
    pipeline = load_pipeline(store)
    both = pipeline.source_tokens(texts[0]), pipeline.target_tokens(texts[1])
    for side, tokens in zip(SIDES, both, strict=True):
        if not tokens:
            raise InputError(f"the {side} is empty; give a sentence and its translation")
        if len(tokens) > MAX_TOKENS:
            raise LimitError(
                f"the {side} has {len(tokens):,} tokens, and the limit is {MAX_TOKENS:,};"
                " teach it sentence by sentence"
            )
    return both


def fitting(links: Sequence[Link], source: Sequence[str], target: Sequence[str]) -> list[Link]:
    for i, j in links:
        if i not in range(len(source)) or j not in range(len(target)):
            raise InputError(
                f"the link {i}-{j} lies outside the pair's {len(source)} and {len(target)} tokens;"
                " write source-target, and count from 0"
            )
    return sorted({(int(i), int(j)) for i, j in links})


def count_forms(store: Store, texts: Sequence[str], sign: int) -> None:
    """Tell a raw model's truecaser how these words were written, or with −1 take that back."""
    if settings.get(store, "tokenized", True):
        return
    from smtdb.text.tokenizer import tokenize
    from smtdb.text.truecaser import FormCounter, folded

    for side, text in zip(SIDES, texts, strict=True):
        counter = FormCounter()
        counter.add(tokenize(text))
        rows = [(folded(f.text), f.text, sign * f.inside, sign * f.first) for f in counter.drain()]
        text_habits.add_forms(store, side, rows)
        if sign < 0:
            taught_words.drop_unseen_forms(store, side, [row[0] for row in rows])
