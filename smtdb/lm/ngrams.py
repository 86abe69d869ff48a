"""A back-off language model as plain lists of n-grams, as in an ARPA file."""

import re
from typing import NamedTuple

from smtdb.arrays import Floats, Ints

MARKERS = ("<unk>", "<s>", "</s>")  # the first words of every language model's vocabulary
UNKNOWN, BEGIN, END = range(3)

_LIKE_A_MARKER = re.compile(r"\\*(?:<unk>|</?s>)")


def spelling(token: str) -> str:
    r"""How a token of users' text is written in a language model: `<s>` becomes `\<s>`."""
    return "\\" + token if token.endswith(">") and _LIKE_A_MARKER.fullmatch(token) else token


class Grams(NamedTuple):
    """The n-grams of one length, in any order."""

    words: Ints  # int32, a row of n for each n-gram
    log10_prob: Floats  # float32
    log10_backoff: Floats  # float32, and 0 where there is none
    # If known, the places among the shorter n-grams of each one without its last word, ascending,
    # and without its first. They spare packing a search.
    context: Ints | None = None
    suffix: Ints | None = None


class NGrams(NamedTuple):
    vocabulary: list[str]  # MARKERS, then each token's `spelling`
    orders: list[Grams]  # the unigrams first
