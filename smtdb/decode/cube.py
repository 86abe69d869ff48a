"""Cube pruning (Huang and Chiang 2007): fill each stack best first, from one queue.

Both axes of a cube are sorted, so its best cells lie near one corner. Every corner enters the
queue; taking a cell out lets its neighbours in; after `beam` cells the stack is full. A cell enters
on an estimate, and meets the language models only if it comes to the front.
"""

import numpy as np

from smtdb.arrays import Ints
from smtdb.compiled import in_place, inlined
from smtdb.decode import stacks
from smtdb.decode.containers import Record, Records, heap_pop, heap_push, heap_replace, records
from smtdb.decode.hypergraph import NONE, is_full
from smtdb.decode.hypotheses import Rules, Search, admit, begin, extend, reordered_score
from smtdb.decode.phrase_problem import PhraseProblem
from smtdb.decode.problem import Forest
from smtdb.decode.stacks import close_stack, open_stack

DEFAULT_BEAM = 400

# How much better than its estimate a phrase may score in context, in the language model's nats,
# and still be sure of its turn. More costs time; less loses good hypotheses.
_CONTEXT_ALLOWANCE = 4.0
_PRUNED_TO_SHOW = 16

_CELL = np.dtype([("score", "f8"), ("cube", "i4"), ("node", "i4"), ("rank", "i4"), ("exact", "i4")])


def search(problem: PhraseProblem, rules: Rules) -> Forest:
    weights = problem.weights

    def strategy(search: Search) -> bool:
        room = len(search.heap) + len(search.hypotheses)
        states = np.empty((room, search.states.shape[1]), np.int64)
        allowance = _CONTEXT_ALLOWANCE * float(np.abs([*weights.lm, *weights.neural]).sum())
        return _fill_stacks(search, records(room, _CELL), states, allowance)

    stack_room = rules.beam + _PRUNED_TO_SHOW
    return stacks.run(strategy, problem, rules, stack_room=stack_room)


@in_place
def _fill_stacks(search: Search, cells: Records, states: Ints, allowance: float) -> bool:
    for stack in range(begin(search) + 1, search.room.shape[1]):
        first_node = search.graph.sizes[0].nodes
        if not open_stack(search, stack):
            return False
        end_node = _fill_stack(search, cells, states, allowance)
        if end_node == NONE:
            return False
        close_stack(search, stack, first_node, end_node)
    return True


@inlined
def _fill_stack(search: Search, cells: Records, states: Ints, allowance: float) -> int:
    """Gives the end of the nodes that made the beam, or NONE if out of room."""
    heap, rules, size = search.heap, search.rules, 0
    for number in range(search.tally[0].cubes):
        corner = search.groups[search.cubes[number].group].first
        rank = search.cubes[number].first_option
        estimate = _new_cell(search, cells[number], number, corner, rank)
        size = heap_push(heap, size, estimate + allowance, number)
    used, pops, best, end_node = size, 0, -np.inf, 0
    most_pops = rules.beam + _PRUNED_TO_SHOW * rules.trace
    while size and pops < most_pops and heap[0].priority >= best - rules.threshold:
        number = heap[0].value
        cell = cells[number]
        cube, option = search.cubes[cell.cube], search.table.ranked[cell.rank]
        if not cell.exact:
            cell.score, cell.exact = extend(search, cube, cell.node, option, states, number), True
            heap_replace(heap, size, cell.score + cube.future, number)
            continue
        if is_full(search.graph):
            return NONE
        best, size, pops = max(best, heap[0].priority), heap_pop(heap, size), pops + 1
        search.tally[0].epoch += pops > rules.beam  # one that is only for show joins no other
        admit(search, cube, cell.node, option, cell.score, 0, states, number)
        if pops <= rules.beam:
            end_node = search.graph.sizes[0].nodes
        # Each cell has one way in: along its row, or down the first column.
        if cell.rank + 1 < cube.end_option:
            estimate = _new_cell(search, cells[used], cell.cube, cell.node, cell.rank + 1)
            size, used = heap_push(heap, size, estimate + allowance, used), used + 1
        below = search.hypotheses[cell.node].next_member
        if cell.rank == cube.first_option and below != NONE:
            estimate = _new_cell(search, cells[used], cell.cube, below, cell.rank)
            size, used = heap_push(heap, size, estimate + allowance, used), used + 1
    return end_node


@inlined
def _new_cell(search: Search, cell: Record, cube: int, node: int, rank: int) -> float:
    """Fill in a cell, and estimate its score plus future cost."""
    option = search.table.ranked[rank]
    cell.cube, cell.node, cell.rank, cell.exact = cube, node, rank, False
    score = reordered_score(search, search.cubes[cube], node, option)
    return float(score + search.table.options[option].estimate + search.cubes[cube].future)
