"""Trees in Penn brackets: (S (NP (PRP I)) (VP (VBP agree))), on one line or on several."""

import re
from collections.abc import Iterable, Iterator
from os import PathLike

from smtdb.errors import InputError, LimitError
from smtdb.grammar.trees import Node, Tree
from smtdb.limits import MAX_NESTING

_PIECE = re.compile(r"\([ \t]*([^ \t()]*)|\)|[^ \t()]+")
_WRAPPERS = ("", "ROOT", "TOP")
_TRACE = "-NONE-"
_BRACKETS = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
_ESCAPE = re.compile("|".join(_BRACKETS), re.IGNORECASE)


def unescape(leaf: str) -> str:
    return _ESCAPE.sub(lambda match: _BRACKETS[match[0].upper()], leaf)


def read(path: str | PathLike[str], lines: Iterable[str]) -> Iterator[tuple[int, Tree]]:
    """Each tree with its first line. Traces are left out; `()` stands for a failed parse."""
    leaves: list[str] = []
    nodes: list[Node] = []
    open_nodes: list[int] = []
    began = 0
    for number, line in enumerate(lines, 1):
        for piece in _PIECE.finditer(line):
            if piece[1] is not None:
                began = began if open_nodes else number
                open_nodes.append(len(nodes))
                nodes.append(Node(piece[1], len(leaves), len(leaves)))
                if len(open_nodes) > MAX_NESTING:
                    problem = f"the tree is nested past the limit of {MAX_NESTING}"
                    raise LimitError.at(path, began, f"{problem}; check that its brackets close")
            elif not open_nodes:
                problem = f"{piece[0][:40]!r} lies outside any tree; check the brackets before it"
                raise InputError.at(path, number, problem)
            elif piece[0] != ")":
                if nodes[open_nodes[-1]].label != _TRACE:
                    leaves.append(unescape(piece[0]))
            else:
                index = open_nodes.pop()
                nodes[index] = nodes[index]._replace(end=len(leaves))
                if not open_nodes:
                    yield began, _tidied(path, began, leaves, nodes)
                    leaves, nodes = [], []
    if open_nodes:
        raise InputError.at(path, began, "the tree that begins here never ends; close its brackets")


def _tidied(path: str | PathLike[str], line: int, leaves: list[str], nodes: list[Node]) -> Tree:
    """Without the nodes over no words, and the one that only wraps the whole tree."""
    nodes = [node for node in nodes if node.end > node.start]
    while len(nodes) > 1 and nodes[0].label in _WRAPPERS and nodes[1][1:] == nodes[0][1:]:
        del nodes[0]
    if nodes and not nodes[0].label:
        nodes[0] = nodes[0]._replace(label="ROOT")
    if not all(node.label for node in nodes):
        raise InputError.at(
            path, line, "a bracket inside this tree has no label; write (LABEL ...)"
        )
    return Tree(leaves, nodes)
