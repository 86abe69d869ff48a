"""Filling a cell from its cubes: by cube pruning, or by scoring every combination."""

import numpy as np

from smtdb.compiled import in_place, inlined
from smtdb.decode.chart import boundaries
from smtdb.decode.chart.boundaries import append_child, append_word
from smtdb.decode.chart.structures import ARITY, LHS, Chart
from smtdb.decode.containers import Record, find_or_add, heap_pop, heap_push, heap_replace, mix
from smtdb.decode.hypergraph import KEPT, MADE, NONE, RECOMBINED, add_edge, is_full
from smtdb.decode.language import end_score

_PRUNED_TO_SHOW = 5


@inlined
def _cell_number(chart: Chart) -> int:
    return int(chart.tally[0].end * chart.stacks.shape[1] + chart.tally[0].width)


@inlined
def _is_full(chart: Chart) -> bool:
    in_cell = chart.graph.sizes[0].nodes - chart.tally[0].first_node
    return is_full(chart.graph) or bool(in_cell == chart.cubes.shape[0])


@inlined
def _is_whole_sentence(chart: Chart) -> bool:
    return bool(chart.tally[0].width == 0 and chart.tally[0].end == chart.stacks.shape[0] - 1)


@inlined
def _stack_of(chart: Chart, corner: int) -> Record:
    label = chart.grammar.bundles[chart.cubes[chart.corners[corner].cube].bundle, LHS]
    return chart.stacks[chart.tally[0].end, chart.tally[0].width, label]


@inlined
def _arity(chart: Chart, corner: int) -> int:
    return int(chart.grammar.bundles[chart.cubes[chart.corners[corner].cube].bundle, ARITY])


@inlined
def _children_score(chart: Chart, corner: int) -> float:
    score = 0.0
    for gap in range(_arity(chart, corner)):
        score += chart.graph.nodes[chart.children[corner, gap]].score
    return score


@inlined
def _boundary_of(chart: Chart, corner: int) -> int:
    return int(chart.hypotheses.shape[0] + corner)


@inlined
def _score(chart: Chart, corner: int) -> float:
    """Apply a corner's rule to its children, and note the score and the boundaries."""
    rule = chart.table.options[chart.table.ranked[chart.corners[corner].rank]]
    score, own = rule.score + _children_score(chart, corner), _boundary_of(chart, corner)
    for lm in range(chart.lm_weights.shape[0]):
        boundaries.start(chart.boundaries, own, lm)
        change = 0.0
        for place in range(rule.first_word, rule.end_word):
            if chart.symbols[place] >= 0:
                word = chart.table.words[place, lm].number
                change += append_word(chart.lms, chart.boundaries, own, lm, word)
            else:
                child = chart.children[corner, -1 - chart.symbols[place]]
                change += append_child(chart.lms, chart.boundaries, own, lm, child)
        if _is_whole_sentence(chart):
            change += end_score(chart.lms, lm, chart.boundaries.ends[own, lm].state)
        score += chart.lm_weights[lm] * change
    chart.corners[corner].score = score
    chart.counts[_cell_number(chart), MADE] += 1
    return float(score)


@inlined
def _enqueue(chart: Chart, size: int, corner: int) -> int:
    """Gives the queue's new size.

    A lone cube goes by the sums of the parts, as in Haddow's lecture. Sums misjudge one cube
    against another, so rival cubes go by their scores once the language models have seen them.
    """
    choice, promise = chart.corners[corner], _score(chart, corner)
    if chart.tally[0].cubes == 1:
        rule = chart.table.options[chart.table.ranked[choice.rank]]
        promise = rule.estimate + _children_score(chart, corner)
    return heap_push(chart.heap, size, promise + chart.cubes[choice.cube].future, corner)


@inlined
def _admit(chart: Chart, corner: int, for_show: bool) -> bool:
    """Put a scored corner's hypothesis in the graph. True if it is new, False if recombined."""
    graph, new, choice = chart.graph, chart.graph.sizes[0].nodes, chart.corners[corner]
    made, cube = chart.hypotheses[new], chart.cubes[choice.cube]
    made.future, made.label = cube.future, chart.grammar.bundles[cube.bundle, LHS]
    made.next_member, made.stack, made.kept = NONE, _cell_number(chart), not for_show
    if not chart.pruning.forced:
        made.in_reference = made.words = 0
    for lm in range(chart.lm_weights.shape[0]):
        boundaries.copy(chart.boundaries, new, lm, _boundary_of(chart, corner))
    signature = 0
    if not _is_whole_sentence(chart):
        signature = mix(0, (made.label << 16 | made.in_reference) << 16 | made.words)
        signature = boundaries.sign(chart.boundaries, new, signature)
    node = new if for_show else find_or_add(chart.known, chart.tally[0].epoch, signature, new)
    arity = _arity(chart, corner)
    first_tail = add_edge(graph, node, chart.table.ranked[choice.rank], arity, choice.score)
    for gap in range(arity):
        graph.tails[first_tail + gap] = chart.children[corner, gap]
    _stack_of(chart, corner).started = True
    chart.counts[made.stack, RECOMBINED] += node != new
    return bool(node == new)


