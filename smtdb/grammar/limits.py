"""Which rules are extracted."""

from typing import NamedTuple


class RuleLimits(NamedTuple):
    gaps: int
    source_words: int
    target_words: int
    source_symbols: int  # words and gaps together
    span: int  # the words on either side that a rule is cut from
    smallest_gap: int  # in source words
    adjacent_gaps: bool  # whether two gaps may touch in the source
    loose_gaps: bool  # whether a gap may begin or end with an unlinked word
    needs_link: bool  # False also admits rules of two or more gaps and no linked word
