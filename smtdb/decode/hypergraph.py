"""The packed forest that every decoder builds.

A node is a set of hypotheses that the rest of the search cannot tell apart. An edge is one way to
make it: a phrase or rule, applied to the nodes that are its tails. A phrase has one tail, the
translation so far; a rule has one for each gap.
"""

from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints
from smtdb.compiled import in_place, inlined
from smtdb.decode.containers import Records, records, zeroed

NONE = -1

NODE = np.dtype([("score", "f8"), ("best_edge", "i4"), ("last_edge", "i4")])
EDGE = np.dtype(
    [
        ("score", "f8"),  # of the best derivation that ends in this edge
        ("head", "i4"),
        ("sibling", "i4"),  # the edge into the same head that was added before this one
        ("option", "i4"),  # NONE for the empty hypothesis, which has no words
        ("first_tail", "i4"),
        ("arity", "i4"),
    ],
    align=True,
)
SIZES = np.dtype([("nodes", "i8"), ("edges", "i8"), ("tails", "i8")])

MADE, RECOMBINED, KEPT = range(3)  # the columns of a search's counts; the rest were pruned


class Hypergraph(NamedTuple):
    nodes: Records
    edges: Records
    tails: Ints
    sizes: Records  # one record: how much of each array is in use

    @classmethod
    def with_room(cls, edges: int, arity: int) -> "Hypergraph":
        sizes = zeroed(1, SIZES)
        tails = np.empty(edges * max(arity, 1), np.int32)
        return cls(records(edges, NODE), records(edges, EDGE), tails, sizes)


@inlined
def is_full(graph: Hypergraph) -> bool:
    return bool(graph.sizes[0].edges == graph.edges.shape[0])


@inlined
def add_edge(graph: Hypergraph, head: int, option: int, arity: int, score: float) -> int:
    """Add an edge, and its head if that is the next new node. Gives the place for its tails."""
    sizes, node = graph.sizes[0], graph.nodes[head]
    if head == sizes.nodes:
        sizes.nodes += 1
        node.last_edge = NONE
    if node.last_edge == NONE or score > node.score:
        node.score = score
        node.best_edge = sizes.edges
    edge = graph.edges[sizes.edges]
    edge.score, edge.head, edge.sibling = score, head, node.last_edge
    edge.option, edge.first_tail, edge.arity = option, sizes.tails, arity
    node.last_edge = sizes.edges
    sizes.edges += 1
    sizes.tails += arity
    return int(edge.first_tail)


def outside_scores(graph: Hypergraph, goal: int) -> Floats:
    """For each node, the score of the best derivation through it, less the node's own.

    It is -inf at a dead end. A node's edges must all be older than those that use it.
    """
    outside = np.full(int(graph.sizes[0]["nodes"]), -np.inf)
    outside[goal] = 0.0
    _push_down(graph, outside)
    return outside


@in_place
def _push_down(graph: Hypergraph, outside: Floats) -> None:
    for number in range(graph.sizes[0].edges - 1, -1, -1):
        edge = graph.edges[number]
        for place in range(edge.first_tail, edge.first_tail + edge.arity):
            tail = graph.tails[place]
            through = outside[edge.head] + edge.score - graph.nodes[tail].score
            outside[tail] = max(outside[tail], through)
