"""The inverse of tokenising: which tokens touch.

Habits are learnt from the target text, so French gets its space before `?` and German its „…“
with no rules for either. A mark that the corpus lacks is spaced by its Unicode category.
"""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from smtdb.text.scripts import is_unspaced, is_word
from smtdb.text.tokenizer import token_spans

BEFORE, AFTER = "before", "after"
STOPS = frozenset([*".,;:!?…%‰।॥،؛؟۔։።", "..."])
STRAIGHT_QUOTES = ('"', "'")
_GAPS = ("", " ", "\u00a0", "\u202f")

Habits = Mapping[tuple[str, str], str]  # (mark, BEFORE or AFTER): the gap there


def is_mark(token: str) -> bool:
    return unicodedata.category(token[0])[0] in "PS" and not any(map(str.isalnum, token))


def count_gaps(texts: Iterable[str]) -> Counter[tuple[str, str, str]]:
    """How often each (mark, side, gap) lies between a punctuation mark and a word."""
    counts: Counter[tuple[str, str, str]] = Counter()
    for text in texts:
        previous, previous_end = "", 0
        for start, end in token_spans(text):
            token = text[start:end]
            if previous and is_word(previous) != is_word(token):
                mark, side = (token, BEFORE) if is_word(previous) else (previous, AFTER)
                gap = text[previous_end:start]
                if len(mark) <= 3 and is_mark(mark) and mark not in STRAIGHT_QUOTES:
                    counts[mark, side, gap if gap in _GAPS else " "] += 1
            previous, previous_end = token, end
    return counts


def gaps_between(tokens: Sequence[str], habits: Habits) -> list[str]:
    """The white space before each token."""
    gaps, after_previous = [], ""
    open_quotes: set[str] = set()
    for position, token in enumerate(tokens):
        if token not in STRAIGHT_QUOTES:
            before, after = _usual_sides(token)
            before = habits.get((token, BEFORE), before)
            after = habits.get((token, AFTER), after)
        elif token not in open_quotes and _opens_quote(tokens, position):
            open_quotes.add(token)
            before, after = " ", ""
        else:
            open_quotes.discard(token)
            before, after = "", " "
        gaps.append(max(before, after_previous) if before and after_previous else "")
        after_previous = after
    return gaps


def _opens_quote(tokens: Sequence[str], position: int) -> bool:
    if position == 0 or tokens[position] in tokens[position + 1 : position + 200]:
        return True
    previous = tokens[position - 1]
    is_possessive = tokens[position] == "'" and previous.endswith("s")
    is_last = not any(map(is_word, tokens[position + 1 : position + 3]))
    return not (is_possessive or is_last or previous.isdigit())


def _usual_sides(token: str) -> tuple[str, str]:
    if is_unspaced(token):
        return "", ""
    if not is_mark(token):
        return "" if token[0] in "'’" else " ", "" if token[-1] in "'’" else " "
    category = unicodedata.category(token[0])
    if token in STOPS or category in ("Pe", "Pf"):
        return "", " "
    if token in "¿¡$£¥#" or category in ("Ps", "Pi"):
        return " ", ""
    return ("", "") if token in "/\\_" else (" ", " ")
