"""The rule for text that is already tokenised."""

import re

# A line feed cannot be in a line, but a table's cell or a caller's string can hold one.
_TOKEN = re.compile(r"[^ \t\r\n]+")


def split_tokens(line: str) -> list[str]:
    """Split at ASCII spaces, tabs and line ends, and change nothing else."""
    return _TOKEN.findall(line)


def token_spans(line: str) -> list[tuple[int, int]]:
    """Where each token of `split_tokens` begins and ends."""
    return [match.span() for match in _TOKEN.finditer(line)]
