"""Stacks: the hypotheses that have translated the same number of words, pruned together."""

from collections.abc import Callable

import numpy as np

from smtdb.arrays import Ints
from smtdb.compiled import inlined
from smtdb.decode.containers import (
    HEAP_ENTRY,
    find_or_add,
    hash_table,
    heap_pop,
    heap_push,
    mix,
    records,
)
from smtdb.decode.hypergraph import KEPT, Hypergraph
from smtdb.decode.hypotheses import (
    CUBE,
    GROUP,
    HYPOTHESIS,
    TALLY,
    Rules,
    Search,
    add_cubes,
    open_group,
)
from smtdb.decode.phrase_problem import PhraseProblem
from smtdb.decode.problem import MOST_HYPOTHESES, Forest, OutOfBudget

_NO_REFERENCE = np.zeros(0, np.int32)


def run(
    strategy: Callable[[Search], bool],
    problem: PhraseProblem,
    rules: Rules,
    *,
    budget: int = MOST_HYPOTHESES,
    stack_room: int = MOST_HYPOTHESES,
    reference: Ints = _NO_REFERENCE,
) -> Forest:
    """Run a search, and again with more room for as long as it gives False for want of that."""
    length, table, weights = problem.length, problem.table, problem.weights
    room = min(min(rules.beam + 32, 2048) * (length + 1), budget)
    while True:
        search = Search(
            Hypergraph.with_room(room, 1),
            table,
            problem.future,
            problem.longest,
            problem.lms,
            problem.neural,
            problem.opening,
            rules,
            weights.lm,
            weights.distortion,
            bool(table.orientations.any()),
            problem.rows.targets.words,
            reference,
            records(room, HYPOTHESIS),
            np.empty((room, len(weights.lm) + 1), np.int64),
            records(room, GROUP),
            np.empty((room, length + 1), np.uint8),
            records(room + length, CUBE),
            hash_table(min(room, stack_room)),
            records(2 * room + length, HEAP_ENTRY),
            np.zeros((length + 1, 3), np.int64),
            records(1, TALLY),
        )
        if strategy(search):
            break
        if room >= budget:
            raise OutOfBudget
        room = min(4 * room, budget)
    return Forest(search.graph, int(search.tally[0]["goal"]), search.counts, search.hypotheses)


@inlined
def open_stack(search: Search, stack: int) -> bool:
    """Gather the cubes that lead to a stack. False if out of room."""
    search.tally[0].cubes = 0
    search.tally[0].epoch += 1
    for group in range(search.tally[0].groups - 1, -1, -1):
        words = stack - search.hypotheses[search.groups[group].first].stack
        if words > search.longest:
            break
        if not add_cubes(search, group, words):
            return False
    return True


@inlined
def close_stack(search: Search, stack: int, first_node: int, end_node: int) -> None:
    """Keep the best `beam` that are within `threshold` of the best, and sort them into groups.

    Hypotheses compete on their score plus their future cost.
    """
    heap, size, tally = search.heap, 0, search.tally[0]
    for node in range(first_node, end_node):
        total = search.graph.nodes[node].score + search.hypotheses[node].future
        size = heap_push(heap, size, total, node)
    floor = heap[0].priority - search.rules.threshold
    tally.epoch += 1
    while size and search.counts[stack, KEPT] < search.rules.beam and heap[0].priority >= floor:
        node, size = heap[0].value, heap_pop(heap, size)
        hypothesis = search.hypotheses[node]
        hypothesis.kept = True
        search.counts[stack, KEPT] += 1
        signature = mix(hypothesis.coverage, hypothesis.end)
        number = find_or_add(search.known, tally.epoch, signature, tally.groups)
        if number == tally.groups:
            open_group(search, node)
        else:
            search.hypotheses[search.groups[number].last].next_member = node
            search.groups[number].last = node
