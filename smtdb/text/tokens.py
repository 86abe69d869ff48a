"""Tokens, and the rule for text that is already tokenised."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

Output = tuple[Sequence[str], Iterable[tuple[int, int]]]  # a segment's target tokens and links

# A line feed cannot be in a line, but a table's cell or a caller's string can hold one.
_TOKEN = re.compile(r"[^ \t\r\n]+")


@dataclass(frozen=True)
class Segment:
    """A sentence as the decoder takes it, with what is needed to write its translation."""

    tokens: list[str]
    protected: frozenset[int] = frozenset()  # positions that the decoder must pass through
    written: list[str] = field(default_factory=list)  # each token as it stood in the text
    gaps: list[str] = field(default_factory=list)  # what lay before each token, and after the last


def split_tokens(line: str) -> list[str]:
    """Split at ASCII spaces, tabs and line ends, and change nothing else."""
    return _TOKEN.findall(line)


def joined_tokens(line: str) -> str:
    """The same tokens, with single spaces between them."""
    if "  " in line or not line.isprintable():
        return " ".join(split_tokens(line))
    return line.strip(" ")
