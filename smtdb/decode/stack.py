"""Stack decoding: score every way into a stack, then prune it by histogram and by threshold."""

import numpy as np

from smtdb.arrays import Ints
from smtdb.compiled import in_place, inlined
from smtdb.decode import stacks
from smtdb.decode.containers import heap_push, heap_replace
from smtdb.decode.hypergraph import NONE, is_full
from smtdb.decode.hypotheses import (
    PLACE_IN_REFERENCE,
    Rules,
    Search,
    admit,
    begin,
    extend,
    next_history,
)
from smtdb.decode.phrase_problem import PhraseProblem
from smtdb.decode.problem import Forest
from smtdb.decode.stacks import close_stack, open_stack

DEFAULT_BEAM = 200


def search(problem: PhraseProblem, rules: Rules) -> Forest:
    return stacks.run(exhaustively, problem, rules)


def force(
    problem: PhraseProblem,
    rules: Rules,
    reference: Ints,
) -> Forest:
    """Search only the derivations whose words are the reference."""
    rules = rules._replace(history=PLACE_IN_REFERENCE)
    return stacks.run(exhaustively, problem, rules, reference=reference)


def exhaustively(search: Search) -> bool:
    return _fill_stacks(search, search.states[:1].copy())


@in_place
def _fill_stacks(search: Search, states: Ints) -> bool:
    for stack in range(begin(search) + 1, search.room.shape[1]):
        first_node = search.graph.sizes[0].nodes
        if not (open_stack(search, stack) and _fill_stack(search, states)):
            return False
        close_stack(search, stack, first_node, search.graph.sizes[0].nodes)
    return True


@inlined
def _fill_stack(search: Search, states: Ints) -> bool:
    """Score every cell of every cube. What pruning is sure to drop is never stored."""
    worst, size, floor = search.heap, 0, -np.inf  # `worst` holds the best `beam` totals, negated
    for number in range(search.tally[0].cubes):
        cube = search.cubes[number]
        node = search.groups[cube.group].first
        while node != NONE:
            for rank in range(cube.first_option, cube.end_option):
                option = search.table.ranked[rank]
                history = next_history(search, cube, node, option)
                if history == NONE:
                    continue
                score = extend(search, cube, node, option, states, 0)
                total = score + cube.future
                if total < floor:
                    continue
                if is_full(search.graph):
                    return False
                new = search.graph.sizes[0].nodes
                if admit(search, cube, node, option, score, history, states, 0) == new:
                    if size < search.rules.beam:
                        size = heap_push(worst, size, -total, new)
                    else:
                        heap_replace(worst, size, -total, new)
                # Complete hypotheses all share one node, and n-best lists need its rivals.
                if cube.stack < search.room.shape[1] - 1 and size == search.rules.beam:
                    floor = max(floor, -worst[0].priority)
                floor = max(floor, total - search.rules.threshold)
            node = search.hypotheses[node].next_member
    return True
