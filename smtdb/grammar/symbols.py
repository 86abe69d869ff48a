r"""How the sides of a rule are written in `hiero_rules`.

A gap is `[LABEL,n]`, where n counts the gaps from 1 in source order. A word that would read as a
gap gets a backslash before it: the word `[X,1]` is written `\[X,1]`, and that word `\\[X,1]`.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

PLAIN = "X"  # the label of a side that has no trees

_GAP = re.compile(r"(\\*)\[([^ ]+),([1-9][0-9]{0,8})\]")


class Gap(NamedTuple):
    label: str
    number: int

    def __str__(self) -> str:
        return f"[{self.label},{self.number}]"


Symbol = str | Gap


def escape(word: str) -> str:
    return "\\" + word if word.endswith("]") and _GAP.fullmatch(word) else word


@lru_cache(1 << 12)
def parse_symbol(text: str) -> Symbol:
    match = _GAP.fullmatch(text) if text.endswith("]") else None
    if match is None:
        return text
    return text[1:] if match[1] else Gap(match[2], int(match[3]))


def parse(side: str) -> list[Symbol]:
    """The words, unescaped, and the gaps of a rule's `source` or `target`."""
    return [parse_symbol(text) for text in side.split(" ") if text]


def write(symbols: Iterable[Symbol]) -> str:
    return " ".join(str(s) if isinstance(s, Gap) else escape(s) for s in symbols)


def join_labels(source: str, target: str) -> str:
    """A rule's `lhs`. A slash inside a label, as in `S/NP`, is written `%2F`."""
    labels = [source] if source == target else [source, target]
    return "/".join(label.replace("%", "%25").replace("/", "%2F") for label in labels)


def split_labels(lhs: str) -> tuple[str, str]:
    """The source label and the target label of an `lhs`."""
    labels = [label.replace("%2F", "/").replace("%25", "%") for label in lhs.split("/", 1)]
    return labels[0], labels[-1]


def tree_token(text: str) -> str:
    """A word or a label as Penn brackets can hold it."""
    return text.replace("(", "-LRB-").replace(")", "-RRB-")


def fill_tree(tree: str, leaves: Iterable[str]) -> str:
    """A rule's `tree`, with a text in place of each leaf. Leaf k stands for target symbol k.

    Give `tree_token(word)` for a word, and for a gap the tree of the rule that fills it.
    """
    remaining = iter(leaves)
    pieces = []
    for piece in tree.split(" "):
        closers = piece[len(piece.rstrip(")")) :]
        pieces.append(piece if piece.startswith("(") else next(remaining, "") + closers)
    return " ".join(pieces)
