"""A parse tree as a flat list of constituents, and its binarisation."""

from typing import NamedTuple


class Node(NamedTuple):
    label: str
    start: int
    end: int  # half-open, in leaves


class Tree(NamedTuple):
    """`nodes` are in the order of their opening brackets. A failed parse has no nodes or leaves."""

    leaves: list[str]
    nodes: list[Node]

    @classmethod
    def of(cls, leaves: list[str], nodes: list[Node]) -> "Tree":
        """Of nodes over the same leaves, the higher must come first."""
        return cls(leaves, sorted(nodes, key=lambda node: (node.start, -node.end)))


def binarized(tree: Tree, direction: str) -> Tree:
    """Give each node at most two children, by adding nodes labelled `@` and its own label.

    From (NP a b c), `left` makes (NP (@NP a b) c), and `right` makes (NP a (@NP b c)).
    """
    if direction == "none":
        return tree
    added = []
    for (label, start, end), cuts in zip(tree.nodes, _cuts_between_children(tree), strict=True):
        if direction == "left":
            added += [Node(f"@{label}", start, cut) for cut in cuts[1:]]
        else:
            added += [Node(f"@{label}", cut, end) for cut in cuts[:-1]]
    return Tree.of(tree.leaves, tree.nodes + added)


def _cuts_between_children(tree: Tree) -> list[list[int]]:
    """A place between two leaves parts the children of the lowest node that covers both."""
    lowest: dict[int, int] = {}
    for index, node in enumerate(tree.nodes):
        lowest.update(dict.fromkeys(range(node.start + 1, node.end), index))
    cuts: list[list[int]] = [[] for _ in tree.nodes]
    for place, index in sorted(lowest.items()):
        cuts[index].append(place)
    return cuts
