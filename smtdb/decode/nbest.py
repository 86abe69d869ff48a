"""The n best distinct translations in a hypergraph.

This is the lazy algorithm of Huang and Chiang (2005). Each node keeps a chain of its derivations,
best first, and a heap of candidates for the next. A candidate is an edge with one derivation of
each tail; its successors move one tail along its chain. A node skips a derivation whose words it
has already yielded, so no time goes on the many ways to cut one translation into phrases.
"""

from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints, Sentences
from smtdb.compiled import in_place, inlined, with_fields
from smtdb.decode.containers import Records, find_or_add, hash_table, mix, records, zeroed
from smtdb.decode.hypergraph import NONE, Hypergraph

_UNSOUGHT = -2  # unlike NONE, which says that there is no such derivation
_BASE = 0x2545F4914F6CDD1D  # of the polynomial that hashes a string of words

_DERIVATION = np.dtype(
    [
        ("score", "f8"),
        ("text", "i8"),  # the hash of its words
        ("shift", "i8"),  # _BASE to the power of their number
        ("edge", "i4"),
        ("first_child", "i4"),
        ("pivot", "i4"),  # successors move this tail or a later one, so that none is made twice
        ("next", "i4"),
        ("left", "i4"),  # its children in the node's skew heap
        ("right", "i4"),
    ]
)
_CHAIN = np.dtype([("first", "i4"), ("last", "i4"), ("heap", "i4"), ("popped", "i4")])
_USED = np.dtype([("derivations", "i8"), ("children", "i8"), ("steps", "i8"), ("words", "i8")])
_FRAME = np.dtype([("derivation", "i4"), ("step", "i4"), ("symbol", "i4")])


class Targets(NamedTuple):
    """The target side of each option. The symbol -1 - k stands for the words of tail k."""

    symbols: Ints
    starts: Ints
    after_tail: bool  # phrases: the symbols follow the words of the only tail


class Derivations(NamedTuple):
    scores: Floats
    edges: Sentences  # each derivation's edges, top down and in target order
    parents: Ints  # for each of those edges, the place of the one above it, or NONE
    words: Sentences
    makers: Ints  # for each word, the place of the edge that wrote it


class _Work(NamedTuple):
    derivations: Records
    children: Ints
    chains: Records
    seen: Records
    waiting: Ints
    frames: Records
    used: Records


