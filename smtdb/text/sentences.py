"""Where sentences begin, among a paragraph's tokens."""

import unicodedata
from collections.abc import Sequence
from itertools import pairwise

from smtdb.text.protected import is_tag
from smtdb.text.scripts import is_unspaced, is_word

_ENDS = frozenset(".!?。！？｡।॥؟۔։።။។")
# Common in English, German, French, Spanish, Italian, Dutch or Russian, and rarely a last word.
_ABBREVIATIONS = frozenset(
    """
    mr mrs ms dr prof st mt jr sr sra srta mme mlle mm sig dott dhr mevr rev hon capt col lt sgt
    vs cf fig vol pp nr approx dept inc ltd co corp jan feb apr aug sep sept oct okt nov dec dez
    bzw ca vgl ggf evtl inkl zzgl bspw sog str abs abb hr fr tel mio mrd av avda ud uds bijv
    ул им см стр тов проф
    """.split()  # noqa: SIM905
)


def ends_sentence(tokens: Sequence[str], position: int) -> bool:
    """Whether this is a final mark, and not the dot of `Dr.`, `J.`, `U.S.` or German `3.`."""
    if tokens[position] != "." or position == 0:
        return tokens[position] in _ENDS
    word = tokens[position - 1].lower()
    if word.isdigit():
        return len(word) > 2
    if len(word) > 1 and "." not in word:
        return word not in _ABBREVIATIONS
    return not all(len(part) == 1 and part != part.upper() for part in word.split("."))


def first_words(tokens: Sequence[str]) -> list[int]:
    """The position of each sentence's first word, whose capital says nothing about the word."""
    if tokens and tokens[0].isalpha() and _ENDS.isdisjoint(tokens[:-1]):
        return [0]
    ends = [i for i, token in enumerate(tokens) if token in _ENDS and ends_sentence(tokens, i)]
    positions = []
    for start, end in pairwise([-1, *ends, len(tokens)]):
        for position in range(start + 1, end):
            token = tokens[position]
            if token.isalnum() or (any(map(str.isalnum, token)) and not is_tag(token)):
                positions.append(position)
                break
    return positions


def sentence_starts(tokens: Sequence[str], gaps: Sequence[str]) -> list[int]:
    """Where to cut a paragraph. `gaps[i]` is the white space before token i; a line break cuts."""
    starts, end = [0], None
    for position, token in enumerate(tokens):
        gap = gaps[position]
        if position and ("\n" in gap or (end is not None and _begins(tokens, position, end, gap))):
            starts.append(position)
        if token in _ENDS and ends_sentence(tokens, position):
            end = position
        elif is_word(token) or starts[-1] == position:
            end = None
    return starts


def _begins(tokens: Sequence[str], position: int, end: int, gap: str) -> bool:
    token = tokens[position]
    if token in _ENDS or token in ",;:" or token.startswith("</"):
        return False
    category = unicodedata.category(token[0])
    if not gap:
        return is_unspaced(tokens[end]) and position == end + 1 and category not in ("Pe", "Pf")
    following = tokens[position : position + 4]
    if category == "Pf" and tokens[position - 1] in _ENDS and "«" in tokens[max(0, end - 99) : end]:
        return False  # French sets a space before its closing quote
    return not next(filter(is_word, following), "")[:1].islower()
