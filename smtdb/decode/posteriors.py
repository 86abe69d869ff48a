"""How much of the probability of all a hypergraph's derivations passes through each edge."""

import numpy as np

from smtdb.arrays import Floats
from smtdb.compiled import in_place
from smtdb.decode.hypergraph import Hypergraph


def edge_posteriors(graph: Hypergraph, goal: int, sharpness: float) -> Floats:
    """Inside-outside, with p(derivation) ∝ exp(sharpness × score).

    A node's edges must all be older than those that use it.
    """
    sizes = graph.sizes[0]
    mass, flow = np.zeros(int(sizes["nodes"])), np.zeros(int(sizes["nodes"]))
    posteriors = np.empty(int(sizes["edges"]))
    flow[goal] = 1.0
    _inside_outside(graph, sharpness, mass, flow, posteriors)
    return posteriors


@in_place
def _inside_outside(
    graph: Hypergraph, sharpness: float, mass: Floats, flow: Floats, posteriors: Floats
) -> None:
    """A node's `mass` is relative to its best derivation's, so nothing underflows."""
    for number in range(posteriors.shape[0]):
        edge = graph.edges[number]
        share = np.exp(sharpness * (edge.score - graph.nodes[edge.head].score))
        for place in range(edge.first_tail, edge.first_tail + edge.arity):
            share *= mass[graph.tails[place]]
        posteriors[number] = share
        mass[edge.head] += share
    for number in range(posteriors.shape[0] - 1, -1, -1):
        edge = graph.edges[number]
        posteriors[number] *= flow[edge.head] / mass[edge.head]
        for place in range(edge.first_tail, edge.first_tail + edge.arity):
            flow[graph.tails[place]] += posteriors[number]