def best_derivations(graph: Hypergraph, goal: int, targets: Targets, n: int) -> Derivations:
    nodes = int(graph.sizes[0]["nodes"])
    arity = len(graph.tails) // len(graph.edges)
    room = 1024 if n == 1 else 2 * int(graph.sizes[0]["edges"]) + 128 * n
    while True:
        work = _Work(
            records(room, _DERIVATION),
            np.empty(room * arity, np.int32),
            with_fields(np.full(4 * nodes, _UNSOUGHT, np.int32).view(_CHAIN)),
            hash_table(room // 4),
            np.empty(nodes + 1, np.int32),
            records(nodes + 1, _FRAME),
            zeroed(1, _USED),
        )
        out = Derivations(
            np.empty(n),
            Sentences(np.empty(room, np.int32), np.zeros(n + 1, np.int64)),
            np.empty(room, np.int32),
            Sentences(np.empty(room, np.int32), np.zeros(n + 1, np.int64)),
            np.empty(room, np.int32),
        )
        found = _enumerate(graph, goal, targets, work, out)
        if found >= 0:
            edges, words = out.edges.part(0, found), out.words.part(0, found)
            parents, makers = out.parents[: len(edges.words)], out.makers[: len(words.words)]
            return Derivations(out.scores[:found], edges, parents, words, makers)
        room *= 4


@in_place
def _enumerate(
    graph: Hypergraph, goal: int, targets: Targets, work: _Work, out: Derivations
) -> int:
    """Gives how many derivations there are, up to the room in `out`, or -1 if `work` is full."""
    wanted, accepted = out.scores.shape[0], 0
    for found in range(wanted):
        work.waiting[0], depth = goal, 1
        while depth > 0:
            node = work.waiting[depth - 1]
            if 2 * accepted >= work.seen.shape[0] or not _has_room(graph, work, node, wanted > 1):
                return -1
            needed = _refill(graph, work, node, wanted > 1)
            if needed != NONE:
                work.waiting[depth] = needed
                depth += 1
            elif work.chains[node].heap == NONE:
                work.derivations[work.chains[node].last].next = NONE
                if node == goal:
                    return found
                depth -= 1
            elif _accept_best(graph, targets, work, node):
                accepted += 1
                depth -= 1
        best = work.chains[goal].last
        if not _write(graph, targets, work, best, out):
            return -1
        out.scores[found] = work.derivations[best].score
        out.edges.starts[found + 1] = work.used[0].steps
        out.words.starts[found + 1] = work.used[0].words
    return int(wanted)


@inlined
def _has_room(graph: Hypergraph, work: _Work, node: int, with_rivals: bool) -> bool:
    needed = 1 + graph.tails.shape[0] // graph.edges.shape[0]
    if with_rivals and work.chains[node].heap == _UNSOUGHT:
        edge = graph.nodes[node].last_edge
        while edge != NONE:
            needed += 1
            edge = graph.edges[edge].sibling
    return bool(work.used[0].derivations + needed <= work.derivations.shape[0])


@inlined
def _refill(graph: Hypergraph, work: _Work, node: int, with_rivals: bool) -> int:
    """Make a node's heap ready to pop. Gives a tail whose chain must grow first, or NONE."""
    chain = work.chains[node]
    if chain.heap == _UNSOUGHT:
        chain.heap = NONE
        best = graph.nodes[node].best_edge
        edge = graph.nodes[node].last_edge if with_rivals else best
        while edge != NONE:
            if edge != best:
                _offer(graph, work, edge, graph.edges[edge].score)
            edge = graph.edges[edge].sibling if with_rivals else NONE
        _offer(graph, work, best, graph.edges[best].score)  # last, so that it wins a tie
    if chain.popped >= 0:
        popped = work.derivations[chain.popped]
        edge = graph.edges[popped.edge]
        for k in range(popped.pivot, edge.arity):
            if work.derivations[work.children[popped.first_child + k]].next == _UNSOUGHT:
                return int(graph.tails[edge.first_tail + k])
        _offer_successors(graph, work, chain.popped)
        chain.popped = NONE
    if chain.heap != NONE:
        top = work.derivations[chain.heap]
        for k in range(graph.edges[top.edge].arity):
            if work.children[top.first_child + k] == _UNSOUGHT:
                tail = graph.tails[graph.edges[top.edge].first_tail + k]
                if work.chains[tail].first == _UNSOUGHT:
                    return int(tail)
                work.children[top.first_child + k] = work.chains[tail].first
    return NONE


@inlined
def _offer(graph: Hypergraph, work: _Work, edge: int, score: float) -> int:
    """Add a candidate to its node's heap. Its children are each tail's best, not yet sought."""
    used, chain = work.used[0], work.chains[graph.edges[edge].head]
    number = int(used.derivations)
    new = work.derivations[number]
    new.score, new.edge, new.first_child, new.pivot = score, edge, used.children, 0
    new.next, new.left, new.right = _UNSOUGHT, NONE, NONE
    for k in range(graph.edges[edge].arity):
        work.children[used.children + k] = _UNSOUGHT
    used.derivations += 1
    used.children += graph.edges[edge].arity
    chain.heap = _merge(work.derivations, number, int(chain.heap))
    return number


@inlined
def _offer_successors(graph: Hypergraph, work: _Work, number: int) -> None:
    old = work.derivations[number]
    arity = graph.edges[old.edge].arity
    for moved in range(old.pivot, arity):
        child = work.derivations[work.children[old.first_child + moved]]
        if child.next != NONE:
            score = old.score - child.score + work.derivations[child.next].score
            new = work.derivations[_offer(graph, work, old.edge, score)]
            new.pivot = moved
            for k in range(arity):
                work.children[new.first_child + k] = work.children[old.first_child + k]
            work.children[new.first_child + moved] = child.next


@inlined
def _merge(heap: Records, one: int, other: int) -> int:
    root, parent = NONE, NONE
    while True:
        if one == NONE or (other != NONE and heap[other].score > heap[one].score):
            one, other = other, one
        if parent == NONE:
            root = one
        else:
            heap[parent].left = one
        if other == NONE:
            return root
        parent, one = one, heap[one].right
        heap[parent].right = heap[parent].left


@inlined
def _length(graph: Hypergraph, targets: Targets, edge: int) -> int:
    option = graph.edges[edge].option
    if option == NONE:
        return 0
    return int(targets.starts[option + 1] - targets.starts[option] + targets.after_tail)


@inlined
def _symbol(graph: Hypergraph, targets: Targets, edge: int, place: int) -> int:
    if place < targets.after_tail:
        return -1
    start = targets.starts[graph.edges[edge].option]
    return int(targets.symbols[start + place - targets.after_tail])


@inlined
def _accept_best(graph: Hypergraph, targets: Targets, work: _Work, node: int) -> bool:
    """Pop a node's best candidate, and chain it unless its words are a repeat."""
    chain = work.chains[node]
    number = int(chain.heap)
    best = work.derivations[number]
    chain.popped = number
    chain.heap = _merge(work.derivations, int(best.left), int(best.right))
    best.text, best.shift = 0, 1
    for place in range(_length(graph, targets, best.edge)):
        symbol = _symbol(graph, targets, best.edge, place)
        if symbol >= 0:
            text, shift = mix(symbol, symbol), _BASE
        else:
            child = work.derivations[work.children[best.first_child - 1 - symbol]]
            text, shift = child.text, child.shift
        best.text = best.text * shift + text
        best.shift *= shift
    if find_or_add(work.seen, 1, mix(best.text, node), number) != number:
        return False
    if chain.first == _UNSOUGHT:
        chain.first = number
    else:
        work.derivations[chain.last].next = number
    chain.last = number
    return True


@inlined
def _write(graph: Hypergraph, targets: Targets, work: _Work, root: int, out: Derivations) -> bool:
    """Append a derivation's edges and words to `out`. False if they do not fit."""
    used, depth = work.used[0], 0
    work.frames[0].derivation, work.frames[0].symbol = root, 0
    while depth >= 0:
        if max(used.steps, used.words) == out.parents.shape[0]:
            return False
        frame = work.frames[depth]
        derivation = work.derivations[frame.derivation]
        if frame.symbol == 0:
            frame.step = used.steps
            out.edges.words[used.steps] = derivation.edge
            out.parents[used.steps] = work.frames[depth - 1].step if depth else NONE
            used.steps += 1
        if frame.symbol == _length(graph, targets, derivation.edge):
            depth -= 1
            continue
        symbol = _symbol(graph, targets, derivation.edge, frame.symbol)
        frame.symbol += 1
        if symbol >= 0:
            out.words.words[used.words], out.makers[used.words] = symbol, frame.step
            used.words += 1
        else:
            depth += 1
            work.frames[depth].derivation = work.children[derivation.first_child - 1 - symbol]
            work.frames[depth].symbol = 0
    return True