@in_place
def fill_by_cube_pruning(chart: Chart) -> bool:
    """Pop the `beam` most promising corners of all the cubes, from one queue.

    After that, a label that has nothing yet still gets its best corner. False if out of room.
    """
    heap, tally, size, pops, shown = chart.heap, chart.tally[0], 0, 0, 0
    for corner in range(tally.cubes):
        size = _enqueue(chart, size, corner)
    tally.corners = tally.cubes
    while size:
        promise, corner = heap[0].priority, heap[0].value
        size = heap_pop(heap, size)
        in_beam = pops < chart.pruning.beam and promise >= tally.best - chart.pruning.threshold
        for_show = not in_beam and _stack_of(chart, corner).started
        if for_show and not (chart.pruning.trace and shown < _PRUNED_TO_SHOW):
            if chart.stacks.shape[2] == 1 or tally.width == 0:
                break
            continue
        if _is_full(chart) or tally.corners + chart.children.shape[1] >= heap.shape[0]:
            return False
        _admit(chart, corner, for_show)
        if for_show:
            shown += 1
            continue
        tally.best, pops = max(tally.best, promise), pops + 1
        # Only this axis or a later one may move, so each corner has one way in.
        for axis in range(chart.corners[corner].pivot, _arity(chart, corner) + 1):
            neighbour = tally.corners
            chart.corners[neighbour] = chart.corners[corner]
            chart.corners[neighbour].pivot = axis
            for gap in range(_arity(chart, corner)):
                chart.children[neighbour, gap] = chart.children[corner, gap]
            if _step(chart, neighbour, axis):
                size = _enqueue(chart, size, neighbour)
                tally.corners += 1
    return True


@inlined
def _step(chart: Chart, corner: int, axis: int) -> bool:
    """Take the next rule (axis 0), or a gap's next hypothesis. False if there is none."""
    choice = chart.corners[corner]
    if axis == 0:
        choice.rank += 1
        return bool(choice.rank < chart.table.rivals[chart.cubes[choice.cube].bundle].end)
    child = chart.hypotheses[chart.children[corner, axis - 1]].next_member
    chart.children[corner, axis - 1] = child
    return bool(child != NONE)


@in_place
def fill_naively(chart: Chart) -> bool:
    """Score every rule with every choice of children, and keep what may make the beam."""
    worst, size, floor = chart.heap, 0, -np.inf  # `worst` holds the best `beam` totals, negated
    turning = chart.tally[0].cubes
    for cube in range(chart.tally[0].cubes):
        chart.corners[turning] = chart.corners[cube]
        axis = arity = _arity(chart, cube)
        for gap in range(arity):
            chart.children[turning, gap] = chart.children[cube, gap]
        while axis >= 0:
            if _is_full(chart):
                return False
            total = _score(chart, turning) + chart.cubes[cube].future
            wanted = total >= floor or not _stack_of(chart, cube).started
            if chart.pruning.forced:
                wanted = wanted and _find_in_reference(chart, turning)
            if wanted and _admit(chart, turning, False) and not _is_whole_sentence(chart):
                if size < chart.pruning.beam:
                    size = heap_push(worst, size, -total, 0)
                elif total > floor:
                    heap_replace(worst, size, -total, 0)
                floor = max(floor, total - chart.pruning.threshold)
                if size == chart.pruning.beam:
                    floor = max(floor, -worst[0].priority)
            axis = arity
            while axis >= 0 and not _step(chart, turning, axis):  # turn like an odometer
                if axis:
                    chart.children[turning, axis - 1] = chart.children[cube, axis - 1]
                axis -= 1
    return True


@inlined
def _find_in_reference(chart: Chart, corner: int) -> bool:
    """Note where the hypothesis just scored occurs in the reference. False if nowhere."""
    rule = chart.table.options[chart.table.ranked[chart.corners[corner].rank]]
    reference, count = chart.reference, 0
    for place in range(rule.first_word, rule.end_word):
        words, first, length = chart.symbols, place, 1
        if chart.symbols[place] < 0:
            child = chart.hypotheses[chart.children[corner, -1 - chart.symbols[place]]]
            words, first, length = reference, child.in_reference, child.words
        if count + length > reference.shape[0]:
            return False
        for k in range(length):
            chart.spelt[count + k] = words[first + k]
        count += length
    if _is_whole_sentence(chart) and count < reference.shape[0]:
        return False
    for first in range(reference.shape[0] - count + 1 if chart.tally[0].width else 1):
        matched = 0
        while matched < count and reference[first + matched] == chart.spelt[matched]:
            matched += 1
        if matched == count:
            made = chart.hypotheses[chart.graph.sizes[0].nodes]
            made.in_reference, made.words = first, count
            return True
    return False


@in_place
def close_stacks(chart: Chart, level: int) -> None:
    """Sort the open cell's hypotheses of one level into their labels' stacks, `beam` to each."""
    heap, tally, size = chart.heap, chart.tally[0], 0
    for node in range(tally.first_node, chart.graph.sizes[0].nodes):
        made = chart.hypotheses[node]
        if made.kept and (tally.width == 0 or chart.grammar.levels[made.label] == level):
            size = heap_push(heap, size, chart.graph.nodes[node].score, node)
    while size:
        node, size = heap[0].value, heap_pop(heap, size)
        label = chart.hypotheses[node].label
        stack = chart.stacks[tally.end, tally.width, label]
        if stack.members == chart.pruning.beam:
            chart.hypotheses[node].kept = False
            continue
        if stack.members:
            chart.hypotheses[stack.last].next_member = node
        else:
            stack.first = node
        stack.last, stack.members = node, stack.members + 1
        chart.present[tally.end, tally.width, chart.grammar.source_labels[label]] = True
        chart.counts[_cell_number(chart), KEPT] += 1
