"""Files of parse trees, in Penn brackets or CoNLL-U, and their fit to the sentences."""

from collections.abc import Iterable, Iterator
from itertools import chain, zip_longest
from os import PathLike
from typing import NamedTuple

from smtdb.errors import InputError
from smtdb.formats import conllu, penn
from smtdb.formats.lines import read_lines
from smtdb.grammar.trees import Tree

NO_TREE = Tree([], [])


class Parse(NamedTuple):
    line: int
    # Over the syntactic words; then, if it has multiword tokens, over the words as written.
    readings: list[Tree]


def read_parses(path: str | PathLike[str], encoding: str | None = None) -> Iterator[Parse]:
    """The first line that is not blank tells the format."""
    rest, head = read_lines(path, encoding), []
    for line in rest:
        head.append(line)
        if line.strip(" \t"):
            break
    first, lines = "".join(head).lstrip(" \t"), chain(head, rest)
    if first.startswith("("):
        yield from (Parse(line, [tree]) for line, tree in penn.read(path, lines))
    elif first.startswith("#") or "\t" in first:
        for sentence in conllu.read(path, lines):
            written = [sentence.tree(as_written=True)] if sentence.contractions else []
            yield Parse(sentence.line, [sentence.tree(), *written])
    else:
        problem = "it does not begin with a tree; give Penn brackets or CoNLL-U"
        raise InputError.at(path, len(head) or None, problem)


def trees_of(
    path: str | PathLike[str], sentences: Iterable[str], encoding: str | None = None
) -> Iterator[Tree]:
    """The tree of each sentence, whose tokens are joined by spaces.

    Leaves may differ from tokens in case only. A blank sentence needs no tree.
    """
    parses = read_parses(path, encoding)
    parse = next(parses, None)
    for number, sentence in enumerate(sentences, 1):
        if not sentence and (parse is None or parse.readings[0].leaves):
            yield NO_TREE
            continue
        if parse is None:
            problem = f"its trees end before sentence {number:,}; give one for each stored pair"
            raise InputError.at(path, None, problem)
        yield _fitting(path, parse, number, sentence.split(" "))
        parse = next(parses, None)
    if parse is not None:
        problem = "this tree comes after the last sentence; give one for each stored pair"
        raise InputError.at(path, parse.line, problem)


def _fitting(path: str | PathLike[str], parse: Parse, number: int, tokens: list[str]) -> Tree:
    if not parse.readings[0].leaves:
        return NO_TREE
    misfits = []
    for tree in parse.readings:
        place = _first_difference(tree.leaves, tokens)
        if place is None:
            return tree
        misfits.append((place, tree.leaves))
    place, leaves = max(misfits)
    leaf, token = (repr(w[place][:40]) if place < len(w) else "nothing" for w in (leaves, tokens))
    problem = (
        f"the tree's leaves differ from sentence {number:,}: word {place + 1} is {leaf} in the tree"
        f" and {token} in the sentence; train with --tokenized on the lines of `smtdb leaves`"
    )
    raise InputError.at(path, parse.line, problem)


def _first_difference(leaves: list[str], tokens: list[str]) -> int | None:
    for place, (leaf, token) in enumerate(zip_longest(leaves, tokens, fillvalue="")):
        if leaf != token and _plain(leaf) != _plain(token):
            return place
    return None


def _plain(word: str) -> str:
    return penn.unescape(word).casefold()
