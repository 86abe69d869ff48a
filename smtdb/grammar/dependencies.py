"""From dependencies to constituents: each head with its dependents makes one.

A word is a node labelled with its part of speech, such as NOUN. A word that has dependents is also
the head of a node over all of them, labelled NOUNP.
"""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from smtdb.grammar.trees import Node, Tree

ROOT = -1


class Word(NamedTuple):
    tokens: list[str]  # more than one if its form has spaces, as in `10 000`
    tag: str
    head: int  # an index among the words, or ROOT


def depths_of(heads: Sequence[int]) -> list[int] | None:
    """How many arcs lie between each word and the root. None if the heads form a cycle."""
    depths = {ROOT: 0}
    for word in range(len(heads)):
        path = []
        while word not in depths:
            path.append(word)
            word = heads[word]
            if len(path) > len(heads):
                return None
        for steps, below in enumerate(reversed(path), 1):
            depths[below] = depths[word] + steps
    return [depths[word] for word in range(len(heads))]


def constituents(words: Sequence[Word]) -> Tree:
    """A dependent that other words cut off from its head is lifted to the head's own head.

    So every constituent is unbroken, also in a tree whose arcs cross.
    """
    places = [0, *accumulate(len(word.tokens) for word in words)]
    depths = depths_of([word.head for word in words]) or []
    waiting: dict[int, list[tuple[int, int]]] = {k: [] for k in range(ROOT, len(words))}
    nodes = [Node(word.tag, places[k], places[k + 1]) for k, word in enumerate(words)]
    for head in sorted(range(len(words)), key=depths.__getitem__, reverse=True):
        end_of = dict(waiting.pop(head))
        start_of = {end: start for start, end in end_of.items()}
        start, end = head, head + 1
        while start in start_of:
            start = start_of[start]
            del end_of[start]
        while end in end_of:
            end = end_of.pop(end)
        if end - start > 1:
            nodes.append(Node(words[head].tag + "P", places[start], places[end]))
        waiting[words[head].head] += [(start, end), *end_of.items()]
    if len(waiting[ROOT]) > 1:
        nodes.append(Node("ROOT", 0, places[-1]))
    return Tree.of([token for word in words for token in word.tokens], nodes)


def contracted(words: Sequence[Word], first: int, end: int, tokens: list[str]) -> list[Word]:
    """The words with those from `first` to `end` made one, as `zu dem` is written `zum`."""
    depths = depths_of([word.head for word in words]) or []
    highest = min(range(first, end), key=depths.__getitem__)
    merged = Word(tokens, "+".join(word.tag for word in words[first:end]), words[highest].head)

    def moved(head: int) -> int:
        return head if head < first else max(first, head - (end - first - 1))

    return [w._replace(head=moved(w.head)) for w in (*words[:first], merged, *words[end:])]
