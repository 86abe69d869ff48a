"""Kinds of characters, as pieces of `regex` patterns."""

import regex

# Scripts that put no spaces between words, for use inside [...].
UNSPACED = (
    r"\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}\p{Tibetan}\u30fc\uff70"
)
LETTER = rf"[[\p{{L}}\p{{N}}]--[{UNSPACED}]]"  # or digit, of a script with spaces
# White space, control characters, and invisible marks of direction.
BLANK = r"\s\p{Cc}\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff\u00ad"

_UNSPACED = regex.compile(rf"[{UNSPACED}\u3001-\u303f\u30fb\uff01-\uff0f\uff1a-\uff1f]")


def is_unspaced(token: str) -> bool:
    """Whether the token is a character, or a punctuation mark, of a script with no spaces."""
    return token >= "\u0e00" and _UNSPACED.match(token) is not None


def is_word(token: str) -> bool:
    return token[:1].isalnum()
